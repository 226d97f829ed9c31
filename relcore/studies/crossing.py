"""Where a measure crosses a level."""

import math
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np

from relcore.studies.points import Measure, builder, measurer, naming, scalar

_SCAN_POINTS = 33
# Enough for bisection to cross the whole range of doubles.
_MOST_ITERATIONS = 5_000


def break_even(
    system: Any, parameter: str, measure: Measure, level: float, bracket: tuple[float, float]
) -> float:
    """Find the value of a parameter at which a measure equals a level.

    The bracket is scanned at 33 even steps, and at 33 geometric ones too if it spans a factor over 100.
    Each turn of the measure near the level is searched, and Brent's method then finds each crossing to the
    last digits. Two crossings on a spike that falls between scanned points can still be missed.

    Args:
        system: A system, or a function that makes one from ``parameter``, given as a keyword.
        parameter: The name of a parameter that varies continuously.
        measure: A method's name, or a function of the system.
        level: The value that the measure should take.
        bracket: The lowest and highest values of the parameter. Both must be valid.

    Returns:
        The one crossing in the bracket.

    Raises:
        ValueError: There is no crossing (the message gives the range seen), there are several (it lists
            them), or the measure jumps past the level.
        TypeError: An argument is of the wrong kind, or the measure is not one number.

    Example:
        >>> from relcore.systems import KOutOfN
        >>> pump = KOutOfN(units=1, failure_rate=1, repair_rate=2)
        >>> round(break_even(pump, "repair_rate", "availability", 0.99, (1, 1000)), 9)
        99.0
    """
    low, high = _ends(bracket)
    level = scalar("level", level)
    if math.isinf(level):
        raise ValueError(f"level must be finite, not {level}")
    build = builder(system, [parameter])
    if is_dataclass(system) and any(f.name == parameter and f.type in (int, "int") for f in fields(system)):
        raise ValueError(f"parameter {parameter!r} takes whole numbers only: compare its values with sweep")
    with naming({parameter: low}):
        first = build(**{parameter: low})
    function = measurer(measure, first)
    name = measure if isinstance(measure, str) else "the measure"

    @cache
    def value(x: float) -> float:
        with naming({parameter: x}):
            return scalar(name, function(build(**{parameter: float(x)})))

    def gap(x: float) -> float:
        # A mean time may be infinite at an end of the bracket, and the root finder needs numbers.
        return min(max(value(x) - level, -1e307), 1e307)

    points = _scan(gap, low, high)
    changes = [(a, b) for a, b in pairwise(points) if np.sign(gap(a)) * np.sign(gap(b)) < 0]
    roots = sorted([x for x in points if gap(x) == 0] + [_root(gap, a, b, parameter) for a, b in changes])
    where = f"for {parameter} in [{low:g}, {high:g}]"
    if not roots:
        seen = [value(x) for x in points]
        raise ValueError(
            f"{name} does not cross {level:.12g} {where}: "
            f"it stays between {min(seen):.12g} and {max(seen):.12g}"
        )
    if len(roots) > 1:
        listed = ", ".join(f"{root:.6g}" for root in roots[:8]) + (", ..." if len(roots) > 8 else "")
        raise ValueError(f"{name} meets {level:.12g} more than once {where}, at {listed}: narrow the bracket")
    return roots[0]


def _ends(bracket: Any) -> tuple[float, float]:
    try:
        low, high = bracket
    except (TypeError, ValueError) as error:
        raise type(error)(f"bracket must be a pair (low, high), not {bracket!r}") from None
    low, high = scalar("bracket's low end", low), scalar("bracket's high end", high)
    if not 0 < high - low < math.inf:
        raise ValueError(f"bracket must be finite with low < high, not {bracket!r}")
    return low, high


def _scan(gap: Callable[[float], float], low: float, high: float) -> list[float]:
    """Ascending points that part the crossings: a grid, and the tip of each turn that may reach the level."""
    from scipy.optimize import minimize_scalar

    points = np.linspace(low, high, _SCAN_POINTS).tolist()
    if low >= 0 and high > 100 * low:
        points += np.geomspace(low or high * 1e-8, high, _SCAN_POINTS).tolist()
    points = sorted(set(points))

    tips = []
    for index, middle in enumerate(points):
        left, right = points[max(index - 1, 0)], points[min(index + 1, len(points) - 1)]
        side = math.copysign(1, gap(middle))
        distance, beside = side * gap(middle), (side * gap(left), side * gap(right))
        if 0 < distance <= min(beside) and distance < max(beside) - distance:
            with np.errstate(over="ignore", invalid="ignore"):
                tip = minimize_scalar(
                    lambda x, side=side: side * gap(x),
                    bounds=(left, right),
                    options={"xatol": 1e-8 * (right - left)},
                )
            tips.append(float(tip.x))
    return sorted({*points, *tips})


def _root(gap: Callable[[float], float], left: float, right: float, parameter: str) -> float:
    from scipy.optimize import brentq

    root = float(brentq(gap, left, right, xtol=math.ulp(0.0), maxiter=_MOST_ITERATIONS))
    # At a step or a pole the sign changes too, but the gap does not close.
    if abs(gap(root)) > 1e-3 * max(abs(gap(left)), abs(gap(right))):
        raise ValueError(f"the measure jumps past the level at {parameter}={root:.12g}, and never equals it")
    return root
