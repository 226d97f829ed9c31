import numpy as np
import pytest

from relcore import PhaseType, sweep
from relcore.systems import KOutOfN, PhaseTypeStandby

PAIR = KOutOfN(units=2, failure_rate=1, repair_rate=2)


def test_one_row_per_point_and_one_column_per_name():
    table = sweep(
        PAIR, {"failure_rate": [1, 2], "repair_rate": np.array([1.0, 3.0, 5.0])}, ["mttf", "availability"]
    )
    assert list(table) == ["failure_rate", "repair_rate", "mttf", "availability"]
    fail, repair = table.failure_rate, table.repair_rate
    assert list(zip(fail, repair, strict=True)) == [(f, r) for f in (1, 2) for r in (1, 3, 5)]
    np.testing.assert_allclose(table.mttf, (2 * fail + repair) / fail**2, rtol=1e-13)
    load = fail / repair
    np.testing.assert_allclose(table.availability, (1 + load) / (1 + load + load**2), rtol=1e-13)


def mttf(system):
    return system.mttf()


@pytest.mark.parametrize(
    "call",
    [
        lambda: sweep(PAIR, {"units": range(1, 4)}, "mttf"),
        lambda: sweep(PAIR, {"units": np.arange(1, 4)}, mttf),
        lambda: sweep(PAIR, {"units": (n for n in (1, 2, 3))}, {"mttf": lambda system: system.mttf()}),
        lambda: sweep(PAIR, units=[1, 2, 3], measures=("mttf",)),
        lambda: sweep(KOutOfN, {"units": [1, 2, 3]}, "mttf", failure_rate=1, repair_rate=2),
        lambda: sweep(
            lambda units: KOutOfN(units=units, failure_rate=1, repair_rate=2), {"units": [1, 2, 3]}, "mttf"
        ),
    ],
)
def test_call_forms(call):
    table = call()
    assert table.units.tolist() == [1, 2, 3]
    assert table.mttf.tolist() == pytest.approx([1, 4, 11])


def test_distributions_can_be_swept():
    lifetimes = [PhaseType.exponential(2), PhaseType.erlang(3, 2)]
    grid = {"units": 1, "lifetime": lifetimes, "repair": PhaseType.exponential(1), "standby_rate": 0}
    assert sweep(PhaseTypeStandby, grid, "mttf").mttf.tolist() == pytest.approx([0.5, 1.5])


def test_a_simulated_measure_brings_its_interval():
    table = sweep(PAIR, {"units": [2]}, {"life": lambda system: system.simulate("mttf", 1, events=20_000)})
    estimate = PAIR.simulate("mttf", 1, events=20_000)
    assert table.iloc[0].to_dict() == {
        "units": 2,
        "life": estimate.value,
        "life_low": estimate.low,
        "life_high": estimate.high,
    }


@pytest.mark.parametrize(
    ("system", "grid", "more", "error", "message"),
    [
        (PAIR, {"unit": [1]}, {}, ValueError, "unknown parameter 'unit'.*units"),
        (lambda n: PAIR, {"m": [1]}, {}, ValueError, "unknown parameter 'm'"),
        (PAIR, {"units": [1]}, {"x": "mtbf"}, ValueError, "unknown measure 'mtbf'.*mttf"),
        (PAIR, {"units": [1]}, {"x": "profit"}, ValueError, "'profit' needs arguments"),
        (PAIR, {"units": [1]}, {"x": 3}, TypeError, "a name or a function"),
        (PAIR, {"units": [1]}, {"units": "mttf"}, ValueError, "both a parameter and a measure"),
        (
            PAIR,
            {"units": [3], "repair_rate": [1, -1]},
            {},
            ValueError,
            "at units=3, repair_rate=-1: repair_rate",
        ),
        (PAIR, {"units": []}, {}, ValueError, "no values for 'units'"),
        (PAIR, {}, {}, ValueError, "no parameter"),
        (PAIR, [1, 2], {}, TypeError, "grid must map"),
        (PAIR, {"units": range(1, 10**12)}, {}, ValueError, "more than 1,000,000 points"),
        ("pair", {"units": [1]}, {}, TypeError, "system must be"),
    ],
)
def test_bad_requests_are_refused_before_any_work(system, grid, more, error, message):
    computed = []
    with pytest.raises(error, match=message):
        sweep(system, grid, {"first": computed.append, **more})
    assert computed == []


@pytest.mark.parametrize(
    ("measures", "error", "message"),
    [
        (lambda system: system.reliability([1, 2]), TypeError, "at units=3: .*single number"),
        (lambda system: np.nan, ValueError, "at units=3: .*NaN"),
        (lambda system: 1 / 0, ZeroDivisionError, "at units=3"),
        ([lambda system: 1, lambda system: 2], ValueError, "two measures are called"),
        ([], ValueError, "nothing to compute"),
    ],
)
def test_bad_measures_are_named(measures, error, message):
    with pytest.raises(error, match=message):
        sweep(PAIR, {"units": [3]}, measures)
