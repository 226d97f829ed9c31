"""Decay rates and quasi-stationary distributions."""

import math
from dataclasses import dataclass

import numpy as np

from relcore.checks import Floats, Mask
from relcore.markov import long_run
from relcore.markov.elimination import extended_range, perron, precise
from relcore.markov.elimination.extended_range import ExtendedArray
from relcore.markov.elimination.ordering import Ordering, find_ordering
from relcore.markov.moves import Indices, Moves
from relcore.markov.threads import haltable


@dataclass(frozen=True)
class _Modes:
    """The slowest mode of each class, as :func:`perron.limit` takes them."""

    spans: Indices
    leak: Floats
    excess: Floats
    own: ExtendedArray
    full: ExtendedArray
    whole: bool  # if so, the rates are minus the chance of surviving a step

    @property
    def slowest(self) -> complex:
        return perron.smallest(self.full)


def decay_rate(moves: Moves, stay: Floats | None, initial: Floats, target: Mask) -> float:
    """Return the decay rate; ``stay`` is the diagonal of a DTMC and None for a CTMC."""
    if not initial[~target].any():
        return math.inf
    ordering = find_ordering(moves, initial, target)
    if ordering.closed().any():
        return 0.0
    if ordering.iterated.any():
        rate = _iterated(moves, initial, target, ordering)[1]
    else:
        modes = _modes(ordering, stay)
        if modes.whole:
            return -extended_range.log(extended_range.sub(extended_range.ZERO, modes.slowest))
        rate = extended_range.to_float(modes.slowest)
    return rate if stay is None else -math.log1p(-rate)


def quasi_stationary(moves: Moves, stay: Floats | None, initial: Floats, target: Mask) -> Floats:
    """Return the limiting distribution given survival."""
    if not initial[~target].any():
        raise ValueError("there is no quasi-stationary distribution: the chain starts inside target")
    ordering = find_ordering(moves, initial, target)
    if ordering.closed().any():
        return long_run.settled(ordering, initial)
    if ordering.iterated.any():
        return _iterated(moves, initial, target, ordering)[0]
    modes = _modes(ordering, stay)
    if modes.whole and modes.slowest == 0:
        raise ValueError("there is no quasi-stationary distribution: target is reached in a bounded time")
    if precise.affordable(ordering, modes.full):
        shares = precise.limit(ordering, moves, stay if modes.whole else None, initial, modes.full)
    else:
        vector = extended_range.from_floats(initial[ordering.states])
        arguments = modes.spans, modes.leak, modes.excess, modes.own, modes.full, modes.whole
        resolved = haltable(
            _entries(ordering),
            perron.limit,
            ordering.factors,
            ordering.inner,
            ordering.outer,
            *arguments,
            vector,
        )
        shares = extended_range.to_floats(vector, extended_range.total(vector)) if resolved else None
    if shares is None:
        raise ValueError("the quasi-stationary distribution cannot be resolved: two modes decay almost alike")
    result = np.zeros(moves.size)
    result[ordering.states] = shares
    return result


def _iterated(moves: Moves, initial: Floats, target: Mask, ordering: Ordering) -> tuple[Floats, float]:
    """Return the distribution and the rate for a chain that cannot be eliminated."""
    from relcore.markov.iterative import slowest_mode

    leak = moves.where(target[moves.target]).outflow()
    result = np.zeros(moves.size)
    result[ordering.states] = slowest_mode(
        moves.among(ordering.states), leak[ordering.states], initial[ordering.states]
    )
    return result, float(result @ leak)


def _modes(ordering: Ordering, stay: Floats | None) -> _Modes:
    edges = (
        ordering.bounds,
        ordering.inner.source.searchsorted(ordering.bounds),
        ordering.outer.source.searchsorted(ordering.bounds),
    )
    spans = np.column_stack([end for edge in edges for end in (edge[:-1], edge[1:])])
    starts = ordering.bounds[:-1]

    # What every state of a class loses adds to its rate exactly, and would only blur the rest.
    bases = np.minimum.reduceat(ordering.leak, starts)
    excess = ordering.leak - np.repeat(bases, np.diff(ordering.bounds))
    highs = np.maximum.reduceat(excess, starts)
    own = haltable(
        _entries(ordering),
        perron.rates,
        ordering.factors,
        ordering.inner,
        spans,
        excess,
        np.zeros(len(starts)),
        highs,
        False,
    )
    modes = _Modes(spans, ordering.leak, excess, own, perron.full_rates(own, bases), False)
    if stay is None or extended_range.to_float(modes.slowest) <= 0.5:
        return modes

    # One minus a rate near 1 would cancel, so find the chance of surviving a step from P itself.
    diagonal = -stay[ordering.states]
    rows = diagonal - ordering.inner.outflow()
    lows, highs = np.minimum.reduceat(rows, starts), np.maximum.reduceat(rows, starts)
    own = haltable(
        _entries(ordering), perron.rates, ordering.factors, ordering.inner, spans, diagonal, lows, highs, True
    )
    return _Modes(spans, diagonal, diagonal, own, own, True)


def _entries(ordering: Ordering) -> int:
    """Return the size of the factors, counted once for each of the ten or so shifts that will be tried."""
    return 10 * (int(ordering.factors.pattern.pointers[-1]) + len(ordering.states))
