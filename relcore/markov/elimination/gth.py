"""The subtraction-free elimination of Grassmann, Taksar and Heyman.

Removing state ``k`` leaves the chain that is seen while it is elsewhere, with the rates
``q[i, j] + q[i, k] * q[k, j] / pivot[k]``. Gaussian elimination would get the pivot by subtracting from the
diagonal, and lose a rare exit to rounding. Here it is the sum of all that still leaves ``k``: its links to
later states, and its *loss*, which is rerouted like any other rate. So every result has a small relative
error. Only a shift is ever subtracted. Where it exceeds the leak it is carried apart, as a *gain*, and comes
off last.
"""

import numpy as np

from relcore.checks import Floats, Mask
from relcore.compiling import kernel
from relcore.markov.elimination import extended_range, fill, panels
from relcore.markov.elimination.extended_range import INFINITESIMAL, ONE, ZERO, add_product, div, sub
from relcore.markov.elimination.factors import BACK, ONWARD, Factors, link, store
from relcore.markov.elimination.panels import Panel


def operations(factors: Factors, first: int = 0, last: int | None = None, *_: object) -> float:
    """Estimate the inner steps of eliminating the states ``first:last``."""
    pointers = factors.pattern.pointers[first : None if last is None else last + 1]
    return float(np.square(pointers[1:] - pointers[:-1] + 6.0).sum())


@kernel(steps=lambda factors, start, end, *_: 5 * (end - start))
def set_losses(factors: Factors, start: int, end: int, leak: Floats, shift: complex) -> None:
    """Give each of the states ``start:end`` its rate of leaving its class, less ``shift``."""
    for k in range(start, end):
        net = sub(extended_range.of(leak[k]), shift)
        factors.loss[k], factors.gain[k] = (net, ZERO) if net.real > 0 else (ZERO, sub(ZERO, net))


@kernel(steps=operations, _nrt=False)
def eliminate(
    factors: Factors, first: int, last: int, low: int, high: int, whole: bool, panel: Panel, halt: Mask
) -> bool:
    """Reroute the links of the states ``low:high`` past the states ``first:last``, in place.

    If the two ranges are the same, the states are removed in turn. Otherwise ``first:last`` comes earlier and
    has been removed already. Nothing outside ``low:high`` is written to, so threads can take a range each.

    Args:
        factors: Holds the rates and the losses on entry, and the LU factors on return.
        first: The first state that is bypassed.
        last: One past the last.
        low: The first state whose links change.
        high: One past the last.
        whole: The leak less the shift is the entire diagonal, and not just what the moves leave of it.
        panel: Has room for ``first:last``.
        halt: Its one entry, once set, ends the work.

    Returns:
        False if a pivot is not positive, which means that the shift is above the decay rate. A class with no
        way out is no failure: its last pivot is an infinitesimal, so that its times are in proportion to
        its stationary distribution.
    """
    pointers, ends, later = factors.pattern
    # A literal 0 would have Numba compile a second form of every kernel that it is passed to.
    zero = int(np.int64(0))
    while first < last:
        stop, end = first + 1, int(ends[first])
        while stop < last and ends[stop] == end and pointers[stop] > pointers[stop - 1]:
            stop += 1
        # The panel's columns are the supernode's links from `low` on. The first `reached` are below `high`.
        begin = end - (pointers[first + 1] - pointers[first])
        if first < low:
            begin = fill.find(later, low, begin, end)
        width, held, column = end - begin, zero, zero
        reached = fill.find(later, high, begin, end) - begin if width and later[end - 1] >= high else width
        for k in range(first, stop if first >= low or reached else first):
            if first >= low:
                column = k - first
                if held:
                    panels.add_to_next(factors, panel, held, k, column - 1, width)
                if not _remove(factors, k, whole):
                    return False
            if halt[0]:
                return False
            _pass_losses(factors, k, pointers[k + 1] - width + column, reached - column, whole)
            if width > 1:
                while held == panels.ROWS or not panels.hold(factors, panel, held, k, column, width):
                    panels.add_to_later(factors, panel, held, end, column, reached, width)
                    held = zero
                held += 1
        if held:
            panels.add_to_later(factors, panel, held, end, column, reached, width)
        first = stop
    return True


@kernel(_nrt=False, forceinline=True)
def _remove(factors: Factors, k: int, whole: bool) -> bool:
    """Find the pivot of ``k``, and divide by it all that leaves ``k``."""
    first, stop = factors.pattern.pointers[k], factors.pattern.pointers[k + 1]
    leaving = factors.loss[k]
    if not whole:
        for p in range(first, stop):
            leaving = add_product(leaving, link(factors, ONWARD, p), ONE)
    leaving = sub(leaving, factors.gain[k])
    if leaving.real == 0 and first == stop:
        leaving = INFINITESIMAL
    if leaving.real > 0:
        factors.pivot[k] = leaving
        factors.loss[k], factors.gain[k] = div(factors.loss[k], leaving), div(factors.gain[k], leaving)
        for p in range(first, stop):
            store(factors, ONWARD, p, div(link(factors, ONWARD, p), leaving))
    return leaving.real > 0


@kernel(_nrt=False, forceinline=True)
def _pass_losses(factors: Factors, k: int, first: int, count: int, whole: bool) -> None:
    """Reroute the loss and the gain of the removed state ``k`` along ``count`` links from ``first`` on."""
    pointers, ends, later = factors.pattern
    lost, gained = ZERO if whole else factors.loss[k], factors.gain[k]
    if whole or lost.real != 0 or gained.real != 0:
        for p in range(first, first + count):
            i = later[np.uint64(p + int(ends[k]) - pointers[k + 1])]
            back = link(factors, BACK, p)
            if lost.real != 0:
                factors.loss[i] = add_product(factors.loss[i], back, lost)
            if whole or gained.real != 0:
                returned = link(factors, ONWARD, p) if whole else gained
                factors.gain[i] = add_product(factors.gain[i], back, returned)
