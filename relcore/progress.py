"""Run a list of tasks, here or on an executor, with a progress bar when somebody is watching."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

Result = TypeVar("Result")

_TERMINAL_DELAY = 1.0
# Longer than a default simulation, because a notebook saves whatever a cell has printed.
_NOTEBOOK_DELAY = 5.0


def check_options(executor: Executor | None, progress: bool | None) -> None:
    """Raise a TypeError unless both are what :func:`run_tasks` takes."""
    if executor is not None and (isinstance(executor, type) or not hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures.Executor or None, not {executor!r}")
    if progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress must be True, False or None, not {progress!r}")


def run_tasks(
    tasks: Sequence[Callable[[], Result]], label: str, executor: Executor | None, progress: bool | None
) -> list[Result]:
    """The tasks' results, in order. The first error in that order is raised and cancels the rest."""
    from tqdm import tqdm

    delay = _delay(progress)
    futures = [] if executor is None else [executor.submit(task) for task in tasks]
    steps = tasks if executor is None else [future.result for future in futures]
    try:
        if delay is None:
            return [step() for step in steps]
        with tqdm(steps, desc=label, file=sys.stderr, delay=delay, leave=bool(progress)) as bar:
            return [step() for step in bar]
    finally:
        for future in futures:
            future.cancel()


def _delay(progress: bool | None) -> float | None:
    """Seconds until the bar appears, or None for no bar."""
    if progress is not None:
        return 0.0 if progress else None
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        # A front end with a person at it accepts input(); nbclient and nbval say that they do not.
        request = shell.kernel.get_parent("shell")  # type: ignore[union-attr]
        return _NOTEBOOK_DELAY if request.get("content", {}).get("allow_stdin") else None
    return _TERMINAL_DELAY if sys.stderr is not None and sys.stderr.isatty() else None
