"""Threads for compiled loops: to use more cores, and to take a Ctrl-C, which such a loop cannot."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from relcore.checks import Mask

Result = TypeVar("Result")

# The work is limited by memory, which more threads would only queue for.
MAX_THREADS = 4
# A problem with fewer entries than this is over at once, and not worth a thread.
BRIEF = 50_000


def cores() -> int:
    """Return the number of threads that may compute at once."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    allowed = os.environ.get("NUMBA_NUM_THREADS", "")
    return max(min(available, int(allowed) if allowed.isdecimal() else available, MAX_THREADS), 1)


@contextmanager
def workers(count: int) -> Iterator[tuple[ThreadPoolExecutor, Mask]]:
    """Give a pool of threads, and a flag for their kernels that is set on leaving, as after an interrupt.

    The pool belongs to one call alone, so neither a fork nor another call can come to depend on it.
    """
    pool, halt = ThreadPoolExecutor(count), np.zeros(1, dtype=bool)
    try:
        yield pool, halt
    finally:
        halt[0] = True
        pool.shutdown(wait=False)


def outcome(future: Future[Result]) -> Result:
    """Wait for a result, and stay open to an interrupt."""
    while not future.done():
        wait([future], timeout=0.1)  # on Windows, a wait without a timeout takes no interrupt
    return future.result()


def haltable(entries: int, function: Callable[..., Result], *arguments: Any) -> Result:
    """Return ``function(*arguments, halt)``, where ``function`` is a kernel that gives up once ``halt[0]``.

    It runs in a second thread, so that this one is free to take an interrupt and to set the flag.
    """
    if entries < BRIEF:
        return function(*arguments, np.zeros(1, dtype=bool))
    with workers(1) as (pool, halt):
        return outcome(pool.submit(function, *arguments, halt))
