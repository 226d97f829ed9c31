"""Equations (1) to (18): the standby and the switch, each failing and being repaired in turn."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from relcore.audit import Formula
from relcore.papers.simon import printed
from relcore.papers.simon.point import Curve, Model, convolve, evolve, formula

_SMALL_DELTA = 1e-12

_Route = Callable[[float, float, float], Any]


def _right(pair: str, failure: float, repair: float) -> Curve:
    source, target = map("OF".index, pair)
    return lambda t: evolve(np.array([[-failure, failure], [repair, -repair]]), t)[..., source, target]


def _density(rate: float) -> Curve:
    return lambda t: rate * np.exp(-rate * t)


def _entered_just_before(t: float, failure: float, repair: float) -> Any:
    return printed.p_oo(t + _SMALL_DELTA / 2, failure, repair)


def _stays_or_renews(t: float, failure: float, repair: float) -> Any:
    cycle = convolve(_density(failure), _density(repair))
    return np.exp(-failure * t) + convolve(cycle, _right("OO", failure, repair))(t)


def _is_repaired(t: float, failure: float, repair: float) -> Any:
    return convolve(_density(repair), _right("OO", failure, repair))(t)


def _complement(pair: str) -> _Route:
    return lambda t, failure, repair: 1 - _right(pair, failure, repair)(t)


# In the paper's order. The texts are the standby's; the switch has other letters.
_EQUATIONS: tuple[tuple[str, str, _Route], ...] = (
    ("OO", "exp(−αt) + α exp(−αt) ⊗ β exp(−βt) ⊗ P_OO(t)", _stays_or_renews),
    ("FO", "β exp(−βt) ⊗ P_OO(t)", _is_repaired),
    ("OF", "1 − P_OO(t)", _complement("OO")),
    ("FF", "1 − P_FO(t)", _complement("FO")),
    ("OO", "(β + α exp(−(α + β) t)) / (α + β)", printed.p_oo),
    ("FO", "β (1 − exp(−(α + β) t)) / (α + β)", printed.p_fo),
    ("OF", "α (1 − exp(−(α + β) t)) / (α + β)", printed.p_of),
    ("FF", "(α + β exp(−(α + β) t)) / (α + β)", printed.p_ff),
)


def _part(first: int, letters: str, rates: tuple[str, str], note: str) -> list[Formula]:
    """The nine equations of one part, numbered from ``first``."""
    rename = str.maketrans("Pαβ", letters)

    def with_rates(route: _Route) -> Callable[[Model, float], Any]:
        return lambda m, t: route(t, *attrgetter(*rates)(m.rates))

    def claim(number: int, pair: str, text: str, route: _Route, **more: Any) -> Formula:
        solver = with_rates(lambda t, failure, repair: _right(pair, failure, repair)(t))
        numbered = partial(formula, f"eq{number}", f"Equation ({number})", text.translate(rename))
        return numbered(with_rates(route), solver, section="alternating", at="t", **more)

    definition = claim(
        first,
        "OO",
        "P_ij(t) = lim (1/Δ) × the chance of state j at time t, given entry to i in (−Δ, 0)",
        lambda t, failure, repair: _entered_just_before(t, failure, repair) / _SMALL_DELTA,
        corrected=with_rates(_entered_just_before),
        correction="the same limit without the factor 1/Δ",
        slip="the factor 1/Δ, which suits a density, makes the limit of a probability infinite",
        note=f"{note} We evaluate it at Δ = {_SMALL_DELTA:g}.",
    )
    return [definition] + [
        claim(number, pair, f"P_{pair}(t) = {text}", route)
        for number, (pair, text, route) in enumerate(_EQUATIONS, first + 1)
    ]


ALTERNATING = (
    *_part(1, "Pαβ", ("alpha", "beta"), "The equations that follow do not use the factor."),
    *_part(10, "Qγμ", ("gamma", "mu"), "It repeats the slip of (1)."),
)
