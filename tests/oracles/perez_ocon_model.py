"""Pérez-Ocón's system, move by move from the paper's words, in any kind of number.

A state is (failed units, phase of the unit online, phase of the repair), with None for a missing phase.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import product
from types import SimpleNamespace
from typing import Any, NamedTuple

import mpmath as mp


class System(NamedTuple):
    n: int
    alpha: Any
    T: Any
    beta: Any
    S: Any
    rate: Any

    def level(self, failed):
        lives = range(len(self.alpha)) if failed < self.n else [None]
        repairs = range(len(self.beta)) if failed > 0 else [None]
        return list(product([failed], lives, repairs))

    def states(self):
        return [state for failed in range(self.n + 1) for state in self.level(failed)]

    def arrivals(self, failed, life, repair):
        """Where the system lands once an empty online position or an empty bench is filled."""
        lives = list(enumerate(self.alpha)) if life is None and failed < self.n else [(life, 1)]
        repairs = list(enumerate(self.beta)) if repair is None and failed > 0 else [(repair, 1)]
        return [((failed, j, h), p * q) for (j, p), (h, q) in product(lives, repairs)]

    def moves(self):
        """Yield (cause, source, target, rate)."""
        for state in self.states():
            i, j, h = state
            events = []
            if j is not None:
                events += [("ageing", (i, to, h), r) for to, r in enumerate(self.T[j]) if to != j]
                events += [("online", (i + 1, None, h), -sum(self.T[j]))]
                events += [("spare", (i + 1, j, h), self.rate)] * (self.n - i - 1)
            if h is not None:
                events += [("progress", (i, j, to), r) for to, r in enumerate(self.S[h]) if to != h]
                events += [("repaired", (i - 1, j, None), -sum(self.S[h]))]
            for cause, landing, rate in events:
                for target, chance in self.arrivals(*landing):
                    if rate * chance != 0:
                        yield cause, state, target, rate * chance

    def rates(self):
        rates = {state: defaultdict(int) for state in self.states()}
        for _, source, target, rate in self.moves():
            rates[source][target] += rate
        return rates


def stationary(rates):
    """Remove the states from last to first, by the rule of Grassmann, Taksar and Heyman."""
    states = list(rates)
    inflows = {}
    for position in range(len(states) - 1, 0, -1):
        state = states[position]
        out = {target: rate for target, rate in rates.pop(state).items() if target != state}
        total = sum(out.values())
        sources = [source for source in states[:position] if state in rates[source]]
        inflows[state] = {source: rates[source].pop(state) / total for source in sources}
        for (source, share), (target, rate) in product(inflows[state].items(), out.items()):
            rates[source][target] += share * rate
    weights = {states[0]: mp.mpf(1)}
    for state in states[1:]:
        weights[state] = sum(weights[source] * share for source, share in inflows[state].items())
    total = sum(weights.values())
    return {state: weight / total for state, weight in weights.items()}


def example(n):
    def exact(*rows):
        return [[Fraction(word) for word in row.split()] for row in rows]

    T = exact("-0.0027 0.0027 0", "0 -0.008 0.008", "0 0 -0.02878")
    S = exact("-0.02 0.02 0", "0.01 -0.08 0.07", "0.005 0 -0.1")
    return System(n, [1, 0, 0], T, [1, 0, 0], S, Fraction("0.03"))


def real(fraction):
    return mp.mpf(fraction.numerator) / fraction.denominator


def real_rates(system):
    return {
        source: defaultdict(int, {target: real(rate) for target, rate in row.items()})
        for source, row in system.rates().items()
    }


def mean_life(system, start):
    """Send every system failure back to ``start``, on level 0, and invert the frequency of failures."""
    rates, fatal = real_rates(system), {}
    for state in system.level(system.n):
        del rates[state]
    for source, row in rates.items():
        fatal[source] = sum(row.pop(state, 0) for state in system.level(system.n))
        if fatal[source]:
            for target, chance in start.items():
                row[target] += fatal[source] * chance
    pi = stationary(rates)
    return 1 / sum(pi[state] * rate for state, rate in fatal.items())


@cache
def solved(n):
    """The measures of the paper's example with n units, at the working precision."""
    system = example(n)
    pi = stationary(real_rates(system))
    flows = [(cause, target, pi[source] * real(rate)) for cause, source, target, rate in system.moves()]
    pi0, pin = ([pi[state] for state in system.level(level)] for level in (0, n))
    return SimpleNamespace(
        system=system,
        pi0=pi0,
        pin=pin,
        availability=1 - sum(pin),
        v1=sum(flow for cause, _, flow in flows if cause == "online"),
        v2=sum(flow for cause, target, flow in flows if cause == "online" and target[0] == n),
        unit_failures=sum(flow for cause, _, flow in flows if cause in ("online", "spare")),
        rho=1 - sum(pi0),
        failed=sum(state[0] * chance for state, chance in pi.items()),
    )


def stated_mttf(n):
    example = solved(n)
    start = [chance / sum(example.pi0) for chance in example.pi0]
    return mean_life(example.system, dict(zip(example.system.level(0), start, strict=True)))
