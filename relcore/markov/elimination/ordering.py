"""A chain made ready for elimination: its classes in sequence, each in a good order, and its factors."""

from dataclasses import dataclass

import numpy as np

from relcore import compiling
from relcore.checks import Floats, Mask
from relcore.markov.elimination import factors as elimination
from relcore.markov.elimination import fill, graph, gth, schedule, search
from relcore.markov.elimination.extended_range import ExtendedArray
from relcore.markov.elimination.factors import Factors
from relcore.markov.moves import Indices, Moves, totals

# Ordering and solving even a path takes this many inner steps for each move.
_LEAST_STEPS = 120


@dataclass(frozen=True)
class Ordering:
    """The states that can be reached, renumbered so that each class is a range that feeds only later ones."""

    states: Indices  # the original index of each state
    bounds: Indices  # class c is bounds[c]:bounds[c + 1]
    inner: Moves  # within a class
    outer: Moves  # between classes
    leak: Floats  # the rate of leaving the class, the target included
    iterated: Mask  # for each class: too much fill to eliminate
    factors: Factors
    work: float  # the operations of eliminating the other classes

    def closed(self) -> Mask:
        """Return, for each state, whether its class has no way out."""
        return np.repeat(np.maximum.reduceat(self.leak, self.bounds[:-1]) == 0, np.diff(self.bounds))

    def factor(self, leak: Floats, first: int, last: int) -> None:
        """Eliminate the classes ``first:last``, with this rate of leaving them."""
        start, end = int(self.bounds[first]), int(self.bounds[last])
        if start == end:
            return
        if self.factors.pivot[start]:  # new factors are 0 already
            elimination.clear(self.factors, start, end)
        elimination.load(self.factors, self.inner, *self.inner.source.searchsorted([start, end]))
        gth.set_losses(self.factors, start, end, leak, 0j)
        schedule.eliminate(self.factors, start, end)

    def sweep(self, vector: ExtendedArray, first: int, last: int) -> None:
        """Turn what enters the factored classes ``first:last`` into times, in place, and pass it on."""
        bounds = self.bounds[first : last + 1]
        elimination.sweep(self.factors, bounds, self.outer, self.outer.source.searchsorted(bounds), vector)

    def within(self, c: int) -> Moves:
        """Return the moves within class ``c``, with its states numbered from 0."""
        start, end = self.bounds[c : c + 2].tolist()
        run = slice(*self.inner.source.searchsorted([start, end]))
        source, target, rate = self.inner.source[run], self.inner.target[run], self.inner.rate[run]
        # A view, where one will do, may save gigabytes.
        return (
            Moves(end - start, source - start, target - start, rate)
            if start
            else Moves(end, source, target, rate)
        )


def reachable(moves: Moves, initial: Floats) -> Indices:
    """Return the states that the chain can visit, ascending."""
    stop = np.zeros(moves.size, dtype=bool)
    return np.flatnonzero(graph.classes(moves.pointers(), moves.target, np.flatnonzero(initial), stop) >= 0)


def find_ordering(moves: Moves, initial: Floats, stop: Mask) -> Ordering:
    """Order the elimination of the states visited before ``stop``; there must be at least one."""
    compiling.expect(_LEAST_STEPS * len(moves.rate))
    pointers = moves.pointers()
    label = graph.classes(pointers, moves.target, np.flatnonzero((initial > 0) & ~stop), stop)
    states = np.argsort(label, kind="stable")[np.count_nonzero(label < 0) :]
    classes = label[states]
    bounds = classes.searchsorted(np.arange(classes[-1] + 2))

    links = graph.undirected(moves, label)
    plan, iterated = search.cheapest_order(links, states, label, bounds)
    states, work = plan.order, float(plan.counts @ plan.counts)
    factors = elimination.allocate(fill.pattern(links, plan))
    del links, plan

    if len(iterated) == 1 and np.array_equal(states, np.arange(moves.size)):
        # One class in the given order needs no copy of its moves, which may take gigabytes.
        none = Moves(moves.size, moves.source[:0], moves.target[:0], moves.rate[:0])
        return Ordering(states, bounds, moves, none, np.zeros(moves.size), iterated, factors, work)
    place = fill.places(states, moves.size)
    inner, outer = (graph.renumber(moves, pointers, states, place, label, within) for within in (True, False))
    compact = label.astype(np.int32)
    leaving = np.flatnonzero(compact[moves.source] != compact[moves.target])
    leak = totals(moves.source[leaving], moves.rate[leaving], moves.size)[states]
    return Ordering(states, bounds, inner, outer, leak, iterated, factors, work)
