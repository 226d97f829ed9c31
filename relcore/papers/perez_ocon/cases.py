"""The random systems on which the formulas are judged."""

from collections.abc import Callable
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from relcore.papers.perez_ocon.arithmetic import Matrix, inverse
from relcore.papers.perez_ocon.example import build
from relcore.papers.perez_ocon.printed import Method


class Case:
    """One system: the paper's ``method`` for it, and what its chain says without any printed formula."""

    def __init__(self, **inputs: Any) -> None:
        self.n = inputs["units"]
        self.method = Method(**inputs)
        self.system = build(**inputs)
        self.chain = self.system.chain()
        self.Q = self.chain.matrix.toarray()
        self.levels = np.array(self.chain.states, dtype=object)[:, 0].astype(int)
        self.up = self.levels < self.n

    def block(self, source: int, target: int) -> Matrix:
        return self.Q[self.levels == source][:, self.levels == target]

    @cached_property
    def pi(self) -> list[Matrix]:
        return [self.system.level_probabilities(level) for level in range(self.n + 1)]

    @cached_property
    def R(self) -> dict[int, Matrix]:
        """R_j by its meaning: the time spent on level j + 1 in excursions above j, per unit of time on j."""
        R = {}
        for j in range(self.n):
            above, upward = self.levels > j, self.block(j, j + 1)
            size = upward.shape[1]
            R[j] = upward @ inverse(-self.Q[above][:, above])[:size, :size]
        return R

    @cached_property
    def products(self) -> list[Matrix]:
        return self.method.products(list(self.R.values()))

    @cached_property
    def pi_from_products(self) -> list[Matrix]:
        return [self.pi[0] @ product for product in self.products]

    def flow(self, source: int, target: int) -> Matrix:
        return self.pi[source] @ self.block(source, target)

    def on_level(self, level: int, vector: Matrix) -> Matrix:
        whole = np.zeros(len(self.Q))
        whole[self.levels == level] = vector.ravel()
        return whole


def sample(shape: tuple[int, int] | None, draws: np.random.Generator) -> dict[str, Any]:
    """Return the inputs of the next random system, with ``shape`` phases of life and repair if given."""
    # Building a system takes most of the audit's time, so every formula's k-th draw is the same system.
    child: Any = draws.spawn(1)[0].bit_generator.seed_seq
    rng = np.random.default_rng(child.spawn_key)
    # Unequal numbers of phases expose a Kronecker product in the wrong order.
    m, k = shape or rng.permutation([2, 3])
    (alpha, T), (beta, S) = _phase_type(m, rng), _phase_type(k, rng)
    units, rate = int(rng.integers(4, 7)), float(rng.uniform(0.1, 1))
    return {"units": units, "alpha": alpha, "T": T, "beta": beta, "S": S, "standby_rate": rate}


def _phase_type(phases: int, rng: np.random.Generator) -> tuple[Any, Any]:
    rates = rng.uniform(0.3, 2, (phases, phases))
    T = rates - np.diag(rates.sum(axis=1) + rates.diagonal())
    return tuple(rng.dirichlet([3] * phases)), tuple(map(tuple, T))


@lru_cache(maxsize=64)
def _case(**point: Any) -> Case:
    return Case(**point)


def at_point(route: Callable[[Case], Any]) -> Callable[..., Any]:
    """Turn a function of a case into a function of its inputs."""
    return lambda **point: route(_case(**point))
