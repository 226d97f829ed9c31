"""Simon et al. in exact arithmetic, with the printed formulas transcribed afresh.

Identities are proved for symbolic rates, and functions of time are compared through their transforms. Those
stated for any lifetime are proved for the exponential and an Erlang. Limits are taken at 50 digits.
"""

import mpmath as mp
import sympy as sp
from sympy import Rational, exp

from tests.oracles.rational import reduced, resolvent_row, same
from tests.oracles.row import Lacking, Truth, Value
from tests.oracles.simon_model import System, alternating, erlang, hyperexponential

s, t, x, u, step = sp.symbols("s t x u Delta", positive=True)
RATES = alpha, beta, gamma, mu, delta = sp.symbols("alpha beta gamma mu delta", positive=True)
STANDBY_LABELS = [(20, 30)] * 5 + [(22, 35), (24, 40), (26, 45), (28, 50), (30, 33)]
SWITCH_LABELS = [("1.5", 6), (2, 7), ("2.5", 8), (3, 9), ("3.5", 10)] + [("1.5", 6)] * 5
EXAMPLE = 20, 30, Rational(3, 2), 6, Rational(1, 2)


def system(a, b, g, m, d, stages=1):
    return System(erlang(stages, d), a, erlang(1, b), g, erlang(1, m))


def laplace(expression):
    """The transform of a sum of terms c t^k exp(-r t)."""
    names = {factor: sp.Dummy() for factor in expression.atoms(exp)}
    rates = [-factor.exp.diff(t) for factor in names]
    return sum(
        c * sp.factorial(k) / (s + sum(n * rate for n, rate in zip(powers, rates, strict=True))) ** (k + 1)
        for (k, *powers), c in sp.Poly(expression.xreplace(names), t, *names.values()).terms()
    )


def closed_forms(a, b):
    """P_OO, P_FO, P_OF and P_FF of (6) to (9)."""
    fading = exp(-(a + b) * t)
    return [term / (a + b) for term in (b + a * fading, b * (1 - fading), a * (1 - fading), a + b * fading)]


def part_formulas(first, a, b):
    Q = alternating(a, erlang(1, b))
    (oo, of), (fo, ff) = resolvent_row(Q, 0, s), resolvent_row(Q, 1, s)
    closed = closed_forms(a, b)
    entered = closed[0].subs(t, t + step)
    renewal = [1 / (s + a) + a / (s + a) * b / (s + b) * oo, b / (s + b) * oo, 1 / s - oo, 1 / s - fo]
    sides = zip([*renewal, *map(laplace, closed)], [oo, fo, of, ff] * 2, strict=True)
    definition = Truth(
        sp.limit(entered / step, step, 0) == closed[0], same(laplace(entered.subs(step, 0)), oo)
    )
    return {f"eq{first}": definition} | {
        f"eq{number}": Truth(same(*pair)) for number, pair in enumerate(sides, first + 1)
    }


def transforms(model):
    """R_i*(s) and e_i*(s), for i = 0 and 1."""
    rows = [list(start).index(1) for start in model.starts]
    R = [sum(resolvent_row(model.T, row, s)) for row in rows]
    e = [model.takeover.dot(resolvent_row(model.stopped, row, s)) for row in rows]
    return [reduced(value) for value in R], [reduced(value) for value in e]


def renewal_sides(rates, stages):
    """For each of (24) to (31), its two sides."""
    a, b, g, m, d = rates
    R, e = transforms(system(*rates, stages))
    density = (stages * d) ** stages * t ** (stages - 1) * exp(-stages * d * t) / sp.factorial(stages - 1)
    F = (1 - laplace(density)) / s
    kernel = [laplace(density * standby * closed_forms(g, m)[0]) for standby in closed_forms(a, b)[:2]]
    return {
        "eq24": (F + e[1] * R[0], R[1]),
        "eq25": (F + e[0] * R[0], R[0]),
        "eq26": (kernel[0], e[0]),
        "eq27": (kernel[1], e[1]),
        "eq28": ([F + e[i] * R[1] for i in (0, 1)], R),
        "eq30": (F / (1 - e[1]), R[1]),
        "eq31": (F * (1 - e[1] + e[0]) / (1 - e[1]), R[0]),
    }


def renewal_formulas():
    cases = renewal_sides(RATES, 1), renewal_sides([sp.S(rate) for rate in EXAMPLE], 2)
    holds = {name: all(same(*case[name]) for case in cases) for name in cases[0]}
    # These are the transforms in which the equations above were compared.
    holds |= {"eq29": holds["eq28"], "eq29.e0": holds["eq26"], "eq29.e1": holds["eq27"]}
    return {name: Truth(truth, name in ("eq24", "eq25") and holds["eq28"]) for name, truth in holds.items()}


def is_positive(expression):
    """For all positive values of the symbols, by the signs of the coefficients."""
    parts = sp.fraction(reduced(expression))
    return len({sp.sign(c) for part in parts for c in sp.Poly(part, u, *RATES).coeffs()}) == 1


def exponential_formulas():
    model = system(*RATES)
    (_, R), (_, e) = transforms(model)
    (A, B), psi = sp.fraction(e), 1 - e
    quartic = model.T.charpoly().as_expr(s)
    density = delta * exp(-delta * t) * closed_forms(alpha, beta)[1] * closed_forms(gamma, mu)[0]
    failure = (-model.T * model.ones).dot(resolvent_row(model.T, list(model.starts[1]).index(1), s))
    denominators = [sp.denom(reduced(value)) for value in (R, failure)]
    right_half = {s: u - delta}
    top, bottom = (sp.Poly(part.subs(right_half), u, *RATES) for part in (A, B))
    slope_is_positive = min((top * bottom.diff(u) - top.diff(u) * bottom).coeffs()) > 0
    starts_negative = is_positive(reduced(e * (s + delta)).subs(s, -delta))
    inside = is_positive(psi.subs(s, 0)) and is_positive(e.subs(s, 0))
    below_bound = is_positive((delta / (s + delta) - e).subs(right_half))
    integral = same(laplace(density), e)
    # Ψ is the quartic over B, so this makes the residue of R_1* at η equal to λ / (η + δ).
    leading_term = same(R * (s + delta) * psi, 1)
    located = slope_is_positive and starts_negative and inside and same(psi * B, quartic * sp.LC(B, s))
    return {
        "eq32": Truth(integral),
        "eq33": Truth(A.is_polynomial(s) and sp.degree(A, s) < sp.degree(B, s)),
        "eq34": Truth(same(B / ((s + delta) * (B - A)), R)),
        "eq35": Truth(same(-(delta * (B - A) - s * B) / ((s + delta) * (B - A)), failure)),
        "eq36": Truth(same(1 - laplace(density), psi)),
        "poles": Truth(all(same(sp.monic(d, s), quartic) for d in denominators)),
        "rightmost-pole": Truth(located and is_irreducible(model.T)),
        "eq37": Truth(below_bound),
        "psi-bound": Truth(bool((psi < delta / (s + delta)).subs(at(EXAMPLE) | {s: 1})), below_bound),
        "psi-at-zero": Truth(inside),
        "psi-at-minus-delta": Truth(starts_negative),
        "root-interval": Truth(located),
        "simple-root": Truth(slope_is_positive),
        "psi-slope": Truth(integral and same(laplace(t * density), -laplace(density).diff(s))),
        "eq38": Truth(leading_term and located),
        "eq39": Truth(leading_term and located),
        "quartic.e1": Truth(integral),
        **quartic_formulas(psi, quartic),
    }


def at(rates):
    return dict(zip(RATES, rates, strict=True))


def is_irreducible(T):
    """Then the rightmost eigenvalue is real and simple, by the Perron-Frobenius theorem."""
    reach = T.applyfunc(lambda rate: int(rate != 0)) ** T.rows
    return all(entry > 0 for entry in reach)


def quartic_formulas(psi, quartic):
    a1, a2, a3, a4 = a = delta, delta + gamma + mu, delta + alpha + beta, delta + gamma + mu + alpha + beta
    weights = [beta * mu, beta * gamma, -beta * mu, -beta * gamma]

    def signed_sum(*terms):
        return sum(weight * term for weight, term in zip(weights, terms, strict=True))

    m1 = signed_sum(a2 + a3 + a4, a1 + a3 + a4, a1 + a2 + a4, a1 + a2 + a3)
    m2 = signed_sum(a2 * a3 * a4, a1 * a3 * a4, a1 * a2 * a4, a1 * a2 * a3)
    ts = signed_sum(*(p * q + (p + q) * r for p, q, r in ((a2, a3, a4), (a1, a3, a4), (a1, a2, a4), a[:3])))
    k1 = (alpha + beta) * (gamma + mu)
    k = [
        k1 * (a1 + a2 + a3 + a4),
        k1 * (a1 * a2 + a3 * a4 + (a1 + a2) * (a3 + a4)) - a1 * m1,
        k1 * ((a1 + a2) * a3 * a4 + (a3 + a4) * a1 * a2) - a1 * ts,
        k1 * a1 * a2 * a3 * a4 - a1 * m2,
    ]
    pairs = zip(k, sp.Poly(quartic, s).all_coeffs()[1:], strict=True)
    return {"quartic.psi": Truth(same(1 - delta / k1 * signed_sum(*(1 / (s + pole) for pole in a)), psi))} | {
        f"quartic.k{index}": Truth(same(given, k1 * right)) for index, (given, right) in enumerate(pairs, 2)
    }


def root(model):
    return model.T.charpoly().real_roots()[-1].evalf(50)


def survivors(model, doublings):
    """exp(T), and the vectors of state probabilities at age 2^doublings from both starts."""
    one_unit = aged = mp.expm(mp.matrix(model.T.evalf(50).tolist()))
    for _ in range(doublings):
        aged *= aged
    return one_unit, [mp.matrix(start.evalf(50).tolist()) * aged for start in model.starts]


def late_rates(model):
    """From each start, the mean failure rate over the next 1, 2 and 3 units of time at a great age."""
    one_unit, vectors = survivors(model, 10)
    return [[-mp.log(sum(v * one_unit**span) / sum(v)) / span for span in (1, 2, 3)] for v in vectors]


def close(left, right):
    return all(mp.almosteq(p, q, 1e-30) for p, q in zip(left, right, strict=True))


def limit_formulas():
    model = system(*EXAMPLE)
    eta = root(model)
    from_new, from_repair = (close(rates, [-mp.mpf(eta)] * 3) for rates in late_rates(model))
    one_unit, (alive, _) = survivors(model, 0)
    fails_within = mp.quad(
        lambda span: (alive * mp.expm(mp.matrix(model.T) * span) * mp.matrix(-model.T * model.ones))[0],
        [0, 1],
        method="gauss-legendre",
        maxdegree=4,
    )
    law = 1 - exp(eta * x)
    return {
        "eq20": Truth(close([fails_within / sum(alive)], [1 - sum(alive * one_unit) / sum(alive)])),
        "eq21": Truth(from_new),
        "eq22": Truth(from_repair),
        "eq23": Truth(from_new),
        "eq40": Truth(from_repair),
        "limit-law": Truth(from_repair),
        "example-law": Truth(1 - exp(eta * t) == law, from_new),
    }


def conclusions():
    a, b, g, m, d = map(sp.S, EXAMPLE)
    lives = [System(life, a, erlang(1, b), g, erlang(1, m)) for life in (erlang(2, d), hyperexponential(d))]
    repairs = [System(erlang(2, d), a, hyperexponential(b), g, erlang(2, m))]
    by_life, by_repair = ([late_rates(model) for model in models] for models in (lives, repairs))
    return {
        "any-lifetime": Truth(all(close(rates, rates[:1] * 3) for _, rates in by_life)),
        "any-repair": Truth(all(close(rates, rates[:1] * 3) for _, rates in by_repair)),
        "any-start": Truth(all(close(*both) for both in by_life + by_repair)),
    }


def table():
    values = {"text.root": Value(root(system(*EXAMPLE)))}
    for row, ((a, b), (g, m)) in enumerate(zip(STANDBY_LABELS, SWITCH_LABELS, strict=True), 1):
        for column in (1, 2, 3):
            rest = Rational(g), m, Rational(4 + column, 10)
            slipped = root(system(a, 55, *rest)) if b == 33 else None
            values[f"table1.row{row}.delta{column}"] = Value(root(system(a, b, *rest)), slipped)
    return values


def reference():
    with mp.workdps(50):
        found = {
            "figure1": Lacking("the figure"),
            "figure2": Lacking("the figure"),
            **part_formulas(1, alpha, beta),
            **part_formulas(10, gamma, mu),
            **renewal_formulas(),
            **exponential_formulas(),
            **limit_formulas(),
            **table(),
            **conclusions(),
        }
    return {f"simon.{name}": outcome for name, outcome in found.items()}
