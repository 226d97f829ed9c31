import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from relcore.systems import DiscreteStandby
from tests.oracles.repairable import Exact, mismatches

tiny = st.floats(-12, -0.01).map(lambda power: 10.0**power)
chances = tiny | tiny.map(lambda chance: 1 - chance)
MEASURES = "mttf availability unavailability busy_fraction failure_frequency mean_up_time mean_down_time"


def make(fail, repair, switch, mend):
    return DiscreteStandby(
        failure_prob=fail, repair_prob=repair, switch_success_prob=switch, switch_repair_prob=mend
    )


def steps(fail, repair, switch, mend):
    """Return each state's moves as (next state, independent chances that must all come true)."""
    return {
        "S0": [("S0", 1 - fail), ("S1", fail, switch), ("S3", fail, 1 - switch)],
        "S1": [
            ("S0", repair, 1 - fail),
            ("S1", repair, fail),
            ("S1", 1 - repair, 1 - fail),
            ("S2", 1 - repair, fail),
        ],
        "S2": [("S1", repair), ("S2", 1 - repair)],
        "S3": [("S1", mend), ("S3", 1 - mend)],
    }


@given(chances, chances, chances, chances)
def test_every_measure_is_exact_with_probabilities_over_12_orders(fail, repair, switch, mend):
    system, moves = make(fail, repair, switch, mend), steps(fail, repair, switch, mend)
    exact = Exact(list(moves), moves.get, {"S0": 1}, lambda state: state < "S2", digits=150)
    wanted = exact.measures | {"busy_fraction": exact.mean(lambda state: state != "S0")}
    assert mismatches({name: getattr(system, name)() for name in wanted}, wanted) == {}
    assert exact.has_decay_rate(-math.expm1(-system.decay_rate()))


def test_curves_count_whole_steps():
    values = Fraction(1, 8), Fraction(1, 4), Fraction(3, 4), Fraction(1, 2)
    system, moves = make(*values), steps(*values)
    paths = [(("S0",), 1)]
    for _ in range(5):
        paths = [((*path, to), chance * math.prod(p)) for path, chance in paths for to, *p in moves[path[-1]]]
    wanted = {
        "availability": sum(chance for path, chance in paths if path[5] < "S2"),
        "reliability": sum(chance for path, chance in paths if max(path) < "S2"),
        "unreliability": sum(chance for path, chance in paths if max(path) >= "S2"),
        "expected_up_time": sum(chance for path, chance in paths for state in path[:5] if state < "S2"),
        "expected_busy_time": sum(chance for path, chance in paths for state in path[:5] if state > "S0"),
    }
    assert {name: getattr(system, name)(5) for name in wanted} == pytest.approx(wanted, rel=1e-13, abs=0)
    with pytest.raises(ValueError, match="t must be a whole number of steps"):
        system.reliability(1.5)


@pytest.mark.parametrize("values", list(product([0, 0.5, 1], repeat=4)), ids=str)
def test_probabilities_of_0_and_1_give_consistent_measures(values):
    system = make(*values)
    assert all(getattr(system, name)() >= 0 for name in [*MEASURES.split(), "decay_rate"])
    assert system.availability() + system.unavailability() == pytest.approx(1)
    assert system.expected_up_time(10**9) / 10**9 == pytest.approx(system.availability(), abs=1e-7)
    assert (system.mttf() == math.inf) == (system.reliability(10**9) > 0)


def test_certain_failure_of_unit_and_switch_takes_one_step():
    system = make(1, 0.5, 0, 1)
    assert (system.mttf(), system.decay_rate()) == (1, math.inf)
    assert system.reliability([0, 1]).tolist() == [1, 0]


@pytest.mark.parametrize(("value", "error"), [(1.5, ValueError), (math.nan, ValueError), (True, TypeError)])
def test_bad_probabilities_are_named(value, error):
    with pytest.raises(error, match="switch_success_prob"):
        make(0.1, 0.1, value, 0.1)
