"""Equations (19) to (31): the residual life and the renewal equations, for any lifetime."""

from functools import partial
from typing import Any

import numpy as np

from relcore.audit import Formula
from relcore.papers.simon import printed
from relcore.papers.simon.point import OLD_AGE, Model, convolve, evolve, formula, integrate

_residual = partial(formula, section="limit", any_lifetime=True)
_renewal = partial(formula, section="renewal", any_lifetime=True)


def both_operable(m: Model, i: int, t: Any) -> Any:
    """The factor beside f(t) in (26) and (27)."""
    alpha, beta, gamma, mu, _ = m.rates
    return (printed.p_oo, printed.p_fo)[i](t, alpha, beta) * printed.p_oo(t, gamma, mu)


def _takeover(m: Model, t: Any, i: int) -> Any:
    stages = len(m.lifetime.alpha)
    rate = stages * m.rates.delta
    erlang_density = rate**stages * t ** (stages - 1) * np.exp(-rate * t) / np.arange(1, stages).prod()
    return erlang_density * both_operable(m, i, t)


def _renewal_side(m: Model, t: float, i: int, inner: int) -> Any:
    later = convolve(partial(_takeover, m, i=i), partial(m.reliability, inner))
    return _life_survival(m, t) + later(t)


def _life_survival(m: Model, t: float) -> Any:
    return (m.lifetime.alpha @ evolve(m.lifetime.T, t)).sum()


def _life_transform(m: Model, s: float) -> Any:
    return (1 - m.lifetime.laplace(s)) / s


def _survival_ratio(m: Model, x: float, t: float, i: int) -> Any:
    return m.reliability(i, x + t) / m.reliability(i, t)


def _residual_life(m: Model, x: float, t: float) -> Any:
    """The chance of failing within x, from the distribution over states of the systems that reach age t."""
    survivors = m.starts[0] @ evolve(m.while_up, t)
    return 1 - (survivors / survivors.sum() @ evolve(m.while_up, x)).sum()


def limit_law(m: Model, x: float) -> Any:
    return -np.expm1(m.eta * x)


def _limit(number: int, name: str, i: int) -> Formula:
    return _residual(
        f"eq{number}",
        f"Equation ({number})",
        f"L{name}(x) = 1 − lim R{name}(x + t) / R{name}(t)",
        lambda m, x: 1 - _survival_ratio(m, x, OLD_AGE, i),
        limit_law,
        at="x",
    )


def _integral_equation(number: int, i: int, note: str) -> Formula:
    return _renewal(
        f"eq{number}",
        f"Equation ({number})",
        f"R_{i}(t) = 1 − F(t) + ∫ e_{i}(u) R_i(t − u) du",
        lambda m, t: _renewal_side(m, t, i, inner=0),
        lambda m, t: m.reliability(i, t),
        at="t",
        corrected=lambda m, t: _renewal_side(m, t, i, inner=1),
        correction=f"R_{i}(t) = 1 − F(t) + ∫ e_{i}(u) R_1(t − u) du",
        slip="in our copy the integral has R_i in place of R_1",
        note=f"{note} It holds at i = 1 and fails at i = 0. Equation (28) has it right.",
    )


def _kernel(number: int, i: int, standby: str) -> Formula:
    return _renewal(
        f"eq{number}",
        f"Equation ({number})",
        f"e_{i}(t) = f(t) {standby}(t) Q_OO(t)",
        partial(_takeover, i=i),
        lambda m, t: m.takeover_density(i, t),
        at="t",
    )


def _kernel_transform(i: int, standby: str) -> Formula:
    return _renewal(
        f"eq29.e{i}",
        "After (29)",
        f"e_{i}*(s) = ∫ f(t) {standby}(t) Q_OO(t) exp(−st) dt",
        lambda m, s: integrate(lambda t: _takeover(m, t, i) * np.exp(-s * t), s + m.rates.delta),
        lambda m, s: m.takeover_transform(i, s),
        at="s",
    )


RESIDUAL = (
    _residual(
        "eq20",
        "Equations (19) and (20)",
        "L(x, t), the chance that a system of age t fails within x, is 1 − R(x + t) / R(t)",
        lambda m, x, t: 1 - _survival_ratio(m, x, t, 0),
        _residual_life,
        at="xt",
    ),
    _limit(21, "", 0),
    _limit(22, "_1", 1),
    _limit(23, "_0", 0),
)

RENEWAL = (
    _integral_equation(24, 1, "The index i is left free."),
    _integral_equation(25, 0, "It repeats the slip of (24)."),
    _kernel(26, 0, "P_OO"),
    _kernel(27, 1, "P_FO"),
    _renewal(
        "eq28",
        "Equation (28)",
        "R_i(t) = 1 − F(t) + e_i(t) ⊗ R_1(t)",
        lambda m, t: [_renewal_side(m, t, i, inner=1) for i in (0, 1)],
        lambda m, t: [m.reliability(i, t) for i in (0, 1)],
        at="t",
    ),
    _renewal(
        "eq29",
        "Equation (29)",
        "R_i*(s) = (1 − F)*(s) + e_i*(s) R_1*(s)",
        lambda m, s: [
            _life_transform(m, s) + m.takeover_transform(i, s) * m.reliability_transform(1, s) for i in (0, 1)
        ],
        lambda m, s: [m.reliability_transform(i, s) for i in (0, 1)],
        at="s",
    ),
    _kernel_transform(0, "P_OO"),
    _kernel_transform(1, "P_FO"),
    _renewal(
        "eq30",
        "Equation (30)",
        "R_1*(s) = (1 − F)*(s) / (1 − e_1*(s))",
        lambda m, s: _life_transform(m, s) / m.psi(s),
        lambda m, s: m.reliability_transform(1, s),
        at="s",
    ),
    _renewal(
        "eq31",
        "Equation (31)",
        "R_0*(s) = (1 − F)*(s) (1 − e_1*(s) + e_0*(s)) / (1 − e_1*(s))",
        lambda m, s: _life_transform(m, s) * (m.psi(s) + m.takeover_transform(0, s)) / m.psi(s),
        lambda m, s: m.reliability_transform(0, s),
        at="s",
    ),
)
