"""The parameter points at which formulas are judged, and the right inputs that each formula gets."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from relcore.audit import Formula
from relcore.papers.bhardwaj import corrected, printed
from relcore.papers.bhardwaj.chain_route import ChainRoute
from relcore.papers.bhardwaj.example import INPUTS
from relcore.papers.bhardwaj.worksheet import Worksheet, parse

STEPS = 8


class Point:
    """Values of the four inputs, and of h, t or the costs where a formula has them."""

    def __init__(self, **values: Any) -> None:
        self.values = values

    @cached_property
    def chain(self) -> ChainRoute:
        return ChainRoute(**{name: self.values[name] for name in INPUTS})

    def steady(self, formula: str) -> Any:
        """Evaluate a formula in the P_ij, the μ_i and what follows from them."""
        return Worksheet(self.values).fill(corrected.CALCULATION).evaluate(parse(formula))

    def transformed(self, formula: str, h: float | None = None) -> Any:
        """Evaluate a formula in the geometric transforms."""
        sheet = Worksheet(self.values, h=h or self.values["h"], det=lambda *rows: np.linalg.det(rows))
        sheet.fill(printed.COMPLEMENTS | corrected.STAY_TRANSFORMS | corrected.MOVES | corrected.EXPANSIONS)
        return sheet.evaluate(parse(formula))

    def stepwise(self, formula: str, measure: str) -> Any:
        """Evaluate the right side of a recursion over the first steps, given the chain's own curves."""
        curves = {f"{measure}{i}": curve for i, curve in enumerate(self.chain.curves(measure, STEPS))}
        sheet = Worksheet(self.values, t=np.arange(STEPS), conv=_convolve, **curves)
        sheet.fill(printed.COMPLEMENTS | corrected.SEQUENCES | corrected.MOVES)
        return sheet.evaluate(parse(formula))


Route = Callable[[Point], Any]


def formula(
    name: str, printed: Route, solver: Route, corrected: Route | None = None, *, also: str = "", **words: str
) -> Formula:
    """Make the claim ``bhardwaj.<name>``. ``also`` lists the variables that it has besides the inputs."""

    def at_point(route: Route) -> Callable[..., Any]:
        return lambda **values: route(Point(**values))

    return Formula(
        id=f"bhardwaj.{name}",
        sample=lambda rng: {variable: _draw(rng, variable) for variable in (*INPUTS, *also.split())},
        printed=at_point(printed),
        solver=at_point(solver),
        corrected=at_point(corrected) if corrected else None,
        **words,
    )


def _draw(rng: np.random.Generator, variable: str) -> float:
    # Two decimals, so that a counterexample can be retyped.
    return int(rng.integers(0, STEPS)) if variable == "t" else int(rng.integers(5, 96)) / 100


def _convolve(first: Any, second: Any) -> Any:
    return np.append(0.0, np.convolve(first, second)[: STEPS - 1])
