"""Claims on the (work, rest) pair, and on the rest that follows a given spell of work.

The right values come from the pair's construction: two Erlang sums with one geometric number of stages.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from relcore.audit import Formula
from relcore.papers.kishan import printed
from relcore.papers.kishan.points import PAIR, RATES, Point, formula

# At the sampled points the mean number of stages given x is below 5, so the tail left out is below 1e-40.
_STAGES = np.arange(1, 61)


def _erlang(time: float, rate: float) -> NDArray[np.float64]:
    return rate * np.exp((_STAGES - 1) * math.log(rate * time) - rate * time - special.gammaln(_STAGES))


def _stages_and_work(p: Point) -> NDArray[np.float64]:
    """The joint density of each number of stages and the work x."""
    return (1 - p.r) * p.r ** (_STAGES - 1) * _erlang(p.x, p.alpha)


def _stages_given_work(p: Point) -> NDArray[np.float64]:
    weights = _stages_and_work(p)
    return weights / weights.sum()


def rest_given_work(p: Point) -> dict[str, float]:
    """Follow the stages of the rest after work x, each of which races the two failures."""
    weights, leave = _stages_given_work(p), p.rates.theta + p.beta
    stay = float(weights @ np.cumsum((p.beta / leave) ** (_STAGES - 1))) / leave
    whole = float(weights @ _STAGES) / p.beta
    return {
        "p34_5": p.theta1 * stay,
        "p35": p.theta1 * stay,
        "p38": p.theta2 * stay,
        "phi3": stay,
        "phi5": whole,
    }


def _joint(p: Point, root: float) -> float:
    return p.alpha * p.beta * (1 - p.r) * math.exp(-p.alpha * p.x - p.beta * p.y) * special.i0(2 * root)


def _right_joint(p: Point) -> float:
    return _joint(p, math.sqrt(p.alpha * p.beta * p.r * p.x * p.y))


def _conditional(p: Point, y: Any) -> Any:
    bessel = special.i0(2 * np.sqrt(p.alpha * p.beta * p.r * p.x * y))
    return p.beta * np.exp(-p.beta * y - p.alpha * p.r * p.x) * bessel


def _printed_given_work(p: Point) -> dict[str, Any]:
    def k_star(s: float) -> float:
        nodes, weights = special.roots_laguerre(24)
        y = nodes / (s + p.beta)
        return float(weights @ (np.exp(p.beta * y) * _conditional(p, y))) / (s + p.beta)

    return printed.given_work(p.rates, p.x, k_star, math.exp)


def _printed_z3(p: Point) -> float:
    # Twice beta times the rest is noncentral chi-squared with two degrees of freedom.
    return math.exp(-p.rates.theta * p.t) * (1 - special.chndtr(2 * p.beta * p.t, 2, 2 * p.alpha * p.r * p.x))


def _still_in_s3(p: Point) -> float:
    """Still in some stage of the rest at t, with neither unit failed."""
    in_stage = _erlang(p.t, p.beta) / p.beta * math.exp(-p.theta1 * p.t) * math.exp(-p.theta2 * p.t)
    return float(_stages_given_work(p) @ np.cumsum(in_stage))


def _given(name: str, text: str) -> Formula:
    return formula(
        f"given.{name}",
        (*RATES, "x"),
        lambda p: _printed_given_work(p)[name],
        lambda p: rest_given_work(p)[name],
        section="kishan-rests",
        location="Section 3",
        text=text,
    )


DENSITIES = [
    formula(
        "density.introduction",
        (*PAIR, "x", "y"),
        lambda p: _joint(p, math.sqrt(p.alpha * p.beta * p.r) * p.x * p.y),
        lambda p: p.pair.pdf(p.x, p.y),
        _right_joint,
        section="kishan-pair",
        location="Section 1",
        text="f(x, y) = αβ(1 − r) exp(−αx − βy) I₀(2√(αβr)·xy)",
        correction="I₀(2√(αβrxy))",
        slip="in our copy the root stops before xy",
        note="Section 2 gives the density correctly.",
    ),
    formula(
        "density.bessel",
        ("x",),
        lambda p: sum((p.x / 2) ** (2 * k) / math.factorial(k) ** 2 for k in range(20)),
        lambda p: special.i0(p.x),
        section="kishan-pair",
        location="Section 1",
        text="I₀(z) = Σ (z/2)^(2k) / (k!)²",
    ),
    formula(
        "density.joint",
        (*PAIR, "x", "y"),
        _right_joint,
        lambda p: _stages_and_work(p) @ _erlang(p.y, p.beta),
        section="kishan-pair",
        location="Section 2",
        text="f(x, y) = αβ(1 − r) exp(−αx − βy) I₀(2√(αβrxy))",
    ),
    formula(
        "density.marginal",
        (*PAIR, "x"),
        lambda p: p.rates.a * math.exp(-p.rates.a * p.x),
        lambda p: _stages_and_work(p).sum(),
        section="kishan-pair",
        location="Section 2",
        text="g(x) = α(1 − r) exp(−α(1 − r)x)",
    ),
    formula(
        "density.conditional",
        (*PAIR, "x", "y"),
        lambda p: _conditional(p, p.y),
        lambda p: _stages_given_work(p) @ _erlang(p.y, p.beta),
        section="kishan-pair",
        location="Section 2",
        text="k(y|x) = β exp(−βy − αrx) I₀(2√(αβrxy))",
    ),
]

GIVEN_WORK = [
    _given("p34_5", "p₃₄⁽⁵⁾|x = θ₁[1 − k*(θ|x)]/θ, with θ = θ₁ + θ₂"),
    _given("p35", "p₃₅|x = θ₁[1 − β exp(−αrθx/(θ + β))/(θ + β)]/θ, with θ = θ₁ + θ₂"),
    _given("p38", "p₃₈|x = θ₂[1 − k*(θ|x)]/θ, with θ = θ₁ + θ₂"),
    _given("phi3", "φ₃|x = [1 − β exp(−αrθx/(θ + β))/(θ + β)]/θ, with θ = θ₁ + θ₂"),
    _given("phi5", "φ₅|x = φ₇|x = φ₈|x = (1 + αrx)/β"),
]

Z3 = formula(
    "z3",
    (*RATES, "x", "t"),
    _printed_z3,
    _still_in_s3,
    section="kishan-reliability",
    location="After (36)",
    text="Z₃(t) = exp(−(θ₁ + θ₂)t) P(Y > t | x)",
    note="The sentence before it names Z₂* where (36) has Z₃*. In (36) it must be averaged over x.",
)
