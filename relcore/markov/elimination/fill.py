"""The links that an elimination will add, found from the graph alone.

When its turn comes, a state passes its links on to its *parent*, the first later state that it is linked to.
The parents form the elimination tree, in which a root is its own parent.
"""

from typing import NamedTuple

import numpy as np

from relcore.checks import Floats, Mask
from relcore.compiling import kernel
from relcore.markov.elimination.graph import Compact, Graph
from relcore.markov.moves import Indices

# A supernode may store one zero for every _PADDING links. A zero costs as much as _ZERO_COST additions.
_PADDING, _ZERO_COST = 5, 8


class Plan(NamedTuple):
    """An order of elimination in which each subtree is one run. States are numbered by their place in it."""

    order: Indices
    parent: Compact
    counts: Indices  # of each state's links to later ones


class Pattern(NamedTuple):
    """State ``k`` has the links ``pointers[k]:pointers[k + 1]``, to the last of ``later[: ends[k]]``.

    Consecutive states with much the same links form a *supernode*, and share one ascending list. Each is
    linked to all that follow it there, if only at the rate 0.
    """

    pointers: Indices
    ends: Compact
    later: Compact


@kernel
def places(order: Indices, size: int) -> Compact:
    """Return the place in ``order`` of each of ``size`` states; 0 for those that it leaves out."""
    place = np.zeros(size, np.uint32)
    for k in range(len(order)):
        place[order[k]] = k
    return place


@kernel
def tree(graph: Graph, order: Indices, bounds: Indices, enough: Floats) -> tuple[Compact, Floats]:
    """Return the elimination tree of an order, and a lower bound on the fill of each class.

    Liu's algorithm finds the parents by following and shortening paths to the roots so far. A link to a
    later state is inherited by every ancestor below that state, so the path from its earliest neighbour
    bounds the fill. A class is left unfinished once its bound is past ``enough``.
    """
    n, place = len(order), places(order, len(graph.pointers) - 1)
    parent, above, earliest = np.empty(n, np.uint32), np.empty(n, np.uint32), np.empty(n, np.uint32)
    depth, least = np.zeros(n, np.uint32), np.zeros(len(enough))
    for k in range(n):
        parent[k] = above[k] = k
    for c in range(len(enough)):
        start = done = bounds[c]
        while done < bounds[c + 1] and least[c] <= enough[c]:
            end = min(done + 4096 + (done - start) // 3, bounds[c + 1])
            for k in range(done, end):
                here = lowest = np.uint32(k)
                for p in range(graph.pointers[order[k]], graph.pointers[order[k] + 1]):
                    other = place[graph.neighbours[p]]
                    lowest = min(lowest, other)
                    while other < here:
                        step, above[other] = above[other], here
                        if step == other:
                            parent[other] = step = here
                        other = step
                earliest[k] = lowest
            for k in range(end - 1, start - 1, -1):
                depth[k] = 0 if parent[k] == k else depth[parent[k]] + 1
            links = np.int64(0)
            for k in range(start, end):
                links += np.int64(depth[earliest[k]]) - np.int64(depth[k])
            least[c], done = links, end
    return parent, least


@kernel
def plan(graph: Graph, order: Indices, parent: Compact, wanted: Mask) -> Plan:
    """Rearrange an order by its tree, which changes no link, and count the links of the ``wanted`` classes.

    That mask has an entry for each place in the order.

    The states linked to a later state ``i`` lie on the paths from its neighbours up to ``i``. So put 1 on
    each neighbour, and -1 where its path joins the one before, or on ``i`` if it is the first. The sum over a
    state's subtree is then its count (Gilbert, Ng and Peyton). That takes about linear time.
    """
    order, parent = _postorder(order, parent)
    n, place = len(order), places(order, len(graph.pointers) - 1)
    counts, previous, above = np.zeros(n, np.int64), np.empty(n, np.uint32), np.empty(n, np.uint32)
    for k in range(n):
        previous[k] = above[k] = k
    for k in range(n):
        if not wanted[k]:
            continue
        for p in range(graph.pointers[order[k]], graph.pointers[order[k] + 1]):
            i = place[graph.neighbours[p]]
            if i > k:
                join, previous[i] = previous[i], k
                while above[join] != join:
                    above[join] = above[above[join]]
                    join = above[join]
                counts[k] += 1
                counts[join] -= 1
        above[k] = parent[k]
        if parent[k] != k:
            counts[parent[k]] += counts[k]
    return Plan(order, parent, counts)


@kernel
def _postorder(order: Indices, parent: Compact) -> tuple[Indices, Compact]:
    """Return the order in which each subtree is one run, and the tree in its numbering."""
    n = len(parent)
    size, free, place = np.ones(n, np.int64), np.empty(n, np.int64), np.empty(n, np.uint32)
    for k in range(n):
        if parent[k] != k:
            size[parent[k]] += size[k]
    top, arranged, above = n, np.empty(n, np.int64), np.empty(n, np.uint32)
    for k in range(n - 1, -1, -1):
        if parent[k] == k:
            free[k] = top - 1
            top -= size[k]
        else:
            free[k] = free[parent[k]] - 1
            free[parent[k]] -= size[k]
        place[k] = free[k]
        arranged[place[k]], above[place[k]] = order[k], place[parent[k]]
    return arranged, above


@kernel
def _supernodes(parent: Compact, counts: Indices) -> Compact:
    """Return, for each state, the last of its supernode.

    A supernode takes in the one before it, if that passes its links on to it, and if the zeros that this adds
    cost less than passing them on would.
    """
    n = len(parent)
    first, links = np.empty(n, np.int64), np.empty(n, np.int64)
    for k in range(n):
        first[k], links[k] = k, counts[k]
        while first[k] and first[k] <= parent[first[k] - 1] <= k:
            child = first[k] - 1
            added = (first[k] - first[child]) * (k - child + counts[k] - counts[child])
            height, true = k + 1 - first[child], links[k] + links[child]
            zeros = height * counts[k] + height * (height - 1) // 2 - true
            if added and (_ZERO_COST * added > counts[child] ** 2 or _PADDING * zeros > true):
                break
            first[k], links[k] = first[child], true
    last, end = np.empty(n, np.uint32), n - 1
    for k in range(n - 1, -1, -1):
        end = k if k < first[end] else end
        last[k] = end
    return last


@kernel(steps=lambda graph, plan: 2 * len(graph.neighbours) + 20 * len(plan.order) + plan.counts.sum())
def pattern(graph: Graph, plan: Plan) -> Pattern:
    """List the links of a plan. A state that is a tree by itself gets none, whatever its neighbours."""
    order, parent, counts = plan
    n, place, last = len(order), places(order, len(graph.pointers) - 1), _supernodes(parent, counts)
    pointers, ends, cursor = np.zeros(n + 1, np.int64), np.empty(n, np.uint32), np.empty(n, np.uint32)
    end = 0
    for k in range(n):
        count = int(last[k]) - k + counts[last[k]]
        pointers[k + 1] = pointers[k] + count
        if k == 0 or last[k - 1] != last[k]:
            cursor[last[k]] = end
            end += count
        ends[k] = end
    later, visited = np.empty(end, np.uint32), np.zeros(n, np.uint32)
    for k in range(1, n):
        if parent[k - 1] == k - 1:  # k begins a tree, so no earlier state is linked to it
            continue
        if last[k - 1] == last[k]:
            later[cursor[last[k]]] = k
            cursor[last[k]] += 1
        for p in range(graph.pointers[order[k]], graph.pointers[order[k] + 1]):
            below = last[place[graph.neighbours[p]]]
            while below < k and visited[below] != k:
                later[cursor[below]] = visited[below] = k
                cursor[below] += 1
                below = last[parent[below]]
    return Pattern(pointers, ends, later)


@kernel(forceinline=True, _nrt=False)
def find(later: Compact, state: int, low: int, high: int) -> int:
    """Return the first place in ``later[low:high]`` with this state or a later one; ``high`` if none has."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if later[np.uint64(middle)] < state else (low, middle)
    return low
