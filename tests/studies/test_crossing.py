import math

import pytest

from relcore import break_even
from relcore.systems import KOutOfN

UNIT = KOutOfN(units=1, failure_rate=1, repair_rate=2)


def crossing(function, level, bracket):
    return break_even(lambda x: x, "x", function, level, bracket)


def exactly(value):
    return pytest.approx(value, rel=1e-14, abs=0)


def test_a_named_measure():
    assert break_even(UNIT, "repair_rate", "availability", 0.75, (0.1, 10)) == exactly(3)


def test_profit_as_a_function():
    # Revenue 5 while up pays for repairs at 2 until the unit is down 5/7 of the time.
    assert break_even(UNIT, "failure_rate", lambda system: system.profit(5, 2), 0, (1, 50)) == exactly(5)


def test_a_tiny_root_keeps_its_digits():
    assert break_even(UNIT, "failure_rate", "unavailability", 1e-40, (1e-60, 1)) == exactly(2e-40)


def test_an_infinite_end():
    assert crossing(lambda x: 1 / x if x else math.inf, 1e12, (0, 1)) == exactly(1e-12)


@pytest.mark.parametrize("level", [0, 0.5, 1])
def test_a_root_on_a_scanned_point_counts_once(level):
    assert crossing(lambda x: x, level, (0, 1)) == level


def test_no_crossing_reports_the_range():
    with pytest.raises(ValueError, match=r"availability does not cross 0.9 .* between 0.5 and 0.75"):
        break_even(UNIT, "repair_rate", "availability", 0.9, (1, 3))


@pytest.mark.parametrize(
    ("function", "bracket", "roots"),
    [
        (math.sin, (1, 10), "3.14159, 6.28319, 9.42478"),
        (math.sin, (1, 7), "3.14159, 6.28319"),
        (lambda x: (x - 1.401) * (x - 1.402), (1, 2), "1.401, 1.402"),
        (lambda x: (x - 1.001) * (x - 1.002), (1, 2), "1.001, 1.002"),
        (lambda x: math.log(x / 1e-5) * math.log(x / 1e-3), (1e-8, 1), "1e-05, 0.001"),
    ],
)
def test_several_crossings_are_listed(function, bracket, roots):
    with pytest.raises(ValueError, match=f"more than once .* at {roots}:"):
        crossing(function, 0, bracket)


@pytest.mark.parametrize("function", [lambda x: math.copysign(1, x * x - 2), lambda x: 1 / (x * x - 2)])
def test_a_step_or_a_pole_is_no_crossing(function):
    with pytest.raises(ValueError, match=r"jumps past the level at x=1\.41421"):
        crossing(function, 0, (1, 2))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("rate", "mttf", 1, (1, 2)), ValueError, "unknown parameter 'rate'"),
        (("units", "mttf", 1, (1, 2)), ValueError, "whole numbers only"),
        (("repair_rate", "mtbf", 1, (1, 2)), ValueError, "unknown measure 'mtbf'"),
        (("repair_rate", "mttf", math.nan, (1, 2)), ValueError, "level is NaN"),
        (("repair_rate", "mttf", 1, (2, 1)), ValueError, "low < high"),
        (("repair_rate", "mttf", 1, (1, math.inf)), ValueError, "must be finite"),
        (("repair_rate", "mttf", 1, 2), TypeError, "must be a pair"),
        (("repair_rate", "mttf", 1, (-1, 2)), ValueError, "at repair_rate=-1.0: "),
    ],
)
def test_bad_requests_name_their_cause(arguments, error, message):
    with pytest.raises(error, match=message):
        break_even(UNIT, *arguments)
