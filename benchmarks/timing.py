"""Timing side by side, in this process or a new one, and the Markdown in which it is reported."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

ROOT = Path(__file__).parents[1]
# A runner that has used this many seconds gets no further round.
_ENOUGH = 3.0


class Timing(NamedTuple):
    seconds: float
    answer: Any


def best(timings: Iterable[Timing]) -> Timing:
    return min(timings, key=lambda timing: timing.seconds)


@dataclass
class Bench:
    """How a run is timed, and the answers that it has found to disagree."""

    rounds: int = 5
    processor_time: bool = False
    disagreements: list[str] = field(default_factory=list)

    def clock(self) -> float:
        return time.process_time() + sum(os.times()[2:4]) if self.processor_time else time.perf_counter()

    def time(self, run: Callable[[], Any]) -> Timing:
        start = self.clock()
        answer = run()
        return Timing(self.clock() - start, answer)

    def race(self, *runners: Callable[[], Any]) -> list[Timing]:
        """Return each runner's best time. They take turns, so that a busy machine slows them all alike.

        The first is relcore's, and is run once beforehand so that it is compiled.
        """
        runners[0]()
        times: list[list[Timing]] = [[] for _ in runners]
        for _ in range(self.rounds):
            for run, taken in zip(runners, times, strict=True):
                if sum(timing.seconds for timing in taken) < _ENOUGH:
                    taken.append(self.time(run))
        return [best(taken) for taken in times]

    def error(self, what: str, value: Any, reference: Any, allowed: float) -> str:
        """Return the largest relative difference as a cell, and note it if it is more than is allowed."""
        with np.errstate(all="ignore"):
            ratios = np.where(np.equal(value, reference), 1.0, np.divide(value, reference))
        error = float(np.abs(ratios - 1).max())
        if error <= allowed:
            return f"{error:.0e}" if error else "0"
        self.disagreements.append(f"{what}: {error:.1e}, where {allowed:.0e} is allowed")
        return f"**{error:.0e}**"


def python(*arguments: str, source: Path = ROOT, **environment: str) -> str:
    """Return what a new interpreter prints, with relcore imported from the folder ``source``."""
    with tempfile.TemporaryDirectory() as elsewhere:
        settings = os.environ | {"PYTHONPATH": str(source), **environment}
        return subprocess.check_output([sys.executable, *arguments], cwd=elsewhere, env=settings, text=True)


def in_new_process(
    bench: Bench, setup: str, call: str, report: str = "answer", **where: Any
) -> tuple[Timing, float]:
    """Time an expression in a new interpreter, and return that process's peak memory in megabytes as well.

    What comes back as the answer is ``report``, an expression in ``answer`` that is evaluated afterwards.
    """
    clock = "process_time" if bench.processor_time else "perf_counter"
    script = _MEASURE.format(setup=setup, call=call, report=report, clock=clock)
    seconds, answer, peak = json.loads(python("-c", script, **where))
    return Timing(seconds, answer), peak / 1e6


# On Linux, getrusage would report the parent's peak if that is higher.
_MEASURE = """
import json, pathlib, re, resource, time
{setup}
start = time.{clock}()
answer = {call}
seconds = time.{clock}() - start
status = pathlib.Path("/proc/self/status")
if status.exists():
    peak = 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1])
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([seconds, {report}, peak], default=list))
"""


def seconds(timing: Timing) -> str:
    return f"{figure(timing.seconds)} s"


def ratio(slower: Timing, faster: Timing) -> str:
    return figure(slower.seconds / faster.seconds)


def figure(value: float) -> str:
    """Return two significant digits, which is all that a timing is good for."""
    return f"{value:,.0f}" if value >= 9.95 else f"{value:#.2g}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
