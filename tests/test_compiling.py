"""Kernels give one answer in both forms, compile only when that pays, and need no writable folder."""

import math
import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from relcore import CTMC, compiling
from relcore.markov import LevelQBD, Levels
from relcore.markov.elimination import extended_range
from relcore.markov.moves import Moves
from relcore.markov.transient.jumps import Jumps
from relcore.markov.transient.uniformization import Uniformization
from tests.conftest import ROOT

INNER = """
from relcore.compiling import kernel

@kernel
def scaled(x):
    return 2 * x
"""
OUTER = """
import sys
import numpy as np
import inner
from relcore.compiling import kernel

@kernel(steps=lambda values, claimed: claimed)
def total(values, claimed):
    result = 0.0
    for value in values:
        result += inner.scaled(value)
    return result
"""


@pytest.fixture
def run(tmp_path):
    """Run a statement in a new process, beside two files of kernels, and return the words that it prints."""
    (tmp_path / "inner.py").write_text(INNER)
    (tmp_path / "outer.py").write_text(OUTER)

    def run(statement, **variables):
        environment = {**os.environ, "PYTHONPATH": str(ROOT), **variables}
        environment.pop("NUMBA_CACHE_DIR", None)
        command = [sys.executable, "-B", "-W", "error", "-c", f"from outer import *\n{statement}"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()

    return run


def test_a_small_chain_is_solved_without_numba(run):
    script = (
        "from relcore import CTMC\n"
        "chain = CTMC([[-1, 1], [3, -3]])\n"
        "print(chain.stationary()[0], chain.mean_time_to([1]), chain.decay_rate([1]))\n"
        "chain.transient([1, 1e9])\n"
        "print('numba' in sys.modules)"
    )
    assert run(script) == ["0.75", "1.0", "1.0", "False"]


def test_the_audit_loads_neither_numba_nor_pandas(run):
    # Not even where earlier work has left every kernel in the cache.
    script = (
        "import contextlib, io\n"
        "from relcore import cli, compiling\n"
        "compiling.Kernel._is_cached = True\n"
        "with contextlib.redirect_stdout(io.StringIO()):\n"
        "    status = cli.main(['audit'])\n"
        "print(status, 'numba' in sys.modules, 'pandas' in sys.modules)"
    )
    assert run(script) == ["0", "False", "False"]


def test_an_empty_cache_is_found_empty_without_numba(run):
    assert run("print(total._is_cached, 'numba' in sys.modules)") == ["False", "False"]


def test_small_calls_are_compiled_once_they_add_up(run):
    script = (
        "calls = 0\n"
        "while 'numba' not in sys.modules and calls < 1e5:\n"
        "    assert total(np.ones(10), 1000) == 20\n"
        "    calls += 1\n"
        "print(calls)"
    )
    assert 10 < int(run(script)[0]) < 1e5


def test_lighter_kernels_follow_one_that_has_earned_its_compilation(run):
    script = (
        "light = kernel(steps=lambda x: 1e5)(inner.scaled.py_func)\n"
        "light(1.0); print(light._switched)\n"
        "total(np.ones(3), 1e9); light(1.0); print(light._switched)"
    )
    assert run(script) == ["False", "True"]


def test_work_that_is_spread_over_many_kernels_is_compiled_from_its_first(run):
    script = (
        "from relcore import compiling\n"
        "from relcore.markov import BirthDeath\n"
        "compiling.Kernel._is_cached = False\n"
        "compiling.Kernel._run_compiled = lambda self, _: print(self.__name__) or sys.exit()\n"
        "BirthDeath([1] * {0}, [2] * {0}).chain().stationary()"
    )
    assert run(script.format(500)) == []
    assert run(script.format(30_000)) == ["_one_class"]


def test_the_cache_is_used_until_a_kernel_in_another_file_changes(run, tmp_path):
    script = "print(total(np.ones(3), 1e9), len(total._compiled.stats.cache_hits))"
    assert run(script) == ["6.0", "0"]
    # Work that would not pay for compiling does pay for loading.
    assert run(script.replace("1e9", "1e6")) == ["6.0", "1"]
    (tmp_path / "inner.py").write_text(INNER.replace("2 * x", "5 * x"))
    assert run(script) == ["15.0", "0"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not take its cache folder from HOME")
def test_kernels_compile_where_nothing_can_be_written(run, tmp_path):
    # A file in the place of each folder stops even a user who may write anywhere.
    (blocked := tmp_path / "__pycache__").touch()
    script = "print(total(np.ones(3), 1e9), total._compiled.stats.cache_path)"
    assert run(script, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == ["6.0", "None"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no interval timer")
def test_ctrl_c_ends_a_long_sweep_with_a_keyboard_interrupt():
    block = np.ones((400, 400))
    levels = [Levels(block, up=block), Levels(block, up=block, down=block, weights=np.ones(1000))]
    queue = LevelQBD([*levels, Levels(block, down=block)])
    with compiling.forced(compiled=True):
        LevelQBD([Levels([[0]], up=[[1]]), Levels([[0]], down=[[1]])]).mean_time_to_top()
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.2)
        with pytest.raises(KeyboardInterrupt):
            queue.stationary()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def results(orders, seed):
    """Return something from every family of kernels, for rates spread over so many orders of magnitude."""
    rng = np.random.default_rng(seed)

    def rates(*shape):
        return 10 ** rng.uniform(-orders / 2, orders / 2, shape)

    matrix = rates(9, 9) * (rng.random((9, 9)) < 0.3) + np.roll(np.diag(rates(9)), 1, axis=1)
    np.fill_diagonal(matrix, 0)
    chain = CTMC(matrix - np.diag(matrix.sum(axis=1)))
    queue = LevelQBD(
        [
            Levels(rates(2, 2), up=rates(2, 2)),
            Levels(rates(2, 2), up=rates(2, 2), down_slope=rates(2, 2), weights=[1, 2, 3]),
            Levels(rates(2, 2), down=rates(2, 2)),
        ]
    )
    moves, speed = Moves(9, *matrix.nonzero(), matrix[matrix > 0]), 2 * matrix.sum(axis=1).max()
    jumps = Jumps(moves, 1 - matrix.sum(axis=1) / speed, speed, False, np.eye(9)[0], None, False)
    return [
        *chain.stationary(),
        chain.mean_time_to([8]),
        chain.decay_rate([8]),
        *queue.stationary(),
        *queue.top_visits(),
        queue.decay_rate(),
        *Uniformization(jumps, np.array([3, 900]) / speed).finish().ravel(),
    ]


@pytest.mark.parametrize("orders", [2, 20, 200])
def test_both_forms_give_the_same_bits(orders):
    for seed in range(3):
        with compiling.forced(compiled=False):
            interpreted = results(orders, seed)
        with compiling.forced(compiled=True):
            assert results(orders, seed) == interpreted


@pytest.mark.parametrize("compiled", [False, True])
def test_both_forms_overflow_to_a_python_infinity(compiled):
    with compiling.forced(compiled=compiled):
        huge = extended_range.to_float(complex(1, 3))
        assert (type(huge), huge) == (float, math.inf)
        assert extended_range.div(1 + 0j, 0j).real == math.inf
