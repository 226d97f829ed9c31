"""Transient results: the choice of method for each time, by estimated cost."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relcore.markov import checks
from relcore.markov.checks import Floats
from relcore.markov.jumps import Jumps
from relcore.markov.moves import Moves
from relcore.markov.plan import reachable
from relcore.markov.squaring import square
from relcore.markov.uniformization import last_tick, uniformize


def evolve(
    moves: Moves,
    stay: Floats | None,
    initial: Floats,
    t: NDArray[Any],
    reward: Floats | None,
    accumulate: bool,
) -> Floats:
    """Return the distribution or mean reward at each time, or its integral up to then.

    ``stay`` is the diagonal of a DTMC and None for a CTMC.
    """
    shape = t.shape if reward is not None else (*t.shape, moves.size)
    if math.prod(shape) > checks.MAX_RESULT_ENTRIES:
        raise ValueError(
            f"t asks for {math.prod(shape):,} probabilities, past the size limit of "
            f"{checks.MAX_RESULT_ENTRIES:,}; give fewer times, or a reward"
        )
    states = reachable(moves, initial)
    times, back = np.unique(t.ravel(), return_inverse=True)
    unit = 1.0 if reward is None else float(np.abs(reward[states]).max())
    if unit == 0 or t.size == 0:
        return np.zeros(shape)[()]

    visited = moves if len(states) == moves.size else moves.among(states)
    if stay is None:
        outflow = visited.outflow()
        # A little faster than the fastest state, so that no chance of staying is lost by cancellation.
        speed = min(1.02 * float(outflow.max()), np.finfo(float).max) or 1.0
        staying = 1 - outflow / speed
    else:
        speed, staying = 1.0, stay[states]
    scaled = None if reward is None else reward[states] / unit
    jumps = Jumps(visited, staying, float(speed), stay is not None, initial[states], scaled, accumulate)

    values = np.repeat(jumps.report(jumps.initial[np.newaxis]), len(times), axis=0)
    if times[-1] > 0 and len(visited.rate):
        values[times > 0] = _solve(jumps, times[times > 0])
    if reward is None:
        rows = np.zeros((len(times), moves.size))
        rows[:, states] = values
    else:
        rows = np.clip(values * unit, reward[states].min(), reward[states].max())
    if accumulate:
        with np.errstate(over="ignore"):
            rows *= times.astype(float)[:, np.newaxis]
    return rows[back].reshape(shape)[()]


def _solve(jumps: Jumps, times: NDArray[Any]) -> Floats:
    n = jumps.moves.size
    ticks = float(times[-1]) * jumps.speed
    walking = last_tick(ticks) * (n + len(jumps.moves.rate) + 100)
    squaring = (math.log2(ticks + 2) + 15) * (n**3 / 15 + 2e4)
    if squaring < walking:
        return square(jumps, times)
    return uniformize(jumps, times.astype(float))
