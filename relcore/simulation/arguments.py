"""Checks on the arguments of a simulation."""

import math
from numbers import Real
from typing import Any


def number(name: str, value: Any, least: float = -math.inf) -> float:
    """``value`` as a float, if it is one finite number of at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a single number, not {value!r}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    if float(value) < least:
        raise ValueError(f"{name} must be at least {least:,}, not {value}")
    return float(value)


def whole_number(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """``value`` as an int, if it is a whole number in range; 1e6 counts as one."""
    if not number(name, value, least).is_integer():
        raise ValueError(f"{name} must be a whole number, not {value}")
    if value > most:
        raise ValueError(f"{name} must be at most {most:,}, not {value}")
    return int(value)
