"""Each simulator against the solver of the same system, measure by measure."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from relcore import Deterministic, Downton, PhaseType
from relcore.systems import KOutOfN
from tests.simulation.examples import DISCRETE, OVERLOADED, PAIR, PHASED, RESTING, SWITCHED

EVENTS = 1_000_000
FIRST_FAILURE = [("mttf", {}), ("reliability", {"t": 3}), ("unreliability", {"t": 3})]
COSTS = {"revenue": 5, "repair_cost": 2}
RESTORED = [
    *[(name, {}) for name in ("availability", "unavailability", "busy_fraction", "failure_frequency")],
    *[(name, {}) for name in ("mean_up_time", "mean_down_time")],
    *[
        (name, {"t": 3})
        for name in ("availability", "unavailability", "expected_up_time", "expected_busy_time")
    ],
    ("profit", COSTS),
    ("profit", COSTS | {"t": 3}),
]
WARM = KOutOfN(units=6, required=3, repairers=2, failure_rate=0.6, standby_rate=0.2, repair_rate=1)
REPAIRABLE = {
    "cold pair": PAIR,
    "3 of 6": WARM,
    "3 of 6, failing while down": replace(WARM, fail_while_down=True),
    "series": replace(WARM, required=6, failure_rate=0.1, fail_while_down=True),
    "discrete": DISCRETE,
    "discrete, sure repairs": replace(DISCRETE, repair_prob=1, switch_repair_prob=1),
    "resting": RESTING,
    "resting, independent": replace(RESTING, work_rest=RESTING.work_rest.independent()),
    "resting, r = 0.9": replace(RESTING, work_rest=Downton(6, 10, 0.9)),
    "resting, fixed and gamma": replace(
        RESTING, repair_a=Deterministic(0.8), repair_b=stats.gamma(2.5, scale=0.2)
    ),
    "resting, lognormal and Erlang": replace(
        RESTING, repair_a=stats.lognorm(0.7), repair_b=PhaseType.erlang(3, 6)
    ),
    "phased": PHASED,
    "phased, one unit": replace(PHASED, units=1),
}
LIFETIMES = {
    "exponential": SWITCHED.lifetime,
    "phase-type": PHASED.lifetime,
    "fixed, with a kink at t": Deterministic(1.5),
    "Weibull": stats.weibull_min(1.7, scale=2),
    "lognormal": stats.lognorm(0.6),
    "uniform": stats.uniform(1, 2),
}


def agrees(estimate, exact, widest=0.03):
    """Hundreds of these run, so each allows 1.7 times the 99 % margin; but the margin must be narrow."""
    margin = (estimate.high - estimate.low) / 2
    return abs(estimate.value - exact) <= 1.7 * margin and margin <= widest * abs(exact)


def disagreements(system, measures):
    results = [
        (
            name,
            arguments,
            system.simulate(name, 1, events=EVENTS, **arguments),
            getattr(system, name)(**arguments),
        )
        for name, arguments in measures
    ]
    return [result for result in results if not agrees(*result[2:])]


@pytest.mark.parametrize("name", REPAIRABLE)
def test_repairable_systems_match_their_solvers(name):
    assert disagreements(REPAIRABLE[name], FIRST_FAILURE + RESTORED) == []


@pytest.mark.parametrize("start", ["new", "repair"])
@pytest.mark.parametrize("name", LIFETIMES)
def test_switched_standby_matches_its_solver(name, start):
    assert disagreements(replace(SWITCHED, lifetime=LIFETIMES[name], start=start), FIRST_FAILURE) == []


@pytest.mark.parametrize("system", [WARM, REPAIRABLE["3 of 6, failing while down"], PHASED, OVERLOADED])
def test_mean_number_failed(system):
    assert disagreements(system, [("mean_failed", {})]) == []


def test_failure_frequencies_of_the_units():
    assert disagreements(PHASED, [("online_failure_frequency", {}), ("unit_failure_frequency", {})]) == []


@pytest.mark.parametrize("level", range(4))
def test_level_probabilities_are_in_kronecker_order(level):
    exact = PHASED.level_probabilities(level)
    for phase, probability in [*enumerate(exact), (None, exact.sum())]:
        estimate = PHASED.simulate("level_probability", 1, events=EVENTS, level=level, phase=phase)
        assert agrees(estimate, probability, widest=0.06)


@pytest.mark.parametrize("start", ["new", "restored", "stationary"])
def test_each_start_of_the_up_period(start):
    # The lifetime ages, so a unit found in the long run has less left than a new one.
    system = replace(PHASED, lifetime=PhaseType([1, 0], [[-0.5, 0.5], [0, -0.7]]), standby_rate=0.5)
    estimate = system.simulate("mttf", 1, events=8 * EVENTS, start=start)
    for other in ("new", "restored", "stationary"):
        assert agrees(estimate, system.up_period(other).mean()) == (other == start)


def test_a_phase_vector_stands_in_for_a_start_that_is_never_visited():
    system = replace(OVERLOADED, units=10)
    all_well = system.level_probabilities(0)
    estimate = system.simulate("mttf", 1, events=4 * EVENTS, start=all_well / all_well.sum())
    assert agrees(estimate, system.up_period("stationary").mean())
    assert system.mttf() > estimate.high


def test_a_failure_due_exactly_at_t_has_happened():
    system = replace(SWITCHED, lifetime=Deterministic(0.25), repair_rate=20)
    assert agrees(system.simulate("reliability", 1, events=EVENTS, t=1.0), system.reliability(1.1))


@pytest.mark.parametrize("unit", [1e-150, 1e150])
def test_the_unit_of_time_does_not_matter(unit):
    scaled = replace(PAIR, failure_rate=1 / unit, repair_rate=2 / unit)
    plain, estimate = (system.simulate("mttf", 1, events=100_000) for system in (PAIR, scaled))
    np.testing.assert_allclose(
        [estimate.low, estimate.high], [plain.low * unit, plain.high * unit], rtol=1e-9
    )


def test_short_repairs_are_not_lost_beside_long_lives():
    unit = KOutOfN(units=1, failure_rate=1e-20, repair_rate=1)
    assert agrees(unit.simulate("unavailability", 1, events=EVENTS), 1e-20)
