"""The measures of a repairable system by plain Gaussian elimination, with digits to spare for cancellation.

A model is a list of states, each linked only to its near neighbours in the list, and a function that yields
the pairs (next state, rate) of a state. Nothing here comes from relcore.
"""

import math
from collections import defaultdict

from mpmath import mp


class Exact:
    """An irreducible model's long-run distribution and measures, as mpmath numbers."""

    def __init__(self, states, moves, start, is_up, digits):
        self.digits = digits
        with mp.workdps(digits):
            rates = {state: defaultdict(mp.mpf) for state in states}
            for state in states:
                for target, *factors in moves(state):
                    if all(factors) and target != state:
                        rates[state][target] += mp.fprod(map(float, factors))
            self._rates, self._up = rates, [state for state in states if is_up(state)]

            *others, last = states
            weights = self._sojourns(others, rates[last]) | {last: mp.mpf(1)}
            total = mp.fsum(weights.values())
            self.shares = shares = {state: weights[state] / total for state in states}
            up, down = (mp.fsum(shares[s] for s in states if is_up(s) == wanted) for wanted in (True, False))
            frequency = mp.fsum(shares[s] * r for s in self._up for t, r in rates[s].items() if not is_up(t))
            self.measures = {
                "availability": up,
                "unavailability": down,
                "failure_frequency": frequency,
                "mean_up_time": up / frequency,
                "mean_down_time": down / frequency,
                "mttf": mp.fsum(self._sojourns(self._up, start).values()),
            }

    def mean(self, value):
        """Return the long-run mean of a function of the state."""
        with mp.workdps(50):
            return mp.fsum(share * value(state) for state, share in self.shares.items())

    def has_decay_rate(self, rate, tolerance=1e-12):
        """Return whether the least eigenvalue is this close: all pivots are positive only below it."""
        with mp.workdps(self.digits):
            if rate < 1e-300:
                return self._sojourns(self._up, {}, mp.mpf(1e-300)) is None
            below, above = (
                self._sojourns(self._up, {}, mp.mpf(rate) * (1 + d)) for d in (-tolerance, tolerance)
            )
        return below is not None and above is None

    def _sojourns(self, states, start, shift=0):
        """Solve x (-Q - shift) = start on these states; None if a pivot is not positive."""
        place = {state: index for index, state in enumerate(states)}
        equations = [defaultdict(mp.mpf) for _ in states]
        for i, state in enumerate(states):
            equations[i][i] = mp.fsum(self._rates[state].values()) - shift
            for target, rate in self._rates[state].items():
                if target in place:
                    equations[place[target]][i] = -rate
        band = max(abs(i - j) for i, equation in enumerate(equations) for j in equation)
        x = [mp.mpf(start.get(state, 0)) for state in states]
        for k, equation in enumerate(equations):
            if equation[k] <= 0:
                return None
            for i in range(k + 1, min(k + band + 1, len(x))):
                if factor := equations[i].pop(k, 0) / equation[k]:
                    x[i] -= factor * x[k]
                    for j in equation.keys() - {k}:
                        equations[i][j] -= factor * equation[j]
        for k in reversed(range(len(x))):
            x[k] = (x[k] - mp.fsum(value * x[j] for j, value in equations[k].items() if j > k)) / equations[
                k
            ][k]
        return dict(zip(states, x, strict=True))


def mismatches(computed, exact, tolerance=1e-12):
    """Return the entries of a dict that are off. Beyond 1e-300 or 1e300, only the side must be right."""

    def is_right(value, wanted):
        if wanted < 1e-300:
            return 0 <= value < 1e-300 if wanted else value == 0
        if wanted > 1e300:
            return value > 1e300
        return math.isfinite(value) and abs(value / wanted - 1) <= tolerance

    with mp.workdps(50):
        return {
            key: (computed[key], float(exact[key]))
            for key in exact
            if not is_right(computed[key], exact[key])
        }


def k_out_of_n(units, required, repairers, failure_rate, standby_rate, repair_rate, fail_while_down):
    """The state is the number of failed units."""

    def moves(failed):
        working = units - failed
        if working >= required:
            yield failed + 1, required, failure_rate
            yield failed + 1, working - required, standby_rate
        elif fail_while_down:
            yield failed + 1, working, failure_rate
        yield failed - 1, min(failed, repairers), repair_rate

    states = range(units + 1 if fail_while_down else units - required + 2)
    return Exact(states, moves, {0: 1}, lambda failed: units - failed >= required, 60 + 15 * len(states))


def phase_type_standby(units, lifetime, repair, standby_rate, digits=None):
    """The state is (failed units, lifetime phase, repair phase)."""

    def phase_after(time, runs, phase):
        """The clock stops, goes on in its phase, or starts afresh."""
        return [(None, 1)] if not runs else [(phase, 1)] if phase is not None else list(enumerate(time.alpha))

    def arrive(failed, life, mend, *factors):
        for i, p in phase_after(lifetime, failed < units, life):
            for j, q in phase_after(repair, failed > 0, mend):
                yield (failed, i, j), p, q, *factors

    def moves(state):
        failed, life, mend = state
        if life is not None:
            yield from (((failed, i, mend), rate) for i, rate in enumerate(lifetime.T[life]))
            yield from arrive(failed + 1, None, mend, lifetime.exit_rates[life])
            yield from arrive(failed + 1, life, mend, units - 1 - failed, standby_rate)
        if mend is not None:
            yield from (((failed, life, j), rate) for j, rate in enumerate(repair.T[mend]))
            yield from arrive(failed - 1, life, None, repair.exit_rates[mend])

    states = [state for failed in range(units + 1) for state, *_ in arrive(failed, None, None)]
    start = {(0, i, None): chance for i, chance in enumerate(lifetime.alpha)}
    return Exact(states, moves, start, lambda state: state[0] < units, digits or 60 + 15 * len(states))
