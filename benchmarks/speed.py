"""Time relcore beside SciPy and Storm, and print the ratios as Markdown: ``python -m benchmarks.speed``.

The exit status is 1 if two answers disagree. A missed speed target is reported in the table.
"""

import os
import platform
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any, NamedTuple

import numpy as np

from benchmarks import fresh, peers, workloads

UNITS, MANY_UNITS, CURVE_UNITS = 100_000, 1_000_000, 1_000
ROUNDS = 5
SPSOLVE, STORM, EXPM = "`spsolve`", "Storm", "`expm_multiply`"


class Timing(NamedTuple):
    seconds: float
    answer: Any


class Agreement(NamedTuple):
    what: str
    peer: str
    ours: Any
    theirs: Any
    allowed: float

    @property
    def difference(self) -> float:
        return float(np.max(np.abs(np.divide(self.theirs, self.ours) - 1)))

    @property
    def holds(self) -> bool:
        return self.difference <= self.allowed


def race(runners: dict[str, Callable[[], Any]], rounds: int = ROUNDS) -> dict[str, Timing]:
    """Return each runner's best time. They take turns, so that a busy machine slows them all alike."""
    best: dict[str, Timing] = {}
    for turn in range(rounds):
        print(f"Round {turn + 1} of {rounds}", file=sys.stderr)
        for name, run in runners.items():
            start = time.perf_counter()
            answer = run()
            seconds = time.perf_counter() - start
            if name not in best or seconds < best[name].seconds:
                best[name] = Timing(seconds, answer)
    return best


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows]) + "\n"


def speed_table(times: dict[str, Timing]) -> str:
    system = f"availability and MTTF, n = {UNITS:,}"
    curve = f"birth-death, {CURVE_UNITS + 1:,} states, availability at {len(workloads.TIMES)} times"
    rows = []
    for work, ours, peer, target in (
        (system, "levels", SPSOLVE, 10),
        (system, "levels", STORM, 25),
        (curve, "curve", EXPM, 20),
    ):
        if peer in times:
            mine, theirs = times[ours].seconds, times[peer].seconds
            figures = f"{theirs:.3g} s", f"{theirs / mine:.1f}x faster", f"at least {target}x"
            rows.append([work, f"{mine:.3g} s", peer, *figures, _verdict(theirs / mine >= target)])
    many, few = times["many levels"].seconds, times["levels"].seconds
    work, beside = f"availability and MTTF, n = {MANY_UNITS:,}", f"relcore at n = {UNITS:,}"
    figures = f"{few:.3g} s", f"{many / few:.1f}x the time", "at most 12x"
    rows.append([work, f"{many:.3g} s", beside, *figures, _verdict(many / few <= 12)])
    return table(["work", "relcore", "beside", "its time", "ratio", "target", "met"], rows)


def agreements(times: dict[str, Timing]) -> list[Agreement]:
    found = []
    # Storm's iterative solvers stop at a default precision of 1e-6, so it is held to less.
    for peer, allowed in ((SPSOLVE, 1e-9), (STORM, 1e-5)):
        if peer in times:
            for at, what in enumerate(("availability", "MTTF")):
                found.append(
                    Agreement(what, peer, times["levels"].answer[at], times[peer].answer[at], allowed)
                )
    ours, theirs = times["curve"].answer, times[EXPM].answer
    found.append(Agreement("availability curve", EXPM, ours, theirs, 1e-9))
    # That curve is 1 to double precision, so a second one shows that the distributions agree.
    chain = workloads.cold_system(CURVE_UNITS).chain()
    ours, theirs = chain.transient(workloads.TIMES, "busy"), peers.prepare_expm_multiply(chain, "busy")()
    found.append(Agreement("chance of a repair in progress (not timed)", EXPM, ours, theirs, 1e-9))
    return found


def agreement_table(found: Iterable[Agreement]) -> str:
    def row(item: Agreement) -> list[str]:
        values = (f"{np.ravel(answer)[-1]:.13g}" for answer in (item.ours, item.theirs))
        figures = f"{item.difference:.1e}", f"{item.allowed:.0e}", _verdict(item.holds)
        return [item.what, item.peer, *values, *figures]

    header = ["answer", "peer", "relcore", "the peer", "largest relative difference", "allowed", "agree"]
    return table(header, map(row, found))


def process_table() -> str:
    importing = min(fresh.seconds("import relcore") for _ in range(3))
    megabytes = fresh.peak_megabytes(f"availability_and_mttf({MANY_UNITS})")
    rows = [
        ["`import relcore`", f"{importing:.3g} s", "under 1 s", _verdict(importing < 1)],
        [
            f"peak memory at n = {MANY_UNITS:,}",
            f"{megabytes:.0f} MB",
            "under 1 GB",
            _verdict(megabytes < 1000),
        ],
    ]
    for work, call in (
        ("availability and MTTF", "availability_and_mttf(10)"),
        ("curve", "availability_curve(1000)"),
    ):
        compiling, loading = fresh.first_calls(call)
        rows.append([f"first call, {work}: compiling", f"{compiling:.2g} s", "", ""])
        rows.append([f"first call, {work}: from the disk cache", f"{loading:.2g} s", "", ""])
    return table(["in a new process", "measured", "target", "met"], rows)


def main() -> int:
    system, curve = workloads.standby_system(UNITS), workloads.cold_system(CURVE_UNITS)
    runners: dict[str, Callable[[], Any]] = {
        "levels": partial(workloads.availability_and_mttf, UNITS),
        "many levels": partial(workloads.availability_and_mttf, MANY_UNITS),
        SPSOLVE: peers.prepare_spsolve(system.chain()),
        "curve": partial(workloads.availability_curve, CURVE_UNITS),
        EXPM: peers.prepare_expm_multiply(curve.chain(), "up"),
    }
    packages = ["relcore", "numpy", "scipy", "numba"]
    if find_spec("stormpy"):
        runners[STORM] = partial(peers.solve_with_storm, system)
        packages.append("stormpy")
    else:
        print("Storm is skipped, because stormpy is not installed.\n")
    runners["levels"](), runners["curve"]()  # compiling is reported apart
    times = race(runners)
    found = agreements(times)

    software = ", ".join(f"{name} {version(name)}" for name in packages)
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"Best of {ROUNDS} warm rounds. {machine}; Python {platform.python_version()}, {software}.\n")
    print("The times of relcore and Storm include building the model; SciPy's do not.\n")
    print(speed_table(times), agreement_table(found), sep="\n", flush=True)
    print(process_table())
    return int(not all(item.holds for item in found))


def _verdict(holds: bool) -> str:
    return "yes" if holds else "**no**"


if __name__ == "__main__":
    sys.exit(main())
