from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from relcore import Deterministic
from relcore.simulation import TooFewEventsError
from relcore.simulation.decay import decay_rate
from tests.simulation.examples import DISCRETE, PAIR, PHASED, RESTING, SWITCHED

LIVES = {
    "two stages": lambda rng, n: rng.exponential(1, n) + rng.exponential(0.2, n),
    "multiples of 0.3": lambda rng, n: 0.3 * rng.geometric(1 - np.exp(-0.3), n),
}


@pytest.mark.parametrize("name", LIVES)
def test_coverage_where_the_rate_is_one(name):
    rng = np.random.default_rng(1)
    estimates = []
    for _ in range(1_000):
        # The check for a changing rate raises a false alarm about once in 5,000 samples.
        with suppress(ValueError):
            estimates.append(decay_rate(LIVES[name](rng, 30_000)))
    assert len(estimates) >= 997
    assert stats.binomtest(sum(1 not in e for e in estimates), len(estimates), 0.01).pvalue > 0.001


@pytest.mark.parametrize("system", [PAIR, DISCRETE, SWITCHED, RESTING, PHASED])
def test_it_matches_the_solver(system):
    estimate = system.simulate("decay_rate", 1, events=4_000_000)
    assert system.decay_rate() in estimate
    assert estimate.high / estimate.low < 1.2


def test_a_fixed_lifetime_gives_the_slope_of_the_staircase():
    system = replace(SWITCHED, lifetime=Deterministic(0.7))
    slope = np.log(system.reliability(1.0) / system.reliability(1.7)) / 0.7
    assert slope in system.simulate("decay_rate", 1, events=2_000_000)


def test_it_tells_simons_last_row_from_the_printed_value():
    system = replace(SWITCHED, standby_rate=30, repair_rate=33, switch_failure_rate=1.5, switch_repair_rate=6)
    estimate = system.simulate("decay_rate", 1, events=25_000_000)
    assert system.decay_rate() in estimate
    assert 0.2400 not in estimate


def test_a_hazard_that_keeps_changing_is_refused():
    with pytest.raises(ValueError, match="still changing"):
        decay_rate(np.random.default_rng(1).weibull(1.3, 200_000))


def test_a_heavy_tail_is_refused_though_the_runs_do_not_reach_it():
    system = replace(SWITCHED, lifetime=stats.lognorm(0.3))
    with pytest.raises(ValueError, match="heavy tail"):
        system.simulate("decay_rate", 1, events=1_000_000)


def test_few_lives_are_refused():
    with pytest.raises(TooFewEventsError, match="500 lives"):
        decay_rate(np.random.default_rng(1).exponential(size=500))
