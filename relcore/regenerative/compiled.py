"""The two inner loops of the kernel's Laplace transform. Import this module lazily."""

import cmath
from typing import Any

import numpy as np
from numba import njit

# exp(-45) is far below rounding error beside the panels nearer the origin.
_DAMPED_OUT = 45.0


@njit(cache=True)
def legendre_transforms(s: Any, lefts: Any, widths: Any, order: int) -> Any:
    """Return the integrals of exp(-s x) P_k over each panel, shape (2, s, panels, order), real part first.

    They are scaled modified spherical Bessel functions of z = s * width / 2, so no oscillation has to be
    resolved. The recurrence in k runs upwards for large z and, by Miller's method, downwards for small z.
    """
    result = np.zeros((2, s.size, lefts.size, order))
    bessel = np.empty(order, np.complex128)
    for i in range(s.size):
        for j in range(lefts.size):
            if s[i].real * lefts[j] > _DAMPED_OUT:
                continue
            z = s[i] * (widths[j] / 2)
            size = abs(z)
            factor = widths[j] * cmath.exp(-s[i] * lefts[j])
            if size > order:
                far_end = cmath.exp(-2 * z) if z.real < _DAMPED_OUT else 0j
                inverse = 1 / z
                below, current = (1 + far_end) * inverse / 2, (1 - far_end) * inverse / 2
                for k in range(order):
                    bessel[k] = current
                    below, current = current, below - (2 * k + 1) * inverse * current
                step = -1 + 0j
            else:
                above, current, total, square = 0j, 1 + 0j, 0j, z * z
                for k in range(order + 4 + int(1.7 * size), -1, -1):
                    if k < order:
                        bessel[k] = current
                    total = total * z + (2 * k + 1) * current
                    above, current = current, (2 * k + 1) * current + square * above
                factor /= total
                step = -z
            for k in range(order):
                value = factor * bessel[k]
                result[0, i, j, k], result[1, i, j, k] = value.real, value.imag
                factor *= step
    return result


@njit(cache=True)
def pass_through(flows: Any, s: Any, first: int, exits: Any, starts: Any, targets: Any, rates: Any) -> None:
    """Move the flow into each column from ``first`` on to the lower columns that its state feeds."""
    for i in range(s.size):
        for column in range(flows.shape[1] - 1, first - 1, -1):
            if flows[i, column] != 0:
                sojourn = flows[i, column] / (s[i] + exits[column])
                for entry in range(starts[column], starts[column + 1]):
                    flows[i, targets[entry]] += sojourn * rates[entry]
