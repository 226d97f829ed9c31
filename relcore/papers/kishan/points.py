"""The parameter points at which formulas are judged."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from relcore.audit import Formula
from relcore.distributions import Downton, PhaseType
from relcore.papers.kishan import corrected
from relcore.papers.kishan.chain_kernel import ChainKernel
from relcore.papers.kishan.printed import Rates
from relcore.systems import RestingRepairer

PAIR = ("alpha", "beta", "r")
RATES = ("theta1", "theta2", *PAIR)
EXPONENTIAL = (*RATES, "beta1", "beta2")
GENERAL = (*EXPONENTIAL, "stages")


@cache
def _repair(stages: int, rate: float) -> PhaseType:
    return PhaseType.erlang(stages, stages * rate)


@dataclass(frozen=True)
class Point:
    """The paper's model with Erlang repairs of ``stages`` stages and means 1/beta1 and 1/beta2.

    ``x``, ``y``, ``s`` and ``t`` are the arguments of the functions in the formulas.
    """

    theta1: float = 1.0
    theta2: float = 1.0
    alpha: float = 1.0
    beta: float = 1.0
    r: float = 0.0
    beta1: float = 1.0
    beta2: float = 1.0
    stages: int = 1
    x: float = 1.0
    y: float = 1.0
    s: float = 1.0
    t: float = 1.0

    @property
    def rates(self) -> Rates:
        return Rates(self.theta1, self.theta2, self.alpha, self.beta, self.r)

    @property
    def pair(self) -> Downton:
        return Downton(self.alpha, self.beta, self.r)

    def g1(self, s: float) -> float:
        return (1 + s / (self.stages * self.beta1)) ** -self.stages

    def g2(self, s: float) -> float:
        return (1 + s / (self.stages * self.beta2)) ** -self.stages

    @cached_property
    def terms(self) -> dict[str, Any]:
        """The right p and phi in closed form: the inputs with which a later formula is judged alone."""
        return corrected.kernel(self.rates, self.g1, self.g2)

    @cached_property
    def system(self) -> RestingRepairer:
        return RestingRepairer(
            failure_rate_a=self.theta1,
            failure_rate_b=self.theta2,
            repair_a=_repair(self.stages, self.beta1),
            repair_b=_repair(self.stages, self.beta2),
            work_rest=self.pair.independent(),
        )

    @cached_property
    def kernel(self) -> ChainKernel:
        return ChainKernel(self.system.chain())


Route = Callable[[Point], Any]


def draw(rng: np.random.Generator, names: tuple[str, ...]) -> dict[str, Any]:
    """Draw the named parameters to at most three decimals, so that a counterexample can be retyped."""

    def one(name: str) -> float:
        if name == "stages":
            return int(rng.integers(1, 5))
        if name in ("beta1", "beta2"):
            # Few values, so that the points share their repair distributions.
            return int(rng.integers(1, 21)) / 10
        return round(rng.uniform(0.05, 0.9) if name == "r" else rng.uniform(0.1, 2), 3)

    return {name: one(name) for name in names}


def formula(
    name: str,
    varied: tuple[str, ...],
    printed: Route,
    solver: Route,
    corrected: Route | None = None,
    **words: str,
) -> Formula:
    """Make the claim ``kishan.<name>`` from routes that each take a ``Point``."""

    def at_point(route: Route) -> Callable[..., Any]:
        return lambda **values: route(Point(**values))

    return Formula(
        id=f"kishan.{name}",
        sample=lambda rng: draw(rng, varied),
        printed=at_point(printed),
        solver=at_point(solver),
        corrected=at_point(corrected) if corrected else None,
        **words,
    )
