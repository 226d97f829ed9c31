"""Equations (32) to (40) and Section VI, where the lifetime is exponential."""

from functools import partial
from typing import Any

import numpy as np

from relcore.audit import Formula
from relcore.papers.simon import printed
from relcore.papers.simon.point import OLD_AGE, Model, formula, integrate
from relcore.papers.simon.renewal_formulas import both_operable, limit_law

_transform = partial(formula, section="transform", at="s")
_limit = partial(formula, section="limit")
_quartic = partial(formula, section="quartic")


def _takeover_integral(m: Model, s: float, power: int = 0) -> float:
    rate = s + m.rates.delta
    return m.rates.delta * integrate(lambda t: t**power * np.exp(-rate * t) * both_operable(m, 1, t), rate)


def _polynomials(m: Model, s: float) -> tuple[float, float]:
    """A(s) and B(s) of (33), from the chain that stops at the first takeover."""
    B = float(np.linalg.det(s * np.eye(4) - m.until_takeover))
    return m.takeover_transform(1, s) * B, B


def _by_low_degree(m: Model, s: float) -> Any:
    """A(s) / B(s), with A forced to a degree below that of B by interpolating it at four points."""
    nodes = np.arange(4.0)
    A = np.polynomial.Polynomial.fit(nodes, [_polynomials(m, node)[0] for node in nodes], deg=3)
    return A(s) / _polynomials(m, s)[1]


def _reliability_transform(m: Model, s: float) -> float:
    A, B = _polynomials(m, s)
    return B / ((s + m.rates.delta) * (B - A))


def _failure_transform(m: Model, s: float) -> float:
    (A, B), delta = _polynomials(m, s), m.rates.delta
    return (delta * (B - A) - s * A) / ((s + delta) * (B - A))


def _leading_term(m: Model, t: float) -> Any:
    return np.exp(m.eta * t) / (m.psi_slope(m.eta) * (m.eta + m.rates.delta))


def _old_ratio(m: Model, x: float) -> Any:
    return m.reliability(1, OLD_AGE + x) / m.reliability(1, OLD_AGE)


def _coefficient(k: int, text: str) -> Formula:
    return _quartic(
        f"quartic.k{k}",
        "Section VI",
        f"k{k} = {text}, where k1 = (α + β)(γ + μ)",
        lambda m: printed.quartic(*m.rates)[k - 1] / printed.quartic(*m.rates)[0],
        lambda m: np.poly(m.while_up)[k - 1].real,
    )


TRANSFORMS = (
    _transform(
        "eq32",
        "Equation (32)",
        "e_1*(s) = δ ∫ exp(−(s + δ) t) P_FO(t) Q_OO(t) dt",
        _takeover_integral,
        lambda m, s: m.takeover_transform(1, s),
    ),
    _transform(
        "eq33",
        "Equation (33)",
        "e_1*(s) = A(s) / B(s), for polynomials A and B with A of lower degree",
        _by_low_degree,
        lambda m, s: m.takeover_transform(1, s),
        note="The text calls P_FO and Q_OO rational; it is their transforms that are.",
    ),
    _transform(
        "eq34",
        "Equation (34)",
        "R_1*(s) = B / ((s + δ)(B − A))",
        _reliability_transform,
        lambda m, s: m.reliability_transform(1, s),
    ),
    _transform(
        "eq35",
        "Equation (35)",
        "p_1*(s) = −(δ (B − A) − s B) / ((s + δ)(B − A))",
        lambda m, s: printed.failure_transform(s, m.rates.delta, *_polynomials(m, s)),
        Model.failure_transform,
        corrected=_failure_transform,
        correction="p_1*(s) = (δ (B − A) − s A) / ((s + δ)(B − A))",
        note="Our copy has two slips: a leading minus, and s B for s A. Only the denominator is used later.",
    ),
    _transform(
        "eq36",
        "Equation (36)",
        "Ψ(s) = 1 − δ ∫ exp(−(s + δ) t) P_FO(t) Q_OO(t) dt",
        lambda m, s: 1 - _takeover_integral(m, s),
        Model.psi,
    ),
)

LIMITS = (
    _limit(
        "psi-slope",
        "Before (38)",
        "Ψ′(η) = ∫ t e_1(t) exp(−ηt) dt",
        lambda m: _takeover_integral(m, m.eta, power=1),
        lambda m: m.psi_slope(m.eta),
    ),
    _limit(
        "eq38",
        "Equation (38)",
        "R_1(t) = λ exp(ηt) / (η + δ) + o(exp(ηt)), where λ = lim (s − η) / Ψ(s)",
        lambda m, t: _leading_term(m, OLD_AGE * (1 + t)),
        lambda m, t: m.reliability(1, OLD_AGE * (1 + t)),
        at="t",
    ),
    _limit(
        "eq39",
        "Equation (39)",
        "R_1(x + t) = λ exp(η (x + t)) / (η + δ) + o(exp(ηt))",
        lambda m, x: _leading_term(m, x + OLD_AGE),
        lambda m, x: m.reliability(1, x + OLD_AGE),
        at="x",
    ),
    _limit(
        "eq40",
        "Equation (40)",
        "lim R_1(x + t) / R_1(t) = exp(ηx)",
        lambda m, x: np.exp(m.rates.root_of_psi() * x),
        _old_ratio,
        at="x",
    ),
    _limit(
        "limit-law",
        "After (40)",
        "L_1(x) = 1 − exp(ηx)",
        limit_law,
        lambda m, x: 1 - _old_ratio(m, x),
        at="x",
    ),
)

QUARTIC = (
    _quartic(
        "quartic.e1",
        "Section VI",
        "e_1(t) = δ exp(−δt) P_FO(t) Q_OO(t)",
        lambda m, t: m.rates.delta * np.exp(-m.rates.delta * t) * both_operable(m, 1, t),
        lambda m, t: m.takeover_density(1, t),
        at="t",
        note="The three lines below it repeat (32), (7) and (15).",
    ),
    _quartic(
        "quartic.psi",
        "Section VI",
        "Ψ(s) = 1 − δβ (μ/(s + a1) + γ/(s + a2) − μ/(s + a3) − γ/(s + a4)) / ((α + β)(γ + μ))",
        lambda m, s: printed.psi(s, *m.rates),
        Model.psi,
        at="s",
    ),
    _coefficient(2, "k1 b1"),
    _coefficient(3, "k1 (b2 + b3 + b4) − a1 m1"),
    _coefficient(4, "k1 ((a1 + a2) b3 + (a3 + a4) b2) − a1 (t1 + t2 − t3 − t4)"),
    _coefficient(5, "k1 a1 a2 a3 a4 − a1 m2"),
    _quartic(
        "example-law",
        "Section VI, text",
        "L(x) = 1 − exp(ηt), with the example's value for η",
        lambda m, x, t: 1 - np.exp(m.rates.root_by_quartic() * t),
        lambda m, x, t: limit_law(m, x),
        at="xt",
        corrected=lambda m, x, t: 1 - np.exp(m.rates.root_by_quartic() * x),
        correction="L(x) = 1 − exp(ηx)",
        slip="t stands for x in the exponent",
    ),
)
