"""Claims on reliability, availability, busy period and profit: Section 4."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from relcore.audit import Formula
from relcore.papers.kishan import corrected, printed
from relcore.papers.kishan.example import REPAIR_COST, REVENUE
from relcore.papers.kishan.pair_formulas import Z3
from relcore.papers.kishan.points import GENERAL, Point, formula

_RIGHT_INPUTS = "Judged with the right p and φ."


def _reliability_transform(p: Point) -> float:
    """Equation (36), which is (37) with transforms in place of p and phi."""
    moves = {f"p{i}{j}": p.kernel.path(i, j, s=p.s) for i, j in ((0, 1), (1, 0), (1, 3), (3, 1))}
    return printed.mtsf(moves | {f"phi{i}": p.kernel.sojourn(i, p.s) for i in (0, 1, 3)})


def _no_move_from_s1(p: Point) -> float:
    return math.exp(-(p.rates.theta + p.rates.a) * p.t)


def _scaled_cycle(p: Point) -> float:
    """The mean cycle from S0 to S0, times the factor that the coefficient of phi0 fixes in (39) and (40)."""
    return math.prod(map(p.kernel.named, ("p10", "p20", "p41", "p61"))) * p.kernel.cycle_time()


def _integral(p: Point, reward: str) -> float:
    """Integrate the probability of being up, or busy, over (0, t)."""
    nodes, weights = np.polynomial.legendre.leggauss(20)
    chain = p.kernel.chain
    return float(p.t / 2 * weights @ chain.transient(p.t * (nodes + 1) / 2) @ chain.rewards[reward])


def _total(name: str, reward: str, total: Callable[[Point, Any], Any], **words: Any) -> Formula:
    """A total over (0, t) and its transform. Taking s far above every rate lets few nodes give the latter."""
    shift = 40

    def by_the_paper(p: Point) -> list[float]:
        s = shift + p.s
        return [_integral(p, reward), p.kernel.discounted(p.kernel.chain.rewards[reward], s) / s]

    def by_the_solver(p: Point) -> list[float]:
        s = shift + p.s
        nodes, weights = np.polynomial.laguerre.laggauss(16)
        totals = total(p, np.append(p.t, nodes / s))
        return [totals[0], weights @ totals[1:] / s]

    return formula(name, (*GENERAL, "t", "s"), by_the_paper, by_the_solver, section="kishan-horizon", **words)


RELIABILITY = [
    formula(
        "eq36",
        (*GENERAL, "s"),
        _reliability_transform,
        lambda p: p.kernel.discounted(p.kernel.chain.rewards["up"], p.s, until_down=True),
        section="kishan-reliability",
        location="(36)",
        text="R₀* = [(1 − q₁₃*q₃₁*)Z₀* + q₀₁*Z₁* + q₀₁*q₁₃*Z₃*] / (1 − q₀₁*q₁₀* − q₁₃*q₃₁*)",
    ),
    formula(
        "z0",
        (*GENERAL, "t"),
        lambda p: math.exp(-p.rates.theta * p.t),
        lambda p: p.kernel.still_in(0, p.t),
        section="kishan-reliability",
        location="After (36)",
        text="Z₀(t) = exp(−(θ₁ + θ₂)t)",
    ),
    formula(
        "z1",
        (*GENERAL, "t"),
        lambda p: _no_move_from_s1(p) * p.g1(p.t),
        lambda p: p.kernel.still_in(1, p.t),
        lambda p: _no_move_from_s1(p) * special.gammaincc(p.stages, p.stages * p.beta1 * p.t),
        section="kishan-reliability",
        location="After (36)",
        text="Z₁(t) = exp(−[θ₁ + θ₂ + α(1 − r)]t) G̃₁(t)",
        correction="Z₁(t) = exp(−[θ₁ + θ₂ + α(1 − r)]t) [1 − G₁(t)]",
        slip="in our copy G₁ has the tilde of a transform, not the bar of a survival function",
    ),
    Z3,
    formula(
        "eq37",
        GENERAL,
        lambda p: printed.mtsf(p.terms),
        lambda p: p.system.mttf(),
        section="kishan-reliability",
        location="(37)",
        text="MTSF = [(1 − p₁₃p₃₁)φ₀ + p₀₁φ₁ + p₀₁p₁₃φ₃] / (1 − p₀₁p₁₀ − p₁₃p₃₁)",
        note=_RIGHT_INPUTS,
    ),
]

LONG_RUN = [
    formula(
        "eq38",
        GENERAL,
        lambda p: corrected.measures(p.terms).availability,
        lambda p: p.system.availability(),
        section="kishan-long-run",
        location="(38)",
        text="A₀ = N₁/D₁",
        note="Judged with the right D₁.",
    ),
    formula(
        "eq39",
        GENERAL,
        lambda p: printed.n1(p.terms),
        lambda p: _scaled_cycle(p) * p.system.availability(),
        section="kishan-long-run",
        location="(39)",
        text="N₁ = p₂₀p₄₁p₆₁(p₁₀φ₀ + p₀₁φ₁ + p₀₁p₁₃φ₃)",
        note=_RIGHT_INPUTS,
    ),
    formula(
        "eq40",
        GENERAL,
        lambda p: printed.d1(p.terms),
        _scaled_cycle,
        lambda p: corrected.d1(p.terms),
        section="kishan-long-run",
        location="(40)",
        text="D₁ = p₂₀p₄₁p₆₁[p₁₀φ₀ + p₀₁φ₁ + p₁₄φ₄ + p₀₁p₁₃(φ₃ + p₃₅φ₅)] "
        "+ p₀₁p₂₀p₆₁(p₁₃p₃₄⁽⁵⁾ + p₁₅⁽⁴⁾)(φ₄ + φ₅) + p₀₁p₂₀p₄₁(p₁₃p₃₈ + p₁₆)φ₆ "
        "+ p₄₁[p₀₂p₁₀p₂₇p₆₁φ₇ + p₀₁p₂₀p₆₈(p₁₆ + 2p₃₈)φ₈]",
        correction="Add p₀₂p₁₀p₄₁p₆₁φ₂; drop p₃₅φ₅; put p₀₁²(φ₄ − φ₁) for p₁₄φ₄, "
        "and p₁₆p₆₈ + p₁₃p₃₈ for p₆₈(p₁₆ + 2p₃₈)",
        note=f"{_RIGHT_INPUTS} In our copy the times in S2, S4, S5 and S8 are each wrong.",
    ),
    formula(
        "eq41",
        GENERAL,
        lambda p: corrected.measures(p.terms).busy,
        lambda p: p.system.busy_fraction(),
        section="kishan-long-run",
        location="(41)",
        text="B₀ = N₂/D₁",
        note="Judged with the right N₂ and D₁.",
    ),
    formula(
        "eq42",
        GENERAL,
        lambda p: printed.n2(p.terms),
        lambda p: _scaled_cycle(p) * p.system.busy_fraction(),
        lambda p: corrected.n2(p.terms),
        section="kishan-long-run",
        location="(42)",
        text="N₂ = p₀₂p₁₀p₄₁p₆₁φ₂ + p₀₁p₂₀[p₆₁(p₁₃p₃₄⁽⁵⁾ + p₁₅⁽⁴⁾)φ₄ + p₄₁(p₃₈ + p₁₆)φ₆ + p₄₁p₆₁φ₁]",
        correction="Put p₁₃p₃₈ for p₃₈, and φ₁ + p₀₁(φ₄ − φ₁) for φ₁",
        note=f"{_RIGHT_INPUTS} In our copy the times in S4 and S6 are each wrong.",
    ),
    formula(
        "eq44",
        GENERAL,
        lambda p: corrected.measures(p.terms).profit(REVENUE, REPAIR_COST),
        lambda p: p.system.profit(REVENUE, REPAIR_COST),
        section="kishan-long-run",
        location="(44)",
        text="P = C₀A₀ − C₁B₀",
        note="Judged with the right A₀ and B₀.",
    ),
]

FINITE_HORIZON = [
    _total(
        "up-time",
        "up",
        lambda p, t: p.system.expected_up_time(t),
        location="After (40)",
        text="μ_up(t) is the integral of A₀ over (0, t), so μ_up*(s) = A₀*(s)/s",
    ),
    _total(
        "busy-time",
        "busy",
        lambda p, t: p.system.expected_busy_time(t),
        location="After (42)",
        text="μ_b(t) is the integral of B₀ over (0, t), so μ_b*(s) = B₀*(s)/s",
    ),
    formula(
        "eq43",
        (*GENERAL, "t"),
        lambda p: REVENUE * _integral(p, "up") - REPAIR_COST * _integral(p, "busy"),
        lambda p: p.system.profit(REVENUE, REPAIR_COST, p.t),
        section="kishan-horizon",
        location="(43)",
        text="P(t) = C₀μ_up(t) − C₁μ_b(t)",
    ),
]
