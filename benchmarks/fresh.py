"""Measurements that need a new process: import time, compile time and peak memory."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

_WORKLOADS = "from benchmarks.workloads import *"

# On Linux, getrusage would report the parent's peak if that is higher.
_PEAK_BYTES = """
import pathlib, re, resource
status = pathlib.Path("/proc/self/status")
if status.exists():
    print(1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]))
else:
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def seconds(statement: str, setup: str = "", **environment: str) -> float:
    """Return the time that a statement takes in a new interpreter."""
    timed = [
        "import time",
        setup,
        "start = time.perf_counter()",
        statement,
        "print(time.perf_counter() - start)",
    ]
    return _run(timed, environment)


def first_calls(call: str) -> tuple[float, float]:
    """Return the time of a workload's first call with an empty Numba cache, and then with a filled one."""
    with tempfile.TemporaryDirectory() as cache:
        empty, filled = (seconds(call, _WORKLOADS, NUMBA_CACHE_DIR=cache) for _ in range(2))
    return empty, filled


def peak_megabytes(call: str) -> float:
    """Return the most memory held by a process that runs a workload, the interpreter included."""
    return _run([_WORKLOADS, call, _PEAK_BYTES], {}) / 1e6


def _run(lines: list[str], environment: dict[str, str]) -> float:
    command, root = [sys.executable, "-c", "\n".join(lines)], Path(__file__).parents[1]
    return float(subprocess.check_output(command, cwd=root, env=os.environ | environment))
