"""Kishan and Kumar's system, derived symbolically from the behaviour of its units.

Every quantity of one repair attempt is linear in the repair-time distribution. So each is integrated
for a fixed repair time tau, and exp(-z tau) is then replaced by the transform G(z) of any distribution.
"""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import sympy as sp
from sympy.polys.matrices import DomainMatrix

theta1, theta2, beta1, beta2 = sp.symbols("theta1 theta2 beta1 beta2", positive=True)
# The rates at which a spell of work and a rest end. kishan_pair derives them from the density.
a, b = sp.symbols("a b", positive=True)
s, t = sp.symbols("s t", positive=True)
G1, G2 = sp.Function("G1"), sp.Function("G2")


class Units(NamedTuple):
    failed_a: int
    failed_b: bool
    resting: bool

    @property
    def up(self):
        return self.failed_a < 2 and not self.failed_b

    @property
    def job(self):
        """The subsystem under repair, if any. B has priority."""
        if self.resting:
            return None
        return "B" if self.failed_b else "A" if self.failed_a else None

    def failures(self):
        if not self.up:
            return {}
        return {self._replace(failed_a=self.failed_a + 1): theta1, self._replace(failed_b=True): theta2}

    def repaired(self):
        return self._replace(failed_b=False) if self.failed_b else self._replace(failed_a=self.failed_a - 1)


STATES = [
    Units(0, False, False),
    Units(1, False, False),
    Units(0, True, False),
    Units(1, False, True),
    Units(2, False, False),
    Units(2, False, True),
    Units(1, True, False),
    Units(0, True, True),
    Units(1, True, True),
]
UP = [i for i, state in enumerate(STATES) if state.up]
BUSY = [i for i, state in enumerate(STATES) if state.job]


def moves(state):
    """The exponential moves out of a state: all but the end of a repair."""
    rates = state.failures()
    if state.job:
        rates[state._replace(resting=True)] = a
    if state.resting:
        rates[state._replace(resting=False)] = b
    return rates


def generator():
    """The generator when repairs are exponential."""
    matrix = sp.zeros(9, 9)
    for i, state in enumerate(STATES):
        rates = moves(state)
        if state.job:
            rates[state.repaired()] = beta1 if state.job == "A" else beta2
        for target, rate in rates.items():
            matrix[i, STATES.index(target)] += rate
            matrix[i, i] -= rate
    return matrix


def solve(matrix, right):
    """Solve a linear system over the field of rational functions."""
    left, right = DomainMatrix.from_Matrix(matrix).unify(DomainMatrix.from_Matrix(right))
    # Eliminating from the last state backwards keeps the fractions small.
    order = list(reversed(range(matrix.rows)))
    answer = left.extract(order, order).to_field().lu_solve(right.extract(order, [0]).to_field())
    return answer.extract(order, [0]).to_Matrix()


def stationary(matrix):
    balance = matrix.T
    balance[0, :] = sp.ones(1, matrix.rows)
    return solve(balance, sp.eye(matrix.rows)[:, 0])


class Attempt(NamedTuple):
    """What happens between one regeneration point and the next, discounted at the rate s.

    Attributes:
        exits: Keyed by the last state occupied and the regenerative state entered from it.
        times: The mean time spent in each state on the way.
    """

    exits: dict
    times: dict


def whereabouts(start, rates_of, continues):
    """The probability of each state at t, as modes {decay rate: weight}, while one activity goes on.

    One failure at most can happen meanwhile, since it takes the system down.
    """
    leave = sum(rates_of(start).values())
    modes = {start: {leave: sp.S.One}}
    for target, rate in start.failures().items():
        if continues(target):
            stay = sum(rates_of(target).values())
            modes[target] = {stay: rate / (leave - stay), leave: -rate / (leave - stay)}
    return modes


@cache
def attempt(i):
    start = STATES[i]
    transform = {"A": G1, "B": G2, None: lambda z: 0}[start.job]
    modes = whereabouts(start, moves, lambda target: start.job and target.job == start.job)
    exits, times = defaultdict(int), {}
    for state, weights in modes.items():
        j = STATES.index(state)
        # The integral of exp(-z t) over (0, tau) is (1 - exp(-z tau)) / z.
        times[j] = sum(weight * (1 - transform(s + z)) / (s + z) for z, weight in weights.items())
        for target, rate in moves(state).items():
            if target not in modes:
                exits[j, STATES.index(target)] += rate * times[j]
        if start.job:
            done = sum(weight * transform(s + z) for z, weight in weights.items())
            exits[j, STATES.index(state.repaired())] += done
    return Attempt(dict(exits), times)


def q(i, j, via=None):
    """The transform of the density of a move from Si to Sj."""
    return attempt(i).exits.get((i if via is None else via, j), sp.S.Zero)


def p(i, j, via=None):
    return q(i, j, via).subs(s, 0)


def phi(i):
    return attempt(i).times[i].subs(s, 0)


def sojourn(i):
    """The probability of still being in Si at t, but for the chance that the repair has ended."""
    return sp.exp(-sum(moves(STATES[i]).values()) * t)


def as_symbols(expression):
    """Name each value of a transform, which may be any number, so that rational algebra applies."""
    return expression.replace(
        lambda part: part.func in (G1, G2), lambda part: sp.Symbol(f"{part.func}[{part.args[0]}]")
    )


def exponential(expression):
    """Specialise to exponential repairs."""
    return expression.replace(G1, lambda z: beta1 / (beta1 + z)).replace(G2, lambda z: beta2 / (beta2 + z))


@cache
def cycle():
    """The mean time in each state between two entries to S0."""
    jumps, times = sp.zeros(9, 9), sp.zeros(9, 9)
    for i in range(9):
        for (_, j), chance in attempt(i).exits.items():
            jumps[i, j] += chance
        for j, time in attempt(i).times.items():
            times[i, j] = time
    jumps, times = as_symbols(jumps.subs(s, 0)), as_symbols(times.subs(s, 0))
    jumps[:, 0] = sp.zeros(9, 1)
    visits = solve((sp.eye(9) - jumps).T, sp.eye(9)[:, 0])
    return times.T * visits


@cache
def reliability_transform():
    """Solve the renewal equations R_i = Z_i + sum of q_ij R_j over the up states."""
    kernel = as_symbols(sp.Matrix(3, 3, lambda i, j: q(UP[i], UP[j])))
    stays = as_symbols(sp.Matrix([attempt(i).times[i] for i in UP]))
    return solve(sp.eye(3) - kernel, stays)[0]
