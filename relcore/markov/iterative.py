"""Iteration with a checked residual, for classes whose elimination would fill in too much.

Extrapolated Gauss-Seidel sweeps come first, since they are cheap and often enough. Their answer counts only
if aggregation, which sees the weak links that sweeps are blind to, leaves it as it is. Otherwise whole cycles
of sweeps and aggregation are extrapolated in the same way.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from relcore.checks import Floats, Mask
from relcore.compiling import kernel
from relcore.markov import aggregation
from relcore.markov.aggregation import FLOOR, TOTAL, Inflows, tidy
from relcore.markov.moves import Moves

# Each state's flow in and out must agree to RESIDUAL, and aggregation must move no share by over CHANGE.
RESIDUAL, CHANGE = 1e-12, 1e-10
# An answer from sweeps alone is held to one digit more, since it has had no correction at all.
_SWEPT_CHANGE = CHANGE / 10
_ROUNDS, _INVERSE_STEPS = 50, 80
# An extrapolation combines _HISTORY steps. Sweeps alone are given up after _PATIENCE without a new digit.
_HISTORY, _PATIENCE = 8, 10


def restarted_shares(moves: Moves, leak: Floats, entry: Floats, guess: Floats | None = None) -> Floats:
    """Return the long-run shares of time in a class whose ``leak`` is fed back in as ``entry``."""
    n, fastest = moves.size, max(moves.rate.max(), leak.max())
    leaving = np.flatnonzero(leak)
    entered = np.flatnonzero(entry) if len(leaving) else leaving
    # The way back passes through one more state, n.
    loop = Moves(
        n + 1,
        np.concatenate([leaving, np.full(len(entered), n)]),
        np.concatenate([np.full(len(leaving), n), entered]),
        np.concatenate([leak[leaving], entry[entered] * fastest]),
    )
    if not len(leaving):
        return _stationary(aggregation.by_target(n, (moves, loop), fastest), None)
    start = None if guess is None else np.append(guess, guess @ leak / fastest)
    shares = _stationary(aggregation.by_target(n + 1, (moves, loop), fastest), start)
    if shares[n] < 1e-270:
        raise _failure(n, "its exit is too rare for doubles")
    return shares[:n] / shares[:n].sum()


def slowest_mode(moves: Moves, leak: Floats, initial: Floats) -> Floats:
    """Return the quasi-stationary distribution of a chain in which every state leads to a ``leak``."""
    outflow, inflow = moves.outflow() + leak, moves.matrix().T

    def balanced(shares: Floats) -> bool:
        residual = inflow @ shares - (outflow - shares @ leak) * shares
        return bool(np.abs(residual).sum() <= RESIDUAL * (outflow @ shares))

    # Inverse iteration suits rare absorption, where ARPACK is blind. ARPACK gets a try once it proves slow.
    shares, change, tried = restarted_shares(moves, leak, initial), np.inf, False
    for _ in range(_INVERSE_STEPS):
        before, previous = shares, change
        shares = restarted_shares(moves, leak, before, before)
        change = float(max(np.abs(shares - before).sum(), abs(1 - (before @ leak) / (shares @ leak))))
        if change <= CHANGE and balanced(shares):
            return shares
        # A residual bounds the error only beside the flow, so the rate must not be tiny beside that.
        if not tried and change > previous / 10 and shares @ leak > 1e-6 * outflow.max():
            tried, tick = True, inflow / outflow.max() + sparse.diags_array(1 - outflow / outflow.max())
            with suppress(linalg.ArpackError):
                vector = np.abs(linalg.eigs(tick, 1, which="LR", v0=shares, ncv=30, maxiter=60)[1][:, 0])
                if balanced(vector / vector.sum()):
                    return vector / vector.sum()
    raise _failure(moves.size, "its slowest mode did not converge")


def _failure(size: int, cause: str) -> ValueError:
    return ValueError(
        f"a class of {size:,} states is too tangled to eliminate, and iteration failed: {cause}"
    )


def _stationary(chain: Inflows, start: Floats | None) -> Floats:
    """Return the stationary distribution once it passes both tests; shares below 1e-285 are given as 0."""
    if start is None:
        # The guess may be so far out that cycles never recover, so it is dropped unless it passes at once.
        guessed, start = _from_guess(chain), np.ones(len(chain.stay))
        if guessed is not None and (answer := _test(chain, guessed, _SWEPT_CHANGE).answer) is not None:
            return answer
    shares, allowed = _extrapolated(_sweeps, chain, tidy(start), _PATIENCE)[0], _SWEPT_CHANGE
    for _ in range(_ROUNDS):
        answer, rebalanced, residual = _test(chain, shares, allowed)
        if answer is not None:
            return answer
        shares, allowed = _extrapolated(_cycle, chain, rebalanced, 1)[0], CHANGE
    raise _failure(len(shares), f"the relative residual is still {residual:.1e}")


def _from_guess(chain: Inflows) -> Floats | None:
    """Return the shares at which sweeps from the first guess come to rest, if they soon do."""
    shares, rests = _extrapolated(_sweeps, chain, tidy(aggregation.first_guess(chain)), _PATIENCE // 3)
    if not rests and np.isclose(aggregation.balancing(chain, shares), shares, rtol=1e-6, atol=0).mean() > 0.5:
        # Most have settled, while the rarest still drain.
        shares, rests = _extrapolated(_sweeps, chain, shares, _PATIENCE)
    return shares if rests else None


class _Outcome(NamedTuple):
    answer: Floats | None  # the distribution, if the shares pass
    rebalanced: Floats
    residual: float


def _test(chain: Inflows, shares: Floats, allowed: float) -> _Outcome:
    """Test that each state is in balance, and that aggregation moves no share by more than is allowed."""
    counted, rebalanced = shares > 1e15 * FLOOR, aggregation.rebalance(chain, shares)
    residual = _distance(aggregation.balancing(chain, shares), shares, counted)
    if not (residual <= RESIDUAL and _distance(rebalanced, shares, counted) <= allowed):
        return _Outcome(None, rebalanced, residual)
    if not counted.all() and _has_lost_valley(chain, shares):
        raise _failure(len(shares), "the states between its likely parts are too rare for doubles")
    return _Outcome(np.where(counted, shares / TOTAL, 0), rebalanced, residual)


def _sweeps(chain: Inflows, shares: Floats) -> None:
    aggregation.sweep(chain, shares, False)
    aggregation.sweep(chain, shares, False)


def _cycle(chain: Inflows, shares: Floats) -> None:
    shares[:] = aggregation.smooth(chain, aggregation.rebalance(chain, aggregation.smooth(chain, shares)))


def _distance(values: Floats, shares: Floats, counted: Mask) -> float:
    with np.errstate(over="ignore"):
        return float(np.abs(values / shares - 1).max(where=counted, initial=0))


def _has_lost_valley(chain: Inflows, shares: Floats) -> bool:
    """Return whether a likely part may lie beyond the states at the floor, which would then set its share.

    Such a part either stands apart from the rest, or has sunk to the floor and gains from every sweep.
    """
    n, shares = len(shares), _extrapolated(_sweeps, chain, shares.copy(), _PATIENCE)[0]
    if (aggregation.balancing(chain, shares) > shares * (1 + 1e-6)).any():
        return True
    counted = shares > 1e15 * FLOOR
    links = sparse.csr_array((np.ones(len(chain.source), dtype=bool), chain.source, chain.pointers), (n, n))
    part = csgraph.connected_components(links[counted][:, counted], directed=False)[1]
    return bool(np.ptp(part[shares[counted] > 1e45 * FLOOR]))


def _extrapolated(
    advance: Callable[[Inflows, Floats], None], chain: Inflows, shares: Floats, patience: int
) -> tuple[Floats, bool]:
    """Advance the shares until they rest, or until ``patience`` extrapolations in a row gain no digit.

    Return the shares, and whether they rest.

    This is reduced rank extrapolation: of the last few iterates, take the weighted mean whose steps cancel
    best. Steps are measured against the shares, so that small shares count as much as large.
    """
    steps, record, idle = np.empty((_HISTORY, len(shares))), np.inf, 0
    while idle < patience:
        unit, before = shares.copy(), shares.copy()
        for step in steps:
            advance(chain, shares)
            if not _record(shares, before, unit, step, RESIDUAL / 2):
                return tidy(shares), True
        change = max(step.max(), -step.min())
        with np.errstate(all="ignore"):
            # While shares still change by whole factors, their steps say nothing about the limit.
            if change < 0.9 and np.isfinite(products := steps @ steps.T).all():
                lengths = np.sqrt(products.diagonal())
                cosines = products / np.outer(lengths, lengths)
                weights = np.linalg.lstsq(cosines, 1 / lengths, rcond=1e-15)[0] / lengths
                undone = (weights.cumsum() - weights) / weights.sum()
                _step_back(shares, unit, undone @ steps)
        shares = tidy(shares)
        record, idle = (change, 0) if change < record / 10 else (record, idle + 1)
    return shares, False


@kernel
def _record(shares: Floats, before: Floats, unit: Floats, step: Floats, rest: float) -> bool:
    """Store the step from ``before`` in units, and move ``before`` up to ``shares``. Return False at rest."""
    moving = 0
    for i in range(len(shares)):
        step[i], before[i] = (shares[i] - before[i]) / unit[i], shares[i]
        moving += not abs(step[i]) <= rest
    return moving > 0


@kernel
def _step_back(shares: Floats, unit: Floats, step: Floats) -> None:
    """Take a step in units from the shares, but change none by more than a factor of 10."""
    for i in range(len(shares)):
        share, least, most = shares[i] - unit[i] * step[i], shares[i] / 10, shares[i] * 10
        shares[i] = most if share > most else share if share > least else least
