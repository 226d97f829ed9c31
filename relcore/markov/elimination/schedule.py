"""An elimination on several cores. Separate branches of its tree do not touch each other.

The states are cut into ranges. A range's task waits for each range that feeds it, takes what that passes on,
and then removes its own states. The cuts and the order of the additions depend on the chain alone, so the
number of cores changes no bit of the result.
"""

from concurrent.futures import Future
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relcore.checks import Mask
from relcore.compiling import kernel
from relcore.markov import threads
from relcore.markov.elimination import gth, panels
from relcore.markov.elimination.factors import Factors
from relcore.markov.elimination.fill import Pattern
from relcore.markov.moves import Indices

# Sharing pays from this many operations, in all and for each state.
_LEAST_WORK, _LEAST_PER_STATE = 3e7, 500
# A branch with this share of the work gets a range of its own.
_BRANCH = 1 / 24


class _Task(NamedTuple):
    low: int
    high: int
    stage: int  # one more than that of any task that feeds it
    feeders: list["_Task"]


def eliminate(factors: Factors, start: int, end: int) -> None:
    """Eliminate the loaded classes of the states ``start:end``."""
    pointers = factors.pattern.pointers
    links = int(pointers[end] - pointers[start])
    if links < threads.BRIEF or gth.operations(factors, start, end) < max(
        _LEAST_WORK, _LEAST_PER_STATE * (end - start)
    ):
        threads.haltable(links, _run, factors, _Task(start, end, 0, []), {})
        return
    futures: dict[int, Future[None]] = {}
    with threads.workers(threads.cores()) as (pool, halt):
        # Tasks are begun in this order, so none waits for one that has no thread.
        for task in _tasks(factors.pattern, start, end):
            futures[task.low] = pool.submit(_run, factors, task, futures, halt)
        for future in futures.values():
            threads.outcome(future)


def _run(factors: Factors, task: _Task, futures: dict[int, Future[None]], halt: Mask) -> None:
    for source in [*task.feeders, task]:
        if source is not task:
            futures[source.low].result()
        panel = panels.allocate(factors.pattern.pointers, source.low, source.high)
        gth.eliminate(factors, source.low, source.high, task.low, task.high, False, panel, halt)


def _tasks(pattern: Pattern, start: int, end: int) -> list[_Task]:
    """Return the ranges, each after all that feed it."""
    counts = np.diff(pattern.pointers[start : end + 1])
    parent, first, farthest = _tree(pattern, start, end)
    done = np.concatenate([[0], np.square(counts, dtype=float).cumsum()])
    done /= done[-1]
    subtree = done[1:] - done[first]
    others = np.where(counts > 0, subtree[parent], 1) - subtree
    branches = np.flatnonzero(np.minimum(subtree, others) >= _BRANCH)
    cuts = np.unique(np.concatenate([[0, end - start], first[branches], branches + 1]))

    tasks: list[_Task] = []
    earliest, reach = np.minimum.reduceat(first, cuts[:-1]), np.maximum.reduceat(farthest, cuts[:-1])
    for t, (low, high) in enumerate(pairwise(cuts.tolist())):
        feeding = np.flatnonzero((cuts[1 : t + 1] > earliest[t]) & (reach[:t] >= low))
        feeders = sorted((tasks[f] for f in feeding), key=lambda task: task.stage)
        tasks.append(_Task(start + low, start + high, feeders[-1].stage + 1 if feeders else 0, feeders))
    return sorted(tasks, key=lambda task: (task.stage, done[task.low - start] - done[task.high - start]))


@kernel
def _tree(pattern: Pattern, start: int, end: int) -> tuple[Indices, Indices, Indices]:
    """Return each state's parent, first descendant and last link, all counted from ``start``."""
    pointers, ends, later = pattern
    parent, first, farthest = np.arange(end - start), np.arange(end - start), np.arange(end - start)
    for k in range(end - start):
        count, stop = pointers[start + k + 1] - pointers[start + k], int(ends[start + k])
        if count:
            parent[k], farthest[k] = int(later[stop - count]) - start, int(later[stop - 1]) - start
            first[parent[k]] = min(first[parent[k]], first[k])
    return parent, first, farthest
