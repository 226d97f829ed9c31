"""The system of Simon et al. from its verbal assumptions, as Kronecker sums of its three parts."""

from typing import NamedTuple

import sympy as sp
from sympy import kronecker_product as kron


class Time(NamedTuple):
    """A phase-type time."""

    start: sp.Matrix
    T: sp.Matrix

    @property
    def exits(self):
        return -self.T * sp.ones(self.T.rows, 1)


def erlang(stages, rate):
    """With mean 1 / rate."""
    step = sp.Matrix(stages, stages, lambda i, j: int(j == i + 1) - int(j == i))
    return Time(sp.eye(stages)[0, :], stages * rate * step)


def hyperexponential(rate):
    return Time(sp.Matrix([[2, 1]]) / 3, sp.diag(-2 * rate, -sp.S(rate) / 2))


def alternating(failure_rate, repair):
    """The generator of a part that is operable (state 0) or in a phase of its repair."""
    return sp.Matrix([[sp.Matrix([-failure_rate]), failure_rate * repair.start], [repair.exits, repair.T]])


class System:
    """Each list has an entry for e0, then for e1. ``stopped`` ends at the first failure of an online unit."""

    def __init__(self, lifetime, standby_rate, repair, switch_rate, switch_repair):
        parts = lifetime.T, alternating(standby_rate, repair), alternating(switch_rate, switch_repair)
        eyes = [sp.eye(part.rows) for part in parts]
        terms = (kron(*eyes[:k], part, *eyes[k + 1 :]) for k, part in enumerate(parts))
        self.stopped = sum(terms, sp.zeros(sp.prod(part.rows for part in parts)))
        standby_sound, switch_sound = eyes[1][0, :], eyes[2][0, :]
        in_repair = sp.zeros(1).row_join(repair.start)
        self.starts = [kron(lifetime.start, standby, switch_sound) for standby in (standby_sound, in_repair)]
        self.takeover = kron(lifetime.exits, standby_sound.T, switch_sound.T)
        self.T = self.stopped + self.takeover * self.starts[1]
        self.ones = sp.ones(self.T.rows, 1)
