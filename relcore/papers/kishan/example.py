"""The numerical case of Section 6: the paper's model, the correlated system, and the printed formulas."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import NDArray

from relcore.papers.kishan import corrected, printed
from relcore.papers.kishan.corrected import Measures
from relcore.papers.kishan.points import Point
from relcore.systems import RestingRepairer

Version = Callable[[float, float], Measures]

REVENUE, REPAIR_COST = 500, 100
CORRELATIONS = (0.25, 0.50, 0.75)
# The paper's range of alpha is lost with its figures. Ours is one decade, up to the repair rate of A.
ALPHAS = tuple(n / 200 for n in range(2, 21))
MIDDLE_ALPHA = 0.05


def point(alpha: float, r: float) -> Point:
    return Point(theta1=0.002, theta2=0.004, beta1=0.10, beta2=0.25, beta=0.005, alpha=alpha, r=r)


def _solve(system: RestingRepairer) -> Measures:
    return Measures(system.mttf(), system.availability(), system.busy_fraction())


@cache
def paper_model(alpha: float, r: float) -> Measures:
    """Solve the model that the paper computes, in which work and rest are independent."""
    return _solve(point(alpha, r).system)


@cache
def correlated(alpha: float, r: float) -> Measures:
    """Solve the system that the paper describes."""
    at = point(alpha, r)
    return _solve(replace(at.system, work_rest=at.pair))


@cache
def corrected_formulas(alpha: float, r: float) -> Measures:
    """Evaluate the corrected closed forms."""
    return corrected.measures(point(alpha, r).terms)


def printed_formulas(alpha: float, r: float) -> Measures:
    """Evaluate the printed formulas, with the right values for the lines that our copy lacks."""
    at = point(alpha, r)
    terms = at.terms | printed.exponential_kernel(at.rates, at.beta1, at.beta2)
    return corrected.measures(terms | {"phi6": terms["phi2"]}, printed.d1, printed.n2)


def curves(route: Version, measure: str) -> NDArray[np.float64]:
    """Return a field of ``Measures``, or ``"profit"``, with a row for each r and a column for each alpha."""
    return np.array([[value(route(alpha, r), measure) for alpha in ALPHAS] for r in CORRELATIONS])


def value(measures: Measures, measure: str) -> float:
    return measures.profit(REVENUE, REPAIR_COST) if measure == "profit" else getattr(measures, measure)
