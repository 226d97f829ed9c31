"""Numbers with a double's precision and an exponent that never overflows.

An extended-range number is ``m * 2**(500 * e)`` with ``m`` between ``2**-250`` and ``2**250`` in size, or 0.
It is stored as ``complex(m, e)``, which Numba passes in registers; complex arithmetic is never used on it.
Ordinary values have ``e = 0``, and rescaling by a power of 2 is exact, so results round as they would in
doubles.
"""

import math

import numpy as np
from numpy.typing import NDArray

from relcore.checks import Floats
from relcore.compiling import kernel

ExtendedArray = NDArray[np.complex128]

STEP, LARGE, SMALL = 2.0**500, 2.0**250, 2.0**-250
ZERO, ONE = 0j, 1 + 0j
# Far below anything that products of rates can reach, so dividing by it takes a limit.
INFINITESIMAL = complex(1, -1e8)
_POWERS = np.array([0, STEP**-2, 1 / STEP, 1, STEP, np.nan])


@kernel
def make(mantissa: float, exponent: float) -> complex:
    """Return an extended-range number from a mantissa that is at most one step out of range."""
    size = abs(mantissa)
    if size >= LARGE:
        return complex(mantissa / STEP, exponent + 1)
    if size >= SMALL:
        return complex(mantissa, exponent)
    return complex(mantissa * STEP, exponent - 1) if size > 0 else ZERO


@kernel
def of(value: float) -> complex:
    """Return a double as an extended-range number."""
    once = make(value, 0.0)
    return make(once.real, once.imag)


@kernel
def to_float(a: complex) -> float:
    """Return the nearest double, which may be 0 or infinite."""
    return a.real if a.imag == 0 else np.ldexp(a.real, 500 * int(min(max(a.imag, -4.0), 4.0)))


@kernel
def add(a: complex, b: complex) -> complex:
    gap = a.imag - b.imag
    if gap == 0:
        return make(a.real + b.real, a.imag)
    if a.real == 0 or b.real == 0:
        return b if a.real == 0 else a
    if gap < 0:
        a, b = b, a
    return make(a.real + b.real / STEP, a.imag) if abs(gap) == 1 else a


@kernel
def sub(a: complex, b: complex) -> complex:
    return add(a, complex(-b.real, b.imag))


@kernel
def mul(a: complex, b: complex) -> complex:
    return make(a.real * b.real, a.imag + b.imag)


@kernel(forceinline=True)
def shifted(mantissa: float, gap: int) -> float:
    """Return a mantissa as it stands beside one whose exponent is ``gap`` less; NaN if that is 2 or more."""
    return mantissa * _POWERS[np.uint64(min(max(gap + 3, 0), 5))]


@kernel(forceinline=True)
def add_product(total: complex, a: complex, b: complex) -> complex:
    """Return ``total + a * b``, with no rescaling in the common case that none is needed."""
    mantissa = total.real + shifted(a.real * b.real, int(a.imag + b.imag - total.imag))
    if SMALL <= abs(mantissa) < LARGE:
        return complex(mantissa, total.imag)
    return add(total, mul(a, b))


@kernel
def div(a: complex, b: complex) -> complex:
    return make(np.float64(a.real) / b.real, a.imag - b.imag)


@kernel
def less(a: complex, b: complex) -> bool:
    return sub(a, b).real < 0


@kernel
def from_floats(values: Floats) -> ExtendedArray:
    """Return a vector of doubles as extended-range numbers."""
    result = np.empty(len(values), np.complex128)
    for i in range(len(values)):
        result[i] = of(values[i])
    return result


@kernel
def to_floats(values: ExtendedArray, unit: complex) -> Floats:
    """Return ``values / unit`` as doubles."""
    result = np.empty(len(values))
    for i in range(len(values)):
        result[i] = to_float(div(values[i], unit))
    return result


@kernel
def total(values: ExtendedArray) -> complex:
    """Return the sum, taken in batches so that rounding does not build up over millions of terms."""
    result = batch = ZERO
    for i in range(len(values)):
        batch = add(batch, values[i])
        if i % 512 == 511:
            result, batch = add(result, batch), ZERO
    return add(result, batch)


@kernel
def scale(values: ExtendedArray, factor: complex) -> None:
    """Multiply a vector in place."""
    for i in range(len(values)):
        values[i] = mul(values[i], factor)


@kernel
def dot(values: ExtendedArray, weights: Floats) -> complex:
    """Return the sum of the products."""
    products = from_floats(weights)
    for i in range(len(values)):
        products[i] = mul(products[i], values[i])
    return total(products)


def log(a: complex) -> float:
    """Return the natural logarithm of a number that is not negative."""
    return math.log(a.real) + a.imag * math.log(STEP) if a.real else -math.inf
