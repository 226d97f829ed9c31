"""The distribution at one tick after another, on several cores if the chain is large."""

import time
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np

from relcore.checks import Floats
from relcore.markov.threads import MAX_THREADS, cores
from relcore.markov.transient.jumps import SCALE, Jumps
from relcore.markov.transient.layouts import CHUNK, Layout, Work

# A thread with fewer links than this to follow in a tick would spend too much of its time waking up.
_LINKS_PER_THREAD = 250_000
# Sharing a tick pays if it keeps at least this many cores busy.
_LEAST_CORES = 1.4


class Block(NamedTuple):
    """Consecutive ticks of a walk. Its arrays are scaled, have the layout's columns, and are reused."""

    first: int
    values: Floats  # a row for each tick: the distribution, or the mean reward
    last: Floats  # the distribution at the last of these ticks
    following: Floats  # and at the next


def walk(jumps: Jumps, layout: Layout, horizon: float) -> Generator[Block, None, None]:
    """Yield one block of ticks after another, for ever; about ``horizon`` ticks will be wanted."""
    (n, source, target, _), columns = jumps.moves, layout.columns
    # Only some leading states may hold any probability, and a tick takes the first k to reach[k - 1].
    reach = np.arange(1, n + 1)
    np.maximum.at(reach, source, target + 1)
    reach, reached = np.maximum.accumulate(reach), int(np.flatnonzero(jumps.initial)[-1]) + 1
    extent = np.maximum.accumulate(columns) + 1

    width = n + -n % 8
    longest = int(min(horizon / 4 + 16, 256))
    if jumps.reward is None:
        ticks = min(max(2**17 // n, 4), longest)
        work = Work(np.zeros((ticks + 1, width)), np.empty(0), np.empty((0, 0)))
    else:
        ticks = 2 * min(2**22 // (n + len(source)) + 2, longest // 2)
        work = Work(np.zeros((2, width)), np.zeros(width), np.zeros((ticks, n // CHUNK + 1)))
        work.reward[columns] = jumps.reward
    last, following = (work.rows[k % len(work.rows), :n] for k in (ticks - 1, ticks))
    following[columns] = jumps.initial * SCALE

    available, alone_until, pause = cores(), 0, 0
    # The threads belong to this walk alone, so neither a fork nor another walk can come to depend on them.
    with ThreadPoolExecutor(MAX_THREADS - 1) as pool:
        for first in count(0, ticks):
            work.rows[0, :n] = following
            if reached < n:
                ahead = int(np.flatnonzero(following[columns[:reached]])[-1]) + 1
                for _ in range(ticks):
                    ahead = reach.item(ahead - 1)
                reached = max(reached, ahead)
            high = int(extent[reached - 1])
            threads = min((n + len(source)) * high // n // _LINKS_PER_THREAD, available)
            if threads > 1 and first >= alone_until:
                edges = [high * k // threads // CHUNK * CHUNK for k in range(threads)]
                busy, start = time.process_time(), time.perf_counter()
                for tick in range(ticks):
                    _share_out(partial(layout.advance, work, tick, tick + 1), [*edges, high], pool)
                # Threads that find no free core only get in each other's way.
                crowded = time.process_time() - busy < _LEAST_CORES * (time.perf_counter() - start)
                pause = min(2 * pause + ticks, 64 * ticks) if crowded else 0
                alone_until = first + pause
            else:
                layout.advance(work, 0, ticks, 0, high)
            values = work.rows[:-1, :n] if jumps.reward is None else work.earned.sum(axis=1, keepdims=True)
            yield Block(first, values, last, following)


def _share_out(advance: Callable[[int, int], None], edges: list[int], pool: ThreadPoolExecutor) -> None:
    """Give each thread some chunks of a tick. No sum is split, so the results do not change."""
    own, *others = pairwise(edges)
    tasks = [pool.submit(advance, *part) for part in others]
    advance(*own)
    for task, part in zip(tasks, others, strict=True):
        # On a busy machine the other thread may not have begun, and waiting for it would be a loss.
        if task.cancel():
            advance(*part)
        else:
            task.result()
