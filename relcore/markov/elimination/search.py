"""The search for a cheap order of elimination, and the budget past which a class is left to iteration."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from relcore.checks import Floats, Mask
from relcore.markov.elimination import fill, orders
from relcore.markov.elimination.fill import Plan
from relcore.markov.elimination.graph import Compact, Graph
from relcore.markov.moves import Indices, totals
from relcore.markov.threads import haltable

# A state with c links to later states stores c entries and costs c * c operations.
MAX_FILL = 30_000_000
MAX_WORK = 1.2e10
# Iteration is at its worst on plane grids, so a class that costs no more than one, _PLANE * n ** 1.5, may
# take up to four times the fill if these bytes suffice. A link takes 24, and the zeros beside it a few more.
_PLANE, _MEMORY, _LINK_BYTES = 100, 3.7e9, 27
# Below this much work per move, a better order would cost more to find than it saves: any, and the dearest.
_CHEAP_WORK, _FAIR_WORK = 300, 20_000
# A class that fills in this much in breadth-first order has no small separators, unless it is a large plane
# grid, which dissection will show. Minimum degree is slow on such a graph, and could not save it.
_HOPELESS_FILL = 200_000_000
# Up to this size, any order will do.
_SMALL_CHAIN = 100


class _Candidate(NamedTuple):
    order: Indices
    parent: Compact
    least_fill: Floats  # a lower bound for each class


def cheapest_order(links: Graph, states: Indices, label: Indices, bounds: Indices) -> tuple[Plan, Mask]:
    """Return the best order found, and the classes left to iteration.

    ``label`` is the class of every state of the chain. Both ``states`` and the result are sorted by it,
    with class c at ``bounds[c]:bounds[c + 1]``.
    """
    if len(states) <= _SMALL_CHAIN:
        parent, _ = fill.tree(links, states, bounds, np.full(len(bounds) - 1, np.inf))
        return fill.plan(links, states, parent, np.ones(len(states), bool)), np.zeros(len(bounds) - 1, bool)
    search = _Search(links, states, label, bounds)
    moves = len(links.neighbours) / 2
    # Hubs go last. They would hide the structure of the rest, and make minimum degree quadratic.
    degree = np.diff(links.pointers)[states]
    ordinary = degree <= max(10 * degree.mean(), 100)

    postponed = []
    for method in (None, orders.breadth_first):
        candidate = search.candidate(method, ordinary)
        if search.least_work(candidate).sum() > _CHEAP_WORK * moves:
            postponed.append(candidate)
            continue
        search.consider(candidate)
        if search.work.sum() <= _CHEAP_WORK * moves:
            return search.result()

    hopeful = candidate.least_fill <= _HOPELESS_FILL
    if (chosen := ordinary & (candidate.least_fill <= search.hopeless_fill)[search.classes]).any():
        search.consider(search.candidate(partial(haltable, len(states), orders.dissection), chosen))
    for candidate in postponed:
        search.consider(candidate)
    dear = search.iterated()[hopeful].any() or search.work[hopeful].sum() > _FAIR_WORK * moves
    if dear and (chosen := ordinary & hopeful[search.classes]).any():
        search.consider(search.candidate(partial(_minimum_degree, len(states)), chosen))
    return search.result()


def _minimum_degree(entries: int, links: Graph, states: Indices) -> Indices:
    # SuperLU cannot be halted, but it can be left to finish alone.
    return haltable(entries, lambda _: orders.minimum_degree(links, states))


class _Search:
    """The best order so far for each class, with its fill and work; both are infinite until there is one."""

    def __init__(self, links: Graph, states: Indices, label: Indices, bounds: Indices) -> None:
        self._links, self._states, self._label = links, states, label
        self.classes, self._best = label[states], self._unplanned()
        self._bounds, self.sizes = bounds, np.diff(bounds).astype(float)
        self.work, self._fill = np.full(len(self.sizes), np.inf), np.full(len(self.sizes), np.inf)
        spare = _MEMORY - 28 * len(links.neighbours) - 200 * len(states)
        self._plane_fill = int(np.clip(spare / _LINK_BYTES, MAX_FILL, 4 * MAX_FILL))
        self._plane_work = _PLANE * self.sizes**1.5
        # With more links than this a class takes too much memory or, however they are spread, too much work.
        most_work = np.maximum(self._plane_work, MAX_WORK)
        self._affordable_fill = np.minimum(self._plane_fill, np.sqrt(most_work * self.sizes))
        self.hopeless_fill = np.maximum(_HOPELESS_FILL, 2 * self.sizes**1.5)

    def candidate(self, method: Callable[[Graph, Indices], Indices] | None, chosen: Mask) -> _Candidate:
        """Return the given order, or one with the ``chosen`` states first as ``method`` sorts them."""
        order = self._states
        if method is not None:
            order = np.concatenate([method(self._links, order[chosen]), order[~chosen]])
            if len(self.sizes) > 1:
                order = order[np.argsort(self._label[order], kind="stable")]
        enough = self.hopeless_fill if method is orders.breadth_first else self._affordable_fill
        return _Candidate(order, *fill.tree(self._links, order, self._bounds, enough))

    def least_work(self, candidate: _Candidate) -> Floats:
        """Return a lower bound for each class: the work if the fill were evenly spread."""
        return candidate.least_fill**2 / self.sizes

    def consider(self, candidate: _Candidate) -> None:
        """Count a candidate's fill where it may be an improvement, and adopt it where it is."""
        least = self.least_work(candidate)
        allowed = np.where(least <= self._plane_work, self._plane_fill, MAX_FILL)
        wanted = (candidate.least_fill <= np.minimum(allowed, self._affordable_fill)) & (least < self.work)
        if not wanted.any():
            return
        plan = fill.plan(self._links, candidate.order, candidate.parent, wanted[self.classes])
        counts = plan.counts.astype(float)
        work, links = self._by_class(counts**2), self._by_class(counts)
        better = wanted & (links <= allowed) & (work < self.work)
        self._best = self._mixed(better, plan, self._best)
        self.work[better], self._fill[better] = work[better], links[better]

    def iterated(self) -> Mask:
        """Return the classes that are left when the budget has been spent on the cheapest."""
        rank = np.argsort(self.work)
        work, fill = self.work[rank].cumsum(), self._fill[rank].cumsum()
        plane = (work <= self._plane_work[rank].cumsum()) & (fill <= self._plane_fill)
        iterated = np.empty(len(rank), dtype=bool)
        iterated[rank] = ((work > MAX_WORK) | (fill > MAX_FILL)) & ~plane
        return iterated

    def result(self) -> tuple[Plan, Mask]:
        """Return the plan and the iterated classes. These keep the given order, and have no links."""
        iterated = self.iterated()
        return self._mixed(iterated, self._unplanned(), self._best), iterated

    def _unplanned(self) -> Plan:
        n = len(self._states)
        return Plan(self._states, np.arange(n, dtype=np.uint32), np.zeros(n, dtype=np.int64))

    def _mixed(self, chosen: Mask, plan: Plan, other: Plan) -> Plan:
        """Return ``plan`` in the ``chosen`` classes, and ``other`` in the rest."""
        if chosen.all() or not chosen.any():
            return plan if chosen[0] else other
        taken = chosen[self.classes]
        return Plan(
            np.where(taken, plan.order, other.order),
            np.where(taken, plan.parent, other.parent),
            np.where(taken, plan.counts, other.counts),
        )

    def _by_class(self, values: Floats) -> Floats:
        return totals(self.classes, values, len(self.sizes))
