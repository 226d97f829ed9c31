"""The formulas of Section 3: the closed forms for two units, and the rates of the three cases."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from relcore.papers.sharma import corrected, printed
from relcore.papers.sharma.point import Point, Route, formula

_PRINTED_ROOTS = "λ1 + λ2 + μ ± √((λ1 + λ2 + μ)² − 4(λ1 λ2 − μ²))"

_two_units = partial(formula, section="two-units", units=2)


def _line(expression: Callable[..., Any], eigenvalues: str) -> Route:
    """A line of (3.3), given the right eigenvalues so that it inherits nothing from (3.2)."""

    def route(x: Point) -> Any:
        roots = getattr(x, eigenvalues)
        return expression(*x.rates, x.mu, *roots, *np.exp(-roots * x.t))

    return route


def _roots(expression: Callable[..., Any]) -> Route:
    return lambda x: expression(*x.rates, x.mu)


def _rates(rate: Callable[[Any, Any, Any], Any]) -> Route:
    return lambda x: [rate(i, x.lam, x.lam_s) for i in range(1, x.n + 1)]


def _model_rates(x: Point, standby_rate: float) -> Any:
    return replace(x.system, standby_rate=standby_rate).birth_death().birth[::-1]


TWO_UNITS = (
    _two_units(
        "eq3.1.d",
        "Equation (3.1)",
        "α1 and α2 are the eigenvalues of D′, whose diagonal is λ1 + μ, λ2 + μ",
        lambda x: printed.alphas(x.rates, x.mu),
        lambda x: x.alpha,
    ),
    _two_units(
        "eq3.1.c",
        "Equation (3.1)",
        "β1 and β2 are the eigenvalues of C′, whose diagonal is λ1, λ2 + μ",
        lambda x: printed.betas(x.rates, x.mu),
        lambda x: x.beta,
    ),
    _two_units(
        "eq3.2.alpha",
        "Equation (3.2)",
        f"α = {_PRINTED_ROOTS}",
        _roots(printed.two_unit_roots),
        lambda x: x.alpha,
        corrected=_roots(corrected.two_unit_alphas),
        correction="α = (λ1 + λ2 + 2μ ± √((λ1 − λ2)² + 4 λ1 μ)) / 2",
        note="It lacks the factor 1/2, has the trace of C′ for that of D′, and the determinant of neither.",
    ),
    _two_units(
        "eq3.2.beta",
        "Equation (3.2)",
        f"β = {_PRINTED_ROOTS}",
        _roots(printed.two_unit_roots),
        lambda x: x.beta,
        corrected=_roots(corrected.two_unit_betas),
        correction="β = (λ1 + λ2 + μ ± √((λ1 + λ2 + μ)² − 4 λ1 λ2)) / 2",
        note="It is the expression given for α. It lacks the factor 1/2, and μ² does not belong in it.",
    ),
    _two_units(
        "eq3.3.p0",
        "Equation (3.3)",
        "p0(t) = λ1 λ2 / (α1 α2) − λ1 λ2 exp(−α1 t) / (α1 (α2 − α1)) − the same with α1 and α2 exchanged",
        _line(printed.p0, "alpha"),
        lambda x: x.p(x.t)[0],
        at="t",
    ),
    _two_units(
        "eq3.3.p1",
        "Equation (3.3)",
        "p1(t) = λ2 μ / (α1 α2) − λ2 (μ − α1) exp(−α1 t) / (α1 (α2 − α2)) − ⋯",
        _line(printed.p1, "alpha"),
        lambda x: x.p(x.t)[1],
        at="t",
        corrected=_line(corrected.p1, "alpha"),
        correction="the second term's denominator is α1 (α2 − α1)",
        slip="in our copy α2 − α2 stands for α2 − α1",
        note="The scan may be at fault.",
    ),
    _two_units(
        "eq3.3.p2",
        "Equation (3.3)",
        "p2(t) = μ² / (α1 α2) − ((μ − α1)² − λ1 α1) exp(−α1 t) / (α1 (α2 − α1)) − ⋯",
        _line(printed.p2, "alpha"),
        lambda x: x.p(x.t)[2],
        at="t",
        note="Our copy has a dash after one fraction bar and shows one denominator twice. We ignore both.",
    ),
    _two_units(
        "eq3.3.q1",
        "Equation (3.3)",
        "q1(t) = −λ2 exp(−β1 t) / (β2 − β1) + λ2 exp(−β2 t) / (β1 − β2)",
        _line(printed.q1, "beta"),
        lambda x: x.q[0],
        at="t",
        corrected=_line(corrected.q1, "beta"),
        correction="q1(t) = λ2 (exp(−β1 t) − exp(−β2 t)) / (β2 − β1)",
        slip="in our copy the first term has the wrong sign",
    ),
    _two_units(
        "eq3.3.q2",
        "Equation (3.3)",
        "q2(t) = (λ1 + μ − β1) exp(−β1 t) / (β2 − β1) + (λ1 + μ − β2) exp(−β2 t) / (β1 − β2)",
        _line(printed.q2, "beta"),
        lambda x: x.q[1],
        at="t",
    ),
)

RATES = (
    formula(
        "rates.cold",
        "Case I",
        "cold standby has λi = λ",
        _rates(printed.CASE_RATES["cold"]),
        lambda x: _model_rates(x, 0),
        section="swap",
    ),
    formula(
        "rates.warm",
        "Case II",
        "warm standby has λi = (i − 1) λ + λs",
        _rates(printed.CASE_RATES["warm"]),
        lambda x: _model_rates(x, x.lam_s),
        section="swap",
        corrected=_rates(corrected.warm_rate),
        correction="λi = λ + (i − 1) λs",
        slip="the online rate λ and the standby rate λs have changed places",
        note="Table 2 is computed from the printed rates, and its numbers are judged at those.",
    ),
    formula(
        "rates.parallel",
        "Case III",
        "units in parallel have λi = i λ",
        _rates(printed.CASE_RATES["parallel"]),
        lambda x: _model_rates(x, x.lam),
        section="swap",
    ),
)
