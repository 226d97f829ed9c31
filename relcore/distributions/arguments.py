"""Argument handling that the distributions share, after the conventions of SciPy."""

import math
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Size: TypeAlias = int | tuple[int, ...] | None
Seed: TypeAlias = int | np.random.Generator | np.random.RandomState | None


def real(name: str, value: Any) -> float:
    """Return a finite real number as a float."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a real number, not {type(value).__name__}")
    if not math.isfinite(value):
        raise ValueError(f"{name} must be finite, not {value}")
    return float(value)


def positive(name: str, value: Any) -> float:
    """Return a finite positive number as a float."""
    if real(name, value) <= 0:
        raise ValueError(f"{name} must be positive, not {value}")
    return float(value)


def whole(name: str, value: Any, least: int) -> int:
    """Return an integer that is at least ``least``."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}")
    if not (isinstance(value, Integral) or float(value).is_integer()) or value < least:
        raise ValueError(f"{name} must be a whole number, at least {least}, not {value}")
    return int(float(value))


def points(name: str, values: ArrayLike, *, allow_complex: bool = False) -> NDArray[Any]:
    """Return a fresh array of numbers, none of them NaN."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must have rows of one length") from error
    if array.dtype.kind == "O" and all(isinstance(value, Real) for value in array.flat):
        array = array.astype(float)
    if array.dtype.kind not in ("iufc" if allow_complex else "iuf"):
        raise TypeError(f"{name} must hold {'numbers' if allow_complex else 'real numbers'}")
    if np.isnan(array).any():
        raise ValueError(f"{name} must not be NaN")
    return array.astype(complex if array.dtype.kind == "c" else float)


def probabilities(name: str, values: ArrayLike) -> Floats:
    """Return a fresh array of numbers in [0, 1]."""
    array = points(name, values)
    if ((array < 0) | (array > 1)).any():
        raise ValueError(f"{name} must lie between 0 and 1")
    return array


def sample_shape(size: Size) -> tuple[int, ...]:
    """Return the shape of a sample; ``None`` asks for a single draw."""
    lengths = () if size is None else size if isinstance(size, tuple | list) else (size,)
    return tuple(whole("size", length, 0) for length in lengths)


def generator(random_state: Seed) -> np.random.Generator | np.random.RandomState:
    """Return the source of random numbers that a seed stands for."""
    if isinstance(random_state, np.random.RandomState):
        return random_state
    return np.random.default_rng(random_state)
