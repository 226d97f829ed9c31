"""Work that is measured against another version of relcore. Each runs the same text in a new interpreter."""

import io
import json
import subprocess
import tarfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from benchmarks.timing import ROOT, Bench, Timing, best, in_new_process, print_table, python, ratio, seconds

_FIRST_ANSWER = """
from relcore.systems import KOutOfN
pumps = KOutOfN(units=8, failure_rate=1e-4, repair_rate=1)
print([pumps.mttf(), pumps.unavailability(), float(pumps.reliability(1e32))])
"""
_STIFF = """
from relcore.markov import BirthDeath
def at_mttf(n):
    chain = BirthDeath([0.505] * (n - 1), [1.0] * (n - 1)).chain()
    return float(chain.survival(n - 1, chain.mean_time_to(n - 1)))
"""
_HISTOGRAM = """
import numpy as np
from scipy import stats
from relcore.systems import SwitchedStandby
def reliability(bins):
    sample = np.random.default_rng(1).weibull(2, 1000) * 100
    life = stats.rv_histogram(np.histogram(sample, bins), density=False)()
    rates = dict(standby_rate=0.002, repair_rate=0.1, switch_failure_rate=0.01, switch_repair_rate=0.5)
    return SwitchedStandby(lifetime=life, **rates).reliability([50, 150, 400])
"""
# What is measured, its definition, a smaller call that warms it up, and the call.
_HARD = {
    "stiff": ("R(MTTF) of a very stiff chain of 1,000 states", _STIFF, "at_mttf(300)", "at_mttf(1000)"),
    "histogram": (
        "R(t) at three times, with a life of 20 bins",
        _HISTOGRAM,
        "reliability(1)",
        "reliability(20)",
    ),
}


def find(version: str, scratch: Path) -> Path | None:
    """Return a folder that holds this version, given as a folder or a git revision; None if it is neither."""
    if Path(version, "relcore").is_dir():
        return Path(version).resolve()
    try:
        archive = subprocess.run(
            ["git", "archive", version], cwd=ROOT, capture_output=True, check=True
        ).stdout
    except (OSError, subprocess.CalledProcessError):
        return None
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(scratch / "other", filter="data")
    return scratch / "other"


def print_first_runs(bench: Bench, name: str, other: Path, scratch: Path, rows: list[str]) -> None:
    """Print whole processes' times with an empty Numba cache, as after an install, and with a filled one."""

    def first_and_later(arguments: list[str]) -> list[list[Timing]]:
        """Return the best first and later run of each version. They take turns, as in a race."""
        times: dict[Path, list[tuple[Timing, Timing]]] = {ROOT: [], other: []}
        for source in times:
            # An installer compiles the bytecode.
            python("-m", "compileall", "-q", str(source / "relcore"))
        for _ in range(bench.rounds):
            for source, taken in times.items():
                run = partial(python, *arguments, source=source, NUMBA_CACHE_DIR=mkdtemp(dir=scratch))
                taken.append((bench.time(run), bench.time(run)))
        return [[best(runs) for runs in zip(*taken, strict=True)] for taken in times.values()]

    def lines() -> Iterator[list[str]]:
        for row, work, arguments in (
            ("first-answer", "MTTF, unavailability and R(t) of 8 units", ["-c", _FIRST_ANSWER]),
            ("first-audit", "`relcore audit`", ["-m", "relcore", "audit"]),
        ):
            if row in rows:
                now, then = first_and_later(arguments)
                if row == "first-answer":
                    bench.error(work, json.loads(now[0].answer), json.loads(then[0].answer), 1e-9)
                for version, (first, later) in (("this one", now), (name, then)):
                    yield [work, version, seconds(first), seconds(later), ratio(first, later)]

    print_table("A fresh install", ["Work", "Version", "First run", "Later runs", "First / later"], lines())


def print_hard_cases(bench: Bench, name: str, other: Path, rows: list[str]) -> None:
    """Print the warm times of the cases that are hard on the transient solvers."""

    def line(work: str, definition: str, warm_up: str, call: str) -> list[str]:
        # Only this version needs the full size to be warm, since it compiles no small problem.
        now = in_new_process(bench, definition + call, call)[0]
        then = in_new_process(bench, definition + warm_up, call, source=other)[0]
        return [
            work,
            seconds(now),
            seconds(then),
            ratio(then, now),
            bench.error(work, now.answer, then.answer, 1e-7),
        ]

    header = ["Work", "This version", name, "Ratio", "Difference"]
    print_table("Hard transients", header, (line(*case) for row, case in _HARD.items() if row in rows))
