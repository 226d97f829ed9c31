"""Random times for the simulators: exponential clocks, walks through phases, and times drawn in advance."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.simulation.engine import Sampler, Table, compiled, inlined

_MOST_JUMPS_PER_TIME = 2_000


@inlined
def exponential(rng: np.random.Generator, rate: float) -> float:
    """An exponential time; infinite at rate 0."""
    return rng.standard_exponential() / rate if rate > 0 else np.inf


@inlined
def take(system: Any, table: Table, stream: int) -> float:
    """The next of the times drawn in advance. One event may take one from each stream."""
    position = system.used[stream]
    system.used[stream] = position + 1
    if position + 1 == table.shape[1]:
        system.restock = True
    return table[stream, position]


def phase_table(distribution: Any, width: int) -> Table:
    """A phase-type distribution with m phases as m + 1 rows of ``width`` >= m + 3 columns.

    Row i describes phase i, and row m the start. Column 0 is the mean stay. Column 1 is the next phase if
    that is certain, else -1. Then come the cumulative chances of each next phase, where m means the end.
    """
    rates, alpha = np.array(distribution.T, dtype=float), np.asarray(distribution.alpha, dtype=float)
    phases = alpha.size
    table = np.ones((phases + 1, width))
    table[:phases, 0] = -1 / rates.diagonal()
    np.fill_diagonal(rates, 0.0)
    at_zero = 1 - alpha.sum()
    weights = np.vstack(
        [np.column_stack([rates, distribution.exit_rates]), [*alpha, at_zero if at_zero > 1e-12 else 0.0]]
    )
    table[:, 1] = np.where(np.count_nonzero(weights, axis=1) == 1, weights.argmax(axis=1), -1)
    cumulative = weights.cumsum(axis=1)
    table[:, 2 : phases + 3] = cumulative / cumulative[:, -1:]
    return table


@inlined
def next_phase(table: Table, row: int, rng: np.random.Generator) -> int:
    """The phase that follows the one described by this row of a phase table."""
    phase = int(table[row, 1])
    if phase < 0:
        chance = rng.random()
        phase = 0
        while table[row, phase + 2] <= chance:
            phase += 1
    return phase


@compiled
def _walk(table: Table, rng: np.random.Generator, times: Table, most_jumps: int) -> bool:
    end = table.shape[0] - 1
    for index in range(times.size):
        phase = end
        while True:
            phase = next_phase(table, phase, rng)
            if phase == end:
                break
            times[index] += table[phase, 0] * rng.standard_exponential()
            most_jumps -= 1
            if most_jumps < 0:
                return False
    return True


@dataclass(frozen=True)
class _PhaseWalk:
    name: str
    table: Table

    def __call__(self, rng: np.random.Generator, size: int) -> Table:
        times = np.zeros((1, size))
        if not _walk(self.table.copy(), rng, times[0], size * _MOST_JUMPS_PER_TIME):
            raise ValueError(
                f"{self.name} changes phase over {_MOST_JUMPS_PER_TIME:,} times before it ends, "
                "which is too often to simulate; use the exact method"
            )
        return times


@dataclass(frozen=True)
class _Variates:
    name: str
    distribution: Any

    def __call__(self, rng: np.random.Generator, size: int) -> Table:
        times = np.asarray(self.distribution.rvs(size=size, random_state=rng), dtype=float)
        if not np.all((times >= 0) & (times < np.inf)):
            raise ValueError(f"{self.name} gave a time that is negative or not finite")
        return times.reshape(1, size)


@dataclass(frozen=True)
class DowntonPairs:
    """Draws (work, rest) from the marginal and the conditional density that Kishan and Kumar give.

    The work x is exponential with rate α(1 − r). Expanding the Bessel function in the density of the
    rest gives a gamma time of rate β whose shape is one more than a Poisson number with mean αrx.
    """

    alpha: float
    beta: float
    r: float

    def __call__(self, rng: np.random.Generator, size: int) -> Table:
        work = rng.standard_exponential(size) / (self.alpha * (1 - self.r))
        rest = rng.standard_gamma(1.0 + rng.poisson(self.alpha * self.r * work)) / self.beta
        return np.stack([work, rest])


def sampler(name: str, distribution: Any) -> Sampler:
    """Draws one row of times from the parameter ``name``."""
    if hasattr(distribution, "exit_rates"):
        return _PhaseWalk(name, phase_table(distribution, len(distribution.alpha) + 3))
    return _Variates(name, distribution)
