"""Downton's (work, rest) pair, and the exact measures of the system that it drives.

The pair is two Erlang sums that share one geometric number of stages. With exponential repairs all that
happens during one pair is a sum of terms exp(-u X - v Y), so its joint transform solves the system in
rational arithmetic, with no truncation.
"""

from functools import cache
from typing import NamedTuple

import sympy as sp

from tests.oracles import kishan_model as model
from tests.oracles.kishan_model import BUSY, STATES, UP, beta1, beta2, theta1, theta2

alpha, beta, r, x, y, z, u, v = sp.symbols("alpha beta r x y z u v", positive=True)
k = sp.Symbol("k", integer=True, nonnegative=True)

EXAMPLE = {
    theta1: sp.Rational("0.002"),
    theta2: sp.Rational("0.004"),
    beta1: sp.Rational("0.10"),
    beta2: sp.Rational("0.25"),
    beta: sp.Rational("0.005"),
}
REVENUE, REPAIR_COST = 500, 100


def erlang(time, rate):
    """The density of k + 1 stages."""
    return rate ** (k + 1) * time**k * sp.exp(-rate * time) / sp.factorial(k)


def series(term):
    """Sum a hypergeometric term over k, within its radius of convergence."""
    total = sp.summation(sp.powsimp(sp.combsimp(sp.expand_power_exp(term))), (k, 0, sp.oo))
    return total.replace(sp.Piecewise, lambda *cases: cases[0][0])


def stages_given(rest_part):
    """Mix ``rest_part``, a function of k, over the stages and weight it by the density of X."""
    return series((1 - r) * r**k * erlang(x, alpha) * rest_part)


@cache
def density():
    return stages_given(erlang(y, beta))


@cache
def marginal():
    return stages_given(1)


@cache
def stages_given_work():
    """E[z ** (number of stages) | X = x]."""
    return sp.simplify(stages_given(z ** (k + 1)) / marginal())


def rest_transform_given_work():
    """E[exp(-v Y) | X = x]."""
    return stages_given_work().subs(z, beta / (beta + v))


@cache
def joint_transform():
    """E[exp(-u X - v Y)]."""
    return series((1 - r) * r**k * z ** (k + 1)).subs(z, alpha / (alpha + u) * beta / (beta + v))


def correlation():
    def moment(i, j):
        return (-1) ** (i + j) * joint_transform().diff(u, i, v, j).subs({u: 0, v: 0})

    covariance = moment(1, 1) - moment(1, 0) * moment(0, 1)
    # Both marginals are exponential, so each standard deviation is a mean.
    return sp.cancel(covariance / (moment(1, 0) * moment(0, 1)))


@cache
def marginal_rates():
    """The rates a and b of the exponential marginals, read off their transforms."""
    work, rest = joint_transform().subs(v, 0), joint_transform().subs(u, 0)
    return {model.a: sp.factor(u * work / (1 - work)), model.b: sp.factor(v * rest / (1 - rest))}


class Measures(NamedTuple):
    mtsf: sp.Rational
    availability: sp.Rational
    busy: sp.Rational

    @property
    def profit(self):
        return REVENUE * self.availability - REPAIR_COST * self.busy


def _working_rates(state):
    return {**state.failures(), state.repaired(): beta1 if state.job == "A" else beta2}


@cache
def _pair_kernel(correlated):
    """From one drawing of a pair to the next: jumps, times, and jumps with no system failure between."""
    joint = joint_transform()
    if not correlated:
        joint = joint.subs(v, 0) * joint.subs(u, 0)

    def mean(work_decay, rest_decay):
        return joint.subs({u: work_decay, v: rest_decay})

    def rest_time(work_decay, rest_decay):
        if rest_decay == 0:
            return -joint.diff(v).subs({u: work_decay, v: 0})
        return (mean(work_decay, 0) - mean(work_decay, rest_decay)) / rest_decay

    jumps, times = sp.zeros(9, 9), sp.zeros(9, 9)
    times[0, 0] = 1 / sum(STATES[0].failures().values())
    for target, rate in STATES[0].failures().items():
        jumps[0, STATES.index(target)] = rate * times[0, 0]
    for i in BUSY:
        job = STATES[i].job
        working = model.whereabouts(STATES[i], _working_rates, lambda target, job=job: target.job == job)
        for state, modes in working.items():
            j = STATES.index(state)
            times[i, j] = sum(weight * (1 - mean(z, 0)) / z for z, weight in modes.items())
            for target, rate in _working_rates(state).items():
                # A finished repair draws a new pair even if the next job starts in the same state.
                if target not in working or target == state.repaired():
                    jumps[i, STATES.index(target)] += rate * times[i, j]
            resting = model.whereabouts(state._replace(resting=True), model.Units.failures, lambda _: True)
            for end, rest_modes in resting.items():
                terms = [(w1 * w2, z1, z2) for z1, w1 in modes.items() for z2, w2 in rest_modes.items()]
                times[i, STATES.index(end)] += sum(w * rest_time(z1, z2) for w, z1, z2 in terms)
                restart = STATES.index(end._replace(resting=False))
                jumps[i, restart] += sum(w * mean(z1, z2) for w, z1, z2 in terms)
    # Only S1, S4, S1 passes through a down state and ends in an up one.
    survives = jumps.copy()
    survives[1, 1] -= beta1 * times[1, 4]
    return tuple(matrix.subs(EXAMPLE) for matrix in (jumps, times, survives))


@cache
def measures(alpha_value, r_value, correlated):
    """Solve the paper's example exactly. The two values are decimal strings or rationals."""
    point = {alpha: sp.Rational(alpha_value), r: sp.Rational(r_value)}
    jumps, times, survives = (matrix.xreplace(point) for matrix in _pair_kernel(correlated))
    draws = [0, *BUSY]
    visits = model.stationary(jumps.extract(draws, draws) - sp.eye(len(draws)))
    share = visits.T * times.extract(draws, range(9))
    up_times = times.extract([0, 1], UP) * sp.ones(len(UP), 1)
    mtsf = model.solve(sp.eye(2) - survives[:2, :2], up_times)[0]
    return Measures(mtsf, *(sum(share[i] for i in states) / sum(share) for states in (UP, BUSY)))
