"""A chain as a graph: its communicating classes, and each state's neighbours."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore.checks import Mask
from relcore.compiling import kernel
from relcore.markov.moves import Indices, Moves

# Half the size of Indices, and with no sign for compiled code to check.
Compact = NDArray[np.uint32]
_FITS_CACHE = 10_000


class Graph(NamedTuple):
    """The neighbours of each state, either way, at ``pointers[i]:pointers[i + 1]``. One may appear twice."""

    pointers: Compact
    neighbours: Compact


def classes(pointers: Indices, target: Indices, roots: Indices, stop: Mask) -> Indices:
    """Number the communicating classes that ``roots`` lead to before ``stop``; other states get -1.

    Every move stays in its class or goes to a higher number.
    """
    if len(roots) and len(stop) > _FITS_CACHE:
        label = _one_class(pointers, target, roots[0], stop)
        if (label[roots] == 0).all():
            return label
    return _tarjan(pointers, target, roots, stop)


@kernel(steps=lambda pointers, target, *_: 10 * len(target) + 10 * len(pointers))
def _one_class(pointers: Indices, target: Indices, root: int, stop: Mask) -> Indices:
    """Label with 0 the states that ``root`` leads to, if all of them lead back; else none.

    Two breadth-first searches read the moves more or less in sequence, which a depth-first one does not.
    """
    n = len(stop)
    seen, queue, ends = stop.copy(), np.empty(n + 1, np.uint32), np.zeros(n + 2, np.uint32)
    queue[0], seen[root], k, reached = root, True, np.uint64(0), np.uint64(1)
    while k < reached:
        for p in range(np.uint64(pointers[queue[k]]), np.uint64(pointers[queue[k] + 1])):
            queue[reached] = other = np.uint32(target[p])
            reached += np.uint64(not seen[other])
            seen[other] = True
            ends[other + 2] += 1
        k += np.uint64(1)
    # The moves are turned round, so that those into `state` are at `ends[state]:ends[state + 1]`.
    for state in range(n):
        ends[state + 2] += ends[state + 1]
    source, label = np.empty(ends[n + 1], np.uint32), np.full(n, -1)
    for state in range(n):
        if seen[state] and not stop[state]:
            label[state] = 0
            for p in range(np.uint64(pointers[state]), np.uint64(pointers[state + 1])):
                other = np.uint32(target[p] + 1)
                source[ends[other]] = state
                ends[other] += 1
    seen[root], k, returned = False, np.uint64(0), np.uint64(1)
    while k < returned:
        for p in range(ends[queue[k]], ends[queue[k] + 1]):
            queue[returned] = other = source[p]
            returned += np.uint64(seen[other])
            seen[other] = False
        k += np.uint64(1)
    if returned < reached:
        label[:] = -1
    return label


@kernel
def _tarjan(pointers: Indices, target: Indices, roots: Indices, stop: Mask) -> Indices:
    """Label the classes by Tarjan's search, in an order that SciPy's own does not promise."""
    n = len(pointers) - 1
    work = np.zeros((6, n), np.uint32)
    label, seen, low, followed, path, waiting = work[0], work[1], work[2], work[3], work[4], work[5]
    # A state that is done with counts as seen last of all, so that a move to it lowers nothing.
    done = n + 1
    for state in range(n):
        seen[state] = done if stop[state] else 0
    clock = found = pending = 0
    for root in roots:
        depth = -1 if seen[root] else 0
        path[0] = root
        while depth >= 0:
            state = path[depth]
            if not seen[state]:
                clock += 1
                seen[state] = low[state] = clock
                followed[state] = pointers[state]
                waiting[pending] = state
                pending += 1
            p, end, lowest = int(followed[state]), pointers[state + 1], low[state]
            while p < end and seen[target[p]]:
                lowest = min(lowest, seen[target[p]])
                p += 1
            low[state] = lowest
            if p < end:
                followed[state] = p + 1
                depth += 1
                path[depth] = target[p]
                continue
            depth -= 1
            if lowest < seen[state]:
                low[path[depth]] = min(low[path[depth]], lowest)
                continue
            found += 1
            while not label[state]:
                pending -= 1
                label[waiting[pending]], seen[waiting[pending]] = found, done
    result = np.empty(n, np.int64)
    for state in range(n):
        result[state] = found - int(label[state]) if label[state] else -1
    return result


@kernel
def renumber(
    moves: Moves, pointers: Indices, states: Indices, place: Compact, label: Indices, within: bool
) -> Moves:
    """Return the moves within classes, or else between them, with each state numbered by its ``place``."""
    count = 0
    for p in range(len(moves.rate)):
        here, there = label[moves.source[p]], label[moves.target[p]]
        count += 1 if min(here, there) >= 0 and (here == there) == within else 0
    source, target, rate = np.empty(count, np.int64), np.empty(count, np.int64), np.empty(count)
    count = 0
    for k in range(len(states) if len(rate) else 0):
        for p in range(pointers[states[k]], pointers[states[k] + 1]):
            there = label[moves.target[p]]
            if there >= 0 and (label[states[k]] == there) == within:
                source[count], target[count], rate[count] = k, place[moves.target[p]], moves.rate[p]
                count += 1
    return Moves(len(states), source, target, rate)


@kernel(steps=lambda moves, _: 12 * len(moves.rate) + 2 * moves.size)
def undirected(moves: Moves, label: Indices) -> Graph:
    """Return the graph of the moves within classes."""
    ends = np.zeros(moves.size + 1, np.uint32)
    for p in range(len(moves.rate)):
        i, j = np.uint32(moves.source[p]), np.uint32(moves.target[p])
        if label[i] == label[j] and label[i] >= 0:
            ends[i] += 1
            ends[j] += 1
    for state in range(moves.size):
        ends[state + 1] += ends[state]
    neighbours = np.empty(ends[-1], np.uint32)
    for p in range(len(moves.rate) - 1, -1, -1):
        i, j = np.uint32(moves.source[p]), np.uint32(moves.target[p])
        if label[i] == label[j] and label[i] >= 0:
            ends[i] -= 1
            ends[j] -= 1
            neighbours[ends[i]], neighbours[ends[j]] = j, i
    return Graph(ends, neighbours)
