"""The numbers in Tables 1 and 2 and in the text of Section 6."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

from relcore.audit import Number, Uncheckable
from relcore.audit.claims import Claim, Interval
from relcore.papers.perez_ocon.example import (
    LIMIT_UNITS,
    TABLE2_UNITS,
    Measures,
    in_decimals,
    in_doubles,
    solved,
    system,
)
from relcore.simulation import Estimate

_EVENTS = 10_000_000
_SAME_VECTOR = "It rests on the paper's stationary vector, which is wrong for a reason that is not known"
_Simulator = Callable[[int], Interval]


def claims() -> Iterator[Claim]:
    """Yield the claims on Table 1, on Table 2, and in the text."""
    yield from _table1()
    yield from _table2()
    yield from _text()


def _table1() -> Iterator[Claim]:
    yield _number(
        "table1.n10.pi0.1",
        10,
        lambda measures: measures.pi0[0],
        note="Repair is so slow that the system almost never has all its units working, so no simulation "
        "sees this state again. The printed value points to a calculation that leaks probability, "
        "but the leak is not known. We run the recursion in doubles",
        needs_digits=True,
    )
    for units in (10, 50):
        for phase in range(3):
            yield _down_probability(f"table1.n{units}", units, phase, _SAME_VECTOR)
    yield _lost("table1", "Table 1, n = 20 and 100", "The entries of π_n, and one entry of π_0 at n = 100")


def _table2() -> Iterator[Claim]:
    for units in TABLE2_UNITS:
        row = f"table2.n{units}"
        whole_row_is_legible = units in (20, 50)
        if whole_row_is_legible:
            yield _measure(f"{row}.availability", units, "availability", "availability", _SAME_VECTOR)
            yield _measure(f"{row}.v1", units, "v1")
            yield _measure(f"{row}.v2", units, "v2")
        yield _mttf(row, units)
        if whole_row_is_legible:
            yield _measure(f"{row}.rho", units, "rho")
        yield _measure(f"{row}.failed", units, "failed", "mean_failed", _SAME_VECTOR)
    yield _lost("table2", "Table 2, first and third rows", "The entries for n, A, ν1, ν2 and ρ")


def _text() -> Iterator[Claim]:
    for phase in range(3):
        yield _down_probability("text.limit", LIMIT_UNITS, phase, "It repeats Table 1 at n = 50")
    yield _number(
        "text.down-percent",
        LIMIT_UNITS,
        lambda measures: 100 * measures.pin.sum(),
        simulate=lambda seed: _percent(_simulated(LIMIT_UNITS, "unavailability", seed)),
        note="It is the sum of the printed limit of π_n. The text speaks of a few units; "
        "with fewer, the system is down still more",
    )
    yield _number(
        "text.availability-percent",
        LIMIT_UNITS,
        lambda measures: 100 * measures.availability,
        simulate=lambda seed: _percent(_simulated(LIMIT_UNITS, "availability", seed)),
        note="It repeats the availability of Table 2",
    )
    yield _number(
        "text.time-between-failures",
        30,
        lambda measures: measures.time_between_failures,
        simulate=lambda seed: _reciprocal(_simulated(30, "unit_failure_frequency", seed)),
        note="Every failed unit is repaired, so in the long run failures cannot be closer together than the "
        "mean repair time. The paper gives no formula for this number; 1/ν1 is far larger",
    )
    yield _measure("text.system-failure-rate", LIMIT_UNITS, "v2")


def _number(
    name: str,
    units: int,
    pick: Callable[[Measures], float],
    *,
    simulate: _Simulator | None = None,
    note: str = "",
    remark: Callable[[], str] | None = None,
    needs_digits: bool = False,
) -> Number:
    return Number(
        id=f"perez-ocon.{name}",
        section=f"perez-ocon-{name.partition('.')[0]}",
        solver=lambda: pick(solved(units)),
        method=lambda: pick(in_doubles(units)),
        confirm=(lambda: pick(in_decimals(units))) if needs_digits else None,
        simulate=simulate,
        note=note,
        remark=remark,
    )


def _measure(name: str, units: int, field: str, simulated: str = "", note: str = "") -> Number:
    simulate = (lambda seed: _simulated(units, simulated, seed)) if simulated else None
    return _number(name, units, lambda measures: getattr(measures, field), simulate=simulate, note=note)


def _down_probability(row: str, units: int, phase: int, note: str) -> Number:
    return _number(
        f"{row}.pin.{phase + 1}",
        units,
        lambda measures: measures.pin[phase],
        simulate=lambda seed: _simulated(units, "level_probability", seed, level=units, phase=phase),
        note=note,
    )


def _mttf(row: str, units: int) -> Number:
    def simulate(seed: int) -> Interval:
        pi0 = solved(units).pi0
        return _simulated(units, "mttf", seed, start=tuple(pi0 / pi0.sum()))

    return _number(
        f"{row}.mttf",
        units,
        lambda measures: measures.mttf,
        simulate=simulate,
        note="Judged from the paper's start, π_0/π_0e, which simulation has to take from the solver. "
        "The recursion gives the printed value once rounding or a leak has swamped π_0; we run it in doubles",
        remark=lambda: f"From new the MTTF is {system(units).mttf():.3f}",
        needs_digits=True,
    )


def _lost(table: str, location: str, text: str) -> Uncheckable:
    # Without digits there is no row for published.csv, so these cannot be claims of the kind "number".
    return Uncheckable(
        id=f"perez-ocon.{table}.lost",
        section=f"perez-ocon-{table}",
        kind="statement",
        location=location,
        text=text,
        missing="These cells are lost in our copy",
        note="The recomputed table has them.",
    )


@cache
def _simulated(units: int, measure: str, seed: int, **arguments: Any) -> Estimate:
    return system(units).simulate(measure, seed, events=_EVENTS, **arguments)


def _percent(estimate: Estimate) -> Estimate:
    return Estimate(100 * estimate.value, 100 * estimate.low, 100 * estimate.high)


def _reciprocal(estimate: Estimate) -> Estimate:
    return Estimate(1 / estimate.value, 1 / estimate.high, 1 / estimate.low)
