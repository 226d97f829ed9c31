import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from relcore.systems import KOutOfN
from tests.oracles import chains, repairable

rates = st.floats(-6, 6).map(lambda power: 10.0**power)


@st.composite
def parameters(draw):
    units = draw(st.integers(1, 70))
    return {
        "units": units,
        "required": draw(st.integers(1, units)),
        "repairers": draw(st.integers(1, units + 1)),
        "failure_rate": draw(rates),
        "standby_rate": draw(st.just(0.0) | rates),
        "repair_rate": draw(rates),
        "fail_while_down": draw(st.booleans()),
    }


def assert_exact(fields):
    system, exact = KOutOfN(**fields), repairable.k_out_of_n(**fields)
    wanted = exact.measures | {"busy_fraction": exact.mean(bool), "mean_failed": exact.mean(int)}
    assert repairable.mismatches({name: getattr(system, name)() for name in wanted}, wanted) == {}
    assert repairable.mismatches(system.birth_death().stationary(), exact.shares) == {}
    assert exact.has_decay_rate(system.decay_rate())


@settings(max_examples=80)
@given(parameters())
def test_every_measure_is_exact_with_rates_over_12_orders(fields):
    assert_exact(fields)


@pytest.mark.parametrize("fail_while_down", [False, True])
@pytest.mark.parametrize(
    ("failure_rate", "repair_rate"), [(1e-6, 1e6), (1e6, 1e-6), (1e95, 1e100), (1e-100, 1e-95), (1e100, 1e95)]
)
def test_the_other_measures_stay_right_when_some_leave_the_range(failure_rate, repair_rate, fail_while_down):
    sizes = {"units": 140, "required": 70, "repairers": 2, "fail_while_down": fail_while_down}
    assert_exact(sizes | {"failure_rate": failure_rate, "standby_rate": 0, "repair_rate": repair_rate})


def test_a_hundred_thousand_units():
    system = KOutOfN(units=100_000, failure_rate=1, repair_rate=1.25)
    assert (system.mttf(), system.unavailability(), system.failure_frequency()) == (math.inf, 0, 0)
    assert (system.mean_up_time(), system.decay_rate()) == (math.inf, 0)
    assert system.mean_down_time() == pytest.approx(0.8, rel=1e-12, abs=0)
    assert system.mean_failed() == pytest.approx(4, rel=1e-12, abs=0)


def test_curves_keep_their_relative_accuracy_on_a_stiff_system():
    system = KOutOfN(units=4, failure_rate=1e-4, repair_rate=1)
    moving = np.diag([1e-4] * 4, 1) + np.diag([1.0] * 4, -1)
    stopped = moving * (np.arange(5) < 4)[:, np.newaxis]
    for t in (1e-3, 1.0, 1e16, 7e17):
        (now, spent), (so_far, _) = (chains.transient(table, np.eye(5)[0], t) for table in (moving, stopped))
        wanted = {"unavailability": now[4], "unreliability": so_far[4], "reliability": sum(so_far[:4])}
        wanted |= {"expected_up_time": sum(spent[:4]), "expected_busy_time": sum(spent[1:])}
        assert repairable.mismatches({name: getattr(system, name)(t) for name in wanted}, wanted, 1e-9) == {}


def test_units_that_fail_while_down_with_a_repairer_each_are_independent():
    rates = {"failure_rate": 1, "standby_rate": 1, "repair_rate": 3}
    system = KOutOfN(units=3, required=2, repairers=3, fail_while_down=True, **rates)
    works = 0.75 + 0.25 * math.exp(-4 * 0.3)
    assert system.availability(0.3) == pytest.approx(works**3 + 3 * works**2 * (1 - works), rel=1e-12, abs=0)


def test_a_system_that_never_fails():
    system = KOutOfN(units=3, failure_rate=0, standby_rate=1, repair_rate=2)
    assert (system.mttf(), system.mean_up_time()) == (math.inf, math.inf)
    assert (system.unavailability(), system.failure_frequency(), system.decay_rate()) == (0, 0, 0)
    assert (system.mean_down_time(), system.unreliability(5)) == (0, 0)
    assert system.busy_fraction() == pytest.approx(0.6, rel=1e-14, abs=0)


def test_a_system_that_is_never_repaired():
    system = KOutOfN(units=2, failure_rate=2, repair_rate=0)
    assert (system.availability(), system.mean_up_time(), system.mean_down_time()) == (0, 0, math.inf)
    assert (system.mttf(), system.decay_rate()) == pytest.approx((1, 2), rel=1e-14, abs=0)
    assert system.reliability(1) == pytest.approx(3 * math.exp(-2), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"units": 0}, ValueError, "units must be at least 1"),
        ({"units": 2.5}, ValueError, "units must be a whole number"),
        ({"units": True}, TypeError, "units must be a number"),
        ({"units": 10**12}, ValueError, "units is 1,000,000,000,000, past the limit"),
        ({"required": 4}, ValueError, "required is 4, but there are only 3 units"),
        ({"repairers": 0}, ValueError, "repairers must be at least 1"),
        ({"failure_rate": math.nan}, ValueError, "failure_rate must be finite"),
        ({"standby_rate": -1}, ValueError, "standby_rate must not be negative"),
        ({"standby_rate": 1e308}, ValueError, "infinite rate"),
        ({"repair_rate": "1"}, TypeError, "repair_rate must be a number"),
        ({"fail_while_down": "no"}, TypeError, "fail_while_down must be True or False"),
    ],
)
def test_bad_fields_are_named(change, error, message):
    with pytest.raises(error, match=message):
        KOutOfN(**{"units": 3, "failure_rate": 1, "repair_rate": 1} | change)
