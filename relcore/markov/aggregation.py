"""Gauss-Seidel sweeps and multilevel aggregation: the two steps of the iteration for a stationary vector.

A sweep balances each state against its neighbours. It cannot see how probability is split between groups of
states that are barely connected. Aggregation can, since it balances the groups themselves.
"""

from typing import NamedTuple

import numpy as np

from relcore.checks import Floats
from relcore.compiling import kernel
from relcore.markov.elimination import extended_range
from relcore.markov.elimination.graph import Compact
from relcore.markov.elimination.ordering import find_ordering
from relcore.markov.moves import Moves

# Shares are kept summing to TOTAL and above FLOOR, so that flows and ratios stay in range.
TOTAL, FLOOR = 1e100, 1e-200
_COARSEST = 300
# Flows this close are tied, so that rounding does not keep changing the groups of a symmetric chain.
_TIE = 1.001


class Inflows(NamedTuple):
    """An irreducible chain by columns: the moves into state ``i`` are at ``pointers[i]:pointers[i + 1]``."""

    pointers: Compact
    source: Compact
    rate: Floats
    stay: Floats  # the mean time of a visit


@kernel
def by_target(size: int, parts: tuple[Moves, Moves], unit: float) -> Inflows:
    """Return the moves of both parts, with their rates divided by ``unit``."""
    pointers, outflow = np.zeros(size + 1, np.uint32), np.zeros(size)
    for moves in parts:
        for target in moves.target:
            pointers[np.uint32(target + 1)] += 1
    for state in range(size):
        pointers[state + 1] += pointers[state]
    ends, source, rate = pointers.copy(), np.empty(pointers[size], np.uint32), np.empty(pointers[size])
    for moves in parts:
        for p in range(len(moves.rate)):
            i, j = np.uint32(moves.source[p]), np.uint32(moves.target[p])
            scaled, end = moves.rate[p] / unit, ends[j]
            source[end], rate[end], ends[j] = i, scaled, end + 1
            outflow[i] += scaled
    return Inflows(pointers, source, rate, 1 / outflow)


@kernel(inline="always")
def _inflow(pointers: Compact, source: Compact, rate: Floats, shares: Floats, state: np.uint64) -> float:
    inflow, p, end = 0.0, np.uint64(pointers[state]), np.uint64(pointers[state + np.uint64(1)])
    while p < end:
        inflow += shares[source[p]] * rate[p]
        p += np.uint64(1)
    return inflow


@kernel(_nrt=False)
def sweep(chain: Inflows, shares: Floats, backward: bool) -> None:
    """Set each share in turn to its inflow over its rate of leaving (Gauss-Seidel), in place."""
    pointers, source, rate, stay = chain
    n = len(shares)
    for k in range(n):
        state = np.uint64(n - 1 - k if backward else k)
        # The next state may be waiting for this share, so the test must not hold it up.
        shares[state] = share = _inflow(pointers, source, rate, shares, state) * stay[state]
        if not FLOOR < share < 1e100 * TOTAL:
            shares[state] = FLOOR if share < 1 else 1e100 * TOTAL


@kernel
def first_guess(chain: Inflows) -> Floats:
    """Return the shares that state 0 alone would feed, if the chain made only its moves to later states.

    Where the states are numbered outwards from a likely one, that gives the rare ones nearly their order of
    magnitude, which sweeps from equal shares are slow to reach. All stay far above the floor, so that a
    likely part beyond a deep valley is still noticed.
    """
    pointers, source, rate, stay = chain
    shares = np.zeros(len(stay))
    shares[0] = TOTAL
    for state in range(1, len(shares)):
        share = _inflow(pointers, source, rate, shares, np.uint64(state)) * stay[state]
        shares[state] = min(max(share, 1e100 * FLOOR), 1e50 * TOTAL)
    return shares


@kernel
def balancing(chain: Inflows, shares: Floats) -> Floats:
    """Return, for each state, the share at which its outflow would match the inflow from ``shares``."""
    pointers, source, rate, stay = chain
    result = np.empty(len(shares))
    for state in range(len(shares)):
        result[state] = _inflow(pointers, source, rate, shares, np.uint64(state)) * stay[state]
    return result


def tidy(shares: Floats) -> Floats:
    """Return the shares scaled to TOTAL, and none below FLOOR."""
    scaled = shares * (TOTAL / shares.sum())
    return np.maximum(scaled, FLOOR, out=scaled)


def smooth(chain: Inflows, shares: Floats) -> Floats:
    """Return the shares after a few sweeps in each direction."""
    shares = shares.copy()
    for backward in (False, True) * 3:
        sweep(chain, shares, backward)
    return tidy(shares)


def rebalance(chain: Inflows, shares: Floats) -> Floats:
    """Return the shares after a correction by multilevel aggregation. The true shares are left as they are.

    Each state joins the neighbour with which it has its largest flow, so a weak link is inside a group only
    once all on one side of it is one state. The groups form a chain in which the rate from ``I`` to ``J`` is
    the flow between them over the share of ``I``. That chain is smoothed and rebalanced likewise, or
    eliminated if it is small, and each group is scaled to its new share.
    """
    if len(shares) <= _COARSEST:
        return _eliminated(chain)
    group, mass = _groups(chain, shares)
    if len(mass) == 1:
        return shares
    coarse = _between_groups(chain, shares, group, mass)
    corrected = smooth(coarse, rebalance(coarse, smooth(coarse, mass)))
    return tidy(shares / mass[group] * corrected[group])


def _eliminated(chain: Inflows) -> Floats:
    n = len(chain.stay)
    target = np.repeat(np.arange(n), np.diff(chain.pointers))
    moves = Moves(n, chain.source.astype(np.int64), target, chain.rate).among(np.arange(n))
    ordering = find_ordering(moves, np.ones(n), np.zeros(n, dtype=bool))
    times, shares = extended_range.from_floats(np.ones(n)), np.empty(n)
    ordering.factor(ordering.leak, 0, len(ordering.iterated))
    ordering.sweep(times, 0, len(ordering.iterated))
    shares[ordering.states] = extended_range.to_floats(times, extended_range.total(times))
    return tidy(shares)


@kernel
def _groups(chain: Inflows, shares: Floats) -> tuple[Compact, Floats]:
    """Join each state to the other end of its largest flow; return its group, and each group's share."""
    pointers, source, rate, _ = chain
    n = len(shares)
    partner, largest = np.zeros(n, np.uint32), np.full(n, -1.0)
    for state in range(n):
        best, most = partner[state], largest[state]
        for p in range(pointers[state], pointers[state + 1]):
            other = source[p]
            flow = shares[other] * rate[p]
            best, most = other if flow > _TIE * most else best, max(flow, most)
            partner[other] = np.uint32(state) if flow > _TIE * largest[other] else partner[other]
            largest[other] = max(flow, largest[other])
        partner[state], largest[state] = best, most

    # Follow the partners until they come to a group, or back to this walk, which then starts one.
    walking, count = n + 1, 0
    group, mass = np.full(n, n, np.uint32), np.zeros(n)
    for state in range(n):
        at = np.uint32(state)
        while group[at] == n:
            group[at], at = walking, partner[at]
        found = count if group[at] == walking else int(group[at])
        count = max(count, found + 1)
        at = np.uint32(state)
        while group[at] == walking:
            group[at], at = found, partner[at]
        mass[found] += shares[state]
    return group, mass[:count].copy()


@kernel
def _between_groups(chain: Inflows, shares: Floats, group: Compact, mass: Floats) -> Inflows:
    """Return the chain of the groups."""
    pointers, source, rate, _ = chain
    n, count = len(shares), len(mass)
    # First the flows between groups are sorted by their target group.
    starts = np.zeros(count + 1, np.uint32)
    for state in range(n):
        starts[group[state] + 1] += pointers[state + 1] - pointers[state]
    for g in range(count):
        starts[g + 1] += starts[g]
    stops, origin, rates = starts.copy(), np.empty(len(rate), np.uint32), np.empty(len(rate))
    for state in range(n):
        own = group[state]
        end = np.uint64(stops[own])
        for p in range(pointers[state], pointers[state + 1]):
            origin[end], rates[end] = group[source[p]], shares[source[p]] * rate[p]
            end += np.uint64(group[source[p]] != own)
        stops[own] = end

    # Then those from one group are added up, in place.
    ends, outflow, flow = np.zeros(count + 1, np.uint32), np.zeros(count), np.zeros(count)
    listed, end = np.full(count, count, np.uint32), np.uint64(0)
    for g in range(count):
        for p in range(starts[g], stops[g]):
            origin[end] = other = origin[p]
            end += np.uint64(listed[other] != g)
            listed[other] = g
            flow[other] += rates[p]
        ends[g + 1] = end
        for p in range(ends[g], ends[g + 1]):
            other = origin[p]
            rates[p], flow[other] = max(flow[other] / mass[other], 1e-100 * FLOOR), 0.0
            outflow[other] += rates[p]
    return Inflows(ends, origin[: ends[count]].copy(), rates[: ends[count]].copy(), 1 / outflow)
