"""Dense panels, which let an elimination in extended range do nearly all of its arithmetic in doubles.

Removing state ``k`` adds ``back[k, i] * onward[k, j]`` to the rate from ``i`` to ``j``. The states of a
supernode are held as the rows of one dense panel, and their additions are summed before they are made. Each
column of a panel has a unit of its own. Every entry lies within ``2**±500`` of that, so no product can
underflow, and the sums are as accurate as in extended range.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore.checks import Floats
from relcore.compiling import kernel
from relcore.markov.elimination import extended_range, fill
from relcore.markov.elimination.extended_range import LARGE, SMALL, STEP
from relcore.markov.elimination.factors import Factors, link, store
from relcore.markov.elimination.graph import Compact
from relcore.markov.moves import Indices

ROWS = 128
# One pass over the rows serves this many states, and takes this many columns, which stay in the cache.
_GROUP, _TILE = 4, 512
# Long rows are summed in whole blocks of this many entries, which is what the processor's vector loop takes.
_BLOCK = 16
# A unit's mantissa is 1, or this much more or less, so that it lies within 2**84 of any mantissa.
_THIRD = 2.0**167
_UNSET = -(2**29)

# For kernels that allocate nothing and are called for every state: counting references would slow them.
_inner = kernel(_nrt=False, forceinline=True)


class Panel(NamedTuple):
    """Work space. A first axis of length 2 is the side, as in :class:`Factors`."""

    rows: Floats  # (2, ROWS, columns)
    units: Floats  # (2, columns): the mantissa of each column's unit
    exponents: NDArray[np.int32]  # and its exponent, which is _UNSET while the column holds only zeros
    sums: Floats  # (2, _GROUP, columns)
    places: Compact  # of the columns' states, in the list of the state that is being added to


@kernel(steps=lambda pointers, start, end: end - start)
def allocate(pointers: Indices, start: int, end: int) -> Panel:
    """Return a panel with room for any supernode of the states ``start:end``."""
    width = 0
    for k in range(start, end):
        width = max(width, pointers[k + 1] - pointers[k])
    room = (width // _BLOCK + 2) * _BLOCK
    return Panel(
        np.zeros((2, min(ROWS, end - start) + _GROUP, room)),
        np.empty((2, room)),
        np.empty((2, room), np.int32),
        np.zeros((2, _GROUP, room)),
        np.empty(room, np.uint32),
    )


@_inner
def hold(factors: Factors, panel: Panel, row: int, k: int, column: int, width: int) -> bool:
    """Copy the links of ``k`` that are in ``column:width`` to a row. Return False if they do not fit.

    A column's unit is near its first entry, so row 0 always fits.
    """
    misfits, offset = 0, factors.pattern.pointers[k + 1] - width
    rows, units, exponents = panel.rows, panel.units, panel.exponents
    for side in range(2):
        for j in range(np.uint64(column), np.uint64(width)):
            p = np.uint64(offset + np.int64(j))
            mantissa, exponent = factors.mantissas[side, p], factors.exponents[side, p]
            unit, own = units[side, j], exponents[side, j]
            if (row == 0) | (own == _UNSET):
                unit = _THIRD if mantissa > _THIRD**0.5 else 1 / _THIRD if mantissa < _THIRD**-0.5 else 1.0
                own = exponent if mantissa != 0 else np.int32(_UNSET)
            gap = np.int32(exponent - own)
            entry = mantissa / unit * (STEP if gap > 0 else 1 / STEP if gap < 0 else 1.0)
            rows[side, row, j], units[side, j], exponents[side, j] = entry, unit, own
            misfits += (mantissa != 0) & ((abs(gap) > 1) | (entry <= 1 / STEP) | (entry >= STEP))
    return misfits == 0


@_inner
def add_to_next(factors: Factors, panel: Panel, held: int, k: int, column: int, width: int) -> None:
    """Reroute, through the ``held`` rows, the links of the supernode's state ``k``, in ``column``."""
    i = held % _GROUP
    if held == 1:
        for j in range(np.uint64(column + 1), np.uint64(width)):
            panel.places[j] = int(factors.pattern.ends[k]) - width + np.int64(j)
    for side in range(2):
        # The rows that were held before this group of states are summed for all of them at once.
        if i == 0:
            _combine_group(panel, side, held, column, column + 1, width)
        else:
            _combine(panel, side, i, held - i, held, column, column + 1, width)
        _scatter(factors, panel, side, i, k, column, column + 1, width)


@kernel(_nrt=False)
def add_to_later(
    factors: Factors, panel: Panel, held: int, end: int, first: int, last: int, width: int
) -> None:
    """Reroute, through the ``held`` rows, the links of the states in the columns ``first:last``.

    The columns are the last ``width`` states of ``later[:end]``.
    """
    _, ends, later = factors.pattern
    states, last = later[end - width :], min(last, width - 1)
    while first < last:
        # The states of one supernode have their links in the same places.
        stop = first + 1
        while stop < last and ends[states[stop]] == ends[states[first]]:
            stop += 1
        _locate(factors, panel.places, states, first, width)
        for side in range(2):
            for low in range(first + 1, width, _TILE):
                high = min(low + _TILE, width)
                for column in range(first, min(stop, high - 1)):
                    i, beyond = (column - first) % _GROUP, max(column + 1, low)
                    if stop == first + 1:
                        _combine(panel, side, i, i, held, column, beyond, high)
                    elif i == 0:
                        _combine_group(panel, side, held, column, beyond, high)
                    _scatter(factors, panel, side, i, int(np.int64(states[column])), column, beyond, high)
        first = stop


@_inner
def _span(low: int, high: int) -> tuple[np.uint64, np.uint64]:
    """Return a range of columns, rounded out to whole blocks if it is long."""
    if high - low > _BLOCK // 2:
        low -= low % (_BLOCK // 2)
        high += (low - high) % _BLOCK
    return np.uint64(low), np.uint64(high)


@_inner
def _combine(
    panel: Panel, side: int, i: int, first: int, held: int, column: int, low: int, high: int
) -> None:
    """Add the rows ``first:held`` of one side to the sums in place ``i``; row 0 starts them afresh.

    The rows are weighted by the other side's entries in ``column``, and only the columns ``low:high`` count.
    """
    rows, sums = panel.rows, panel.sums
    other, (start, stop) = 1 - side, _span(low, high)
    # Four rows at a time, because storing a sum costs more than adding to it.
    for r in range(first, held, 4):
        u, v, w, x = _weights(rows, other, r, held, column)
        for j in range(start, stop):
            a, b, c, d = rows[side, r, j], rows[side, r + 1, j], rows[side, r + 2, j], rows[side, r + 3, j]
            sums[side, i, j] = (sums[side, i, j] if r else 0.0) + ((u * a + v * b) + (w * c + x * d))


@kernel(_nrt=False)
def _combine_group(panel: Panel, side: int, held: int, column: int, low: int, high: int) -> None:
    """Do as :func:`_combine` for a group from ``column`` on, and with all the rows."""
    rows, sums = panel.rows, panel.sums
    other, (start, stop) = 1 - side, _span(low, high)
    for i in range(_GROUP):
        for j in range(start, stop):
            sums[side, i, j] = 0.0
    for r in range(0, held, 4):
        u, v = _weights(rows, other, r, held, column), _weights(rows, other, r, held, column + 1)
        w, x = _weights(rows, other, r, held, column + 2), _weights(rows, other, r, held, column + 3)
        for j in range(start, stop):
            a, b, c, d = rows[side, r, j], rows[side, r + 1, j], rows[side, r + 2, j], rows[side, r + 3, j]
            sums[side, 0, j] += (u[0] * a + u[1] * b) + (u[2] * c + u[3] * d)
            sums[side, 1, j] += (v[0] * a + v[1] * b) + (v[2] * c + v[3] * d)
            sums[side, 2, j] += (w[0] * a + w[1] * b) + (w[2] * c + w[3] * d)
            sums[side, 3, j] += (x[0] * a + x[1] * b) + (x[2] * c + x[3] * d)


@_inner
def _weights(rows: Floats, side: int, r: int, held: int, column: int) -> tuple[float, float, float, float]:
    """Return a column's entries in the four rows from ``r``; 0 in those that are not held."""
    u, v = rows[side, r, column], rows[side, r + 1, column]
    w, x = rows[side, r + 2, column], rows[side, r + 3, column]
    return u, v if r + 1 < held else 0.0, w if r + 2 < held else 0.0, x if r + 3 < held else 0.0


@_inner
def _locate(factors: Factors, places: Compact, states: Compact, column: int, width: int) -> None:
    """Find the states beyond ``column`` in the list of the state in it."""
    pointers, ends, later = factors.pattern
    k = int(states[column])
    end = int(ends[k])
    place = end - (pointers[k + 1] - pointers[k])
    for j in range(np.uint64(column + 1), np.uint64(width)):
        if later[np.uint64(place)] != states[j]:
            place = fill.find(later, int(states[j]), place + 1, end)
        places[j] = place
        place += 1


@_inner
def _scatter(
    factors: Factors, panel: Panel, side: int, i: int, k: int, column: int, low: int, high: int
) -> None:
    """Add the sums in place ``i`` and the columns ``low:high`` to the links of ``k``, in ``column``."""
    offset = factors.pattern.pointers[k + 1] - int(factors.pattern.ends[k])
    weight, level = panel.units[1 - side, column], int(panel.exponents[1 - side, column])
    for j in range(np.uint64(low), np.uint64(high)):
        count = panel.sums[side, i, j]
        if count == 0:
            continue
        p = offset + int(panel.places[j])
        unit, exponent = weight * panel.units[side, j], level + int(panel.exponents[side, j])
        gap = exponent - int(factors.exponents[side, np.uint64(p)])
        # Beside a total in this range, whatever underflowed is negligible. An overflow or a NaN is not in it.
        total = factors.mantissas[side, np.uint64(p)] + extended_range.shifted(count * unit, gap)
        if SMALL <= total < LARGE:
            factors.mantissas[side, np.uint64(p)] = total
        else:
            added = extended_range.mul(extended_range.of(count), extended_range.make(unit, float(exponent)))
            store(factors, side, p, extended_range.add(link(factors, side, p), added))
