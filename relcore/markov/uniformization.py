"""Transients by following the chain tick by tick and weighting each tick by its Poisson probability.

One pass serves all times. The Poisson tails are cut only where they cannot change any result.
"""

import math
from collections.abc import Iterator

import numpy as np
from numba import njit
from numpy.typing import NDArray

from relcore.markov.checks import Floats
from relcore.markov.jumps import SCALE, Jumps

# Probabilities and weights below 1 / SCALE**2, about exp(-700), are dropped.
_DEPTH = 700.0


def last_tick(mean: float) -> float:
    """Return a count that a Poisson variable exceeds with negligible probability (Bernstein's bound)."""
    return mean + _DEPTH / 3 + math.sqrt(_DEPTH**2 / 9 + 2 * _DEPTH * mean)


def uniformize(jumps: Jumps, times: Floats) -> Floats:
    """Return the results at ascending positive ``times``."""
    means = times * jumps.speed
    sums = np.zeros((len(times), jumps.width))
    masses, weights = np.zeros(len(times)), np.zeros(len(times))
    done = 0
    for first, block in walk(jumps):
        values = block if jumps.reward is None else block @ jumps.reward[:, np.newaxis]
        mass, end = block.sum(axis=1), first + len(block)
        if jumps.discrete:
            ticks = means - jumps.average
            due = slice(done, ticks.searchsorted(end))
            at = (ticks[due] - first).astype(np.int64)
            sums[due], masses[due], done = values[at], mass[at], due.stop
        else:
            due = slice(done, means.searchsorted(last_tick(end)))
            table = _poisson(means[due], weights[due], first, len(block))
            sums[due] += table @ values
            masses[due] += table @ mass
            while done < len(times) and end > means[done] + 1:
                # Past the mean the weights fall faster than a geometric series.
                tail = weights[done] * SCALE / (1 - means[done] / end) * means[done] / end
                if tail > 1e-15 * np.abs(sums[done]).min():
                    break
                done += 1
        if done == len(times):
            break
    return sums / masses[:, np.newaxis]


def walk(jumps: Jumps) -> Iterator[tuple[int, Floats]]:
    """Yield a tick count and the scaled distributions (or their running means) from it on, for ever."""
    moves = jumps.moves
    order = np.argsort(moves.target, kind="stable")
    pointers = moves.target[order].searchsorted(np.arange(moves.size + 1)).astype(np.uint32)
    source, chance = moves.source[order].astype(np.uint32), moves.rate[order] / jumps.speed
    block = np.empty((min(max(2**16 // moves.size, 4), 256) + 1, moves.size))
    block[-1] = jumps.initial * SCALE
    running = np.zeros(moves.size)
    first = 0
    while True:
        block[0] = block[-1]
        _advance(pointers, source, chance, jumps.stay, block)
        if jumps.average:
            sums = block[:-1].cumsum(axis=0) + running
            running = sums[-1]
            yield first, sums / np.arange(first + 1, first + len(block))[:, np.newaxis]
        else:
            yield first, block[:-1]
        first += len(block) - 1


@njit(cache=True)
def _advance(
    pointers: NDArray[np.uint32], source: NDArray[np.uint32], chance: Floats, stay: Floats, block: Floats
) -> None:
    """Fill each row of ``block`` from the one before."""
    for k in range(1, len(block)):
        before, after = block[k - 1], block[k]
        for j in range(len(stay)):
            value = before[j] * stay[j]
            for p in range(pointers[j], pointers[j + 1]):
                value += before[source[p]] * chance[p]
            after[j] = value if value > 1 / SCALE else 0.0


@njit(cache=True)
def _poisson(means: Floats, weights: Floats, first: int, count: int) -> Floats:
    """Return scaled Poisson probabilities of ``count`` ticks from ``first``, and keep the last in ``weights``.

    Each follows from the one before, so the rounding in the first is a common factor, which cancels.
    """
    table = np.zeros((len(means), count))
    for i in range(len(means)):
        mean, weight = means[i], weights[i]
        for k in range(first, first + count):
            if weight > 0:
                weight *= mean / k
                weight = weight if weight > 1 / SCALE else 0.0
            elif k == 0 and mean < _DEPTH:
                weight = math.exp(-mean) * SCALE
            elif 0 < k < mean and (mean - k) ** 2 < 2 * _DEPTH * mean:
                logarithm = k * math.log(mean) - mean - math.lgamma(k + 1.0)
                weight = math.exp(logarithm) * SCALE if logarithm > -_DEPTH else 0.0
            table[i, k - first] = weight
        weights[i] = weight
    return table
