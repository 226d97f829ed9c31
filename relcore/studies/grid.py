"""Measures over a grid of parameters, as a table."""

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from copy import copy
from functools import partial
from itertools import islice, product
from typing import TYPE_CHECKING, Any

from relcore.progress import check_options, run_tasks
from relcore.simulation import Estimate
from relcore.studies.points import Measure, builder, measurer, naming, scalar

if TYPE_CHECKING:
    import pandas as pd

_MOST_POINTS = 1_000_000


def sweep(
    system: Any,
    grid: Mapping[str, Any] | None = None,
    measures: Measure | Iterable[Measure] | Mapping[str, Measure] = (),
    *,
    executor: Executor | None = None,
    progress: bool | None = None,
    **parameters: Any,
) -> "pd.DataFrame":
    """Compute measures at every combination of some parameters' values.

    All the systems are made first, so a bad value is refused before any work is done.

    Args:
        system: A system, whose other parameters stay as they are; or a class or function that makes one
            from the grid's parameters, given as keywords.
        grid: Each parameter's values, at most a million combinations. A lone value stays fixed.
        measures: A measure, several, or a mapping from column names to measures. A measure is a method's
            name or a function of the system. One that returns a simulation's ``Estimate`` adds the
            columns ``<name>_low`` and ``<name>_high``.
        executor: Where to compute the rows. A process pool cannot take a lambda as a measure; it can take
            ``operator.methodcaller("reliability", 100)``.
        progress: Whether to show a bar. None shows one for a long sweep in a terminal or a live notebook.
        **parameters: More of the grid, as keywords.

    Returns:
        One row per point, with the last parameter varying fastest; one column per parameter and measure.

    Raises:
        ValueError: A parameter or measure is unknown, or a point is invalid; the message names it.
        TypeError: An argument is of the wrong kind, or a measure is not one number.

    Example:
        >>> from relcore.systems import KOutOfN
        >>> sweep(KOutOfN(units=2, failure_rate=1, repair_rate=2), {"units": [1, 2, 3]}, "mttf")
           units  mttf
        0      1   1.0
        1      2   4.0
        2      3  11.0
    """
    import pandas as pd

    check_options(executor, progress)
    axes = _axes({} if grid is None else grid, parameters)
    columns = _columns(measures)
    if clash := axes.keys() & columns.keys():
        raise ValueError(f"{clash.pop()!r} names both a parameter and a measure")
    build = builder(system, axes)

    tasks: list[Callable[[], dict[str, Any]]] = []
    for values in product(*axes.values()):
        point = dict(zip(axes, values, strict=True))
        with naming(point):
            made = build(**point)
        if not tasks:
            functions = {name: measurer(measure, made) for name, measure in columns.items()}
        tasks.append(partial(_row, point, made, functions))
    return pd.DataFrame(run_tasks(tasks, "sweep", executor, progress))


def _axes(grid: Mapping[str, Any], parameters: Mapping[str, Any]) -> dict[str, list[Any]]:
    if not isinstance(grid, Mapping):
        raise TypeError(f"grid must map parameters to values, as in {{'units': [2, 3]}}, not {grid!r}")
    if twice := grid.keys() & parameters.keys():
        raise ValueError(f"parameter {twice.pop()!r} is given both in grid and as a keyword")
    axes = {}
    for name, values in {**grid, **parameters}.items():
        several = isinstance(values, Iterable) and not isinstance(values, str)
        several = several and getattr(values, "shape", None) != ()
        axes[name] = list(islice(values, _MOST_POINTS + 1)) if several else [values]
        if not axes[name]:
            raise ValueError(f"grid gives no values for {name!r}")
    if not axes:
        raise ValueError("grid names no parameter")
    if math.prod(map(len, axes.values())) > _MOST_POINTS:
        raise ValueError(f"grid has more than {_MOST_POINTS:,} points")
    return axes


def _columns(measures: Any) -> dict[str, Measure]:
    if isinstance(measures, Mapping):
        columns = dict(measures)
    else:
        lone = isinstance(measures, str) or not isinstance(measures, Iterable)
        columns = {}
        for measure in [measures] if lone else measures:
            name = measure if isinstance(measure, str) else getattr(measure, "__name__", "<lambda>")
            name = "value" if name == "<lambda>" else name
            if name in columns:
                raise ValueError(
                    f"two measures are called {name!r}: pass a mapping of column names to measures"
                )
            columns[name] = measure
    if not columns:
        raise ValueError("measures names nothing to compute: pass, for example, ['mttf', 'availability']")
    return columns


def _row(point: dict[str, Any], system: Any, functions: Mapping[str, Callable[[Any], Any]]) -> dict[str, Any]:
    # Whatever the system caches as it solves goes to a copy, and so is freed with each row.
    system, row = copy(system), dict(point)
    with naming(point):
        for name, function in functions.items():
            value = function(system)
            if isinstance(value, Estimate):
                row |= {name: value.value, f"{name}_low": value.low, f"{name}_high": value.high}
            else:
                row[name] = scalar(f"measure {name!r}", value)
    return row
