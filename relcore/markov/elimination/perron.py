"""The slowest mode of each communicating class, by shifted subtraction-free elimination.

With ``M`` the negated generator of a class, ``M - s`` has positive pivots exactly when ``s`` is below the
decay rate. For positive ``x`` and ``y = x (M - s)⁻¹``, the rate lies between ``s + min(x / y)`` and ``s +
max(x / y)``.
"""

import math

import numpy as np

from relcore.checks import Floats, Mask
from relcore.compiling import kernel
from relcore.markov.elimination import extended_range, gth, panels
from relcore.markov.elimination import factors as elimination
from relcore.markov.elimination.extended_range import (
    INFINITESIMAL,
    ONE,
    ExtendedArray,
    add,
    div,
    less,
    mul,
    of,
    sub,
)
from relcore.markov.elimination.factors import Factors
from relcore.markov.moves import Indices, Moves

_BRACKET = 2e-15  # the relative width at which a rate counts as found
_PADDING = 1e-13  # covers the rounding in a bound
_TIE = 2e-14  # classes whose rates are this close decay together


def _steps(factors: Factors, *_: object) -> float:
    return 10 * gth.operations(factors)


@kernel
def _shifted(
    factors: Factors, inner: Moves, span: Indices, leak: Floats, shift: complex, whole: bool, halt: Mask
) -> bool:
    """Factor afresh the class with states ``span[0]:span[1]`` and moves ``span[2]:span[3]``."""
    start, end = span[0], span[1]
    elimination.clear(factors, start, end)
    elimination.load(factors, inner, span[2], span[3])
    gth.set_losses(factors, start, end, leak, shift)
    panel = panels.allocate(factors.pattern.pointers, start, end)
    return gth.eliminate(factors, start, end, start, end, whole, panel, halt)


@kernel
def _iterate(factors: Factors, start: int, end: int, vector: ExtendedArray) -> tuple[complex, complex]:
    """Take one step of inverse iteration in place, and return the least and greatest of ``x / y``."""
    before = vector[start:end].copy()
    elimination.solve(factors, start, end, vector)
    least = greatest = div(before[0], vector[start])
    for k in range(1, end - start):
        ratio = div(before[k], vector[start + k])
        least = ratio if less(ratio, least) else least
        greatest = ratio if less(greatest, ratio) else greatest
    return least, greatest


@kernel
def _between(low: complex, high: complex) -> complex:
    """Return the geometric mean of two numbers of one sign."""
    product = mul(low, high)
    root = math.copysign(math.sqrt(product.real), high.real)
    return extended_range.make(root * 2.0**250 if product.imag % 2 else root, product.imag // 2)


@kernel(steps=_steps)
def rates(
    factors: Factors,
    inner: Moves,
    spans: Indices,
    leak: Floats,
    lows: Floats,
    highs: Floats,
    whole: bool,
    halt: Mask,
) -> ExtendedArray:
    """Return the decay rate of each class, which is known to lie between ``lows`` and ``highs``.

    The lower bound is the next shift while that converges quickly (Noda's iteration); otherwise the
    bracket is halved, so that a small gap to the next mode costs at most a bisection.
    """
    result = extended_range.from_floats(lows)
    vector = np.zeros(len(leak), np.complex128)
    for c in range(len(spans)):
        start, end = spans[c, 0], spans[c, 1]
        for k in range(start, end):
            vector[k] = ONE
        low, high = of(lows[c]), of(highs[c])
        shift = low
        while not halt[0] and less(mul(of(math.copysign(_BRACKET, high.real)), high), sub(high, low)):
            width = sub(high, low)
            if not _shifted(factors, inner, spans[c], leak, shift, whole, halt):
                high = shift
                shift = _between(low, high)
                continue
            for _ in range(6):
                least, greatest = _iterate(factors, start, end, vector)
                extended_range.scale(vector[start:end], least)
                if halt[0]:
                    break
            floor = add(shift, mul(least, of(1 - _PADDING)))
            ceiling = add(shift, mul(greatest, of(1 + _PADDING)))
            low = floor if less(low, floor) else low
            high = ceiling if less(ceiling, high) else high
            if less(high, low):
                low = high
            quick = less(mul(sub(high, low), of(4.0)), width) and low.imag == high.imag
            shift = low if quick and less(shift, low) else _between(low, high)
        result[c] = high if highs[c] > lows[c] else low
    return result


@kernel
def _project(
    factors: Factors,
    inner: Moves,
    span: Indices,
    leak: Floats,
    rate: complex,
    whole: bool,
    vector: ExtendedArray,
    halt: Mask,
) -> bool:
    """Keep only the slowest mode of what enters a class. Return False if it cannot be told from the next."""
    start, end = span[0], span[1]
    margin = mul(rate, of(math.copysign(4 * _BRACKET, rate.real)))
    while not _shifted(factors, inner, span, leak, sub(rate, margin), whole, halt):
        if halt[0]:
            return False
        margin = mul(margin, of(4.0))
    previous = math.inf
    for step in range(1, 500):
        least, greatest = _iterate(factors, start, end, vector)
        spread = 1 - extended_range.to_float(div(least, greatest))
        if spread < 1e-15 or previous <= spread < 1e-11:
            for _ in range(step):
                extended_range.scale(vector[start:end], greatest)
            return True
        if halt[0]:
            break
        previous = spread
    return False


@kernel(steps=_steps)
def limit(
    factors: Factors,
    inner: Moves,
    outer: Moves,
    spans: Indices,
    leak: Floats,
    excess: Floats,
    own: ExtendedArray,
    full: ExtendedArray,
    whole: bool,
    vector: ExtendedArray,
    halt: Mask,
) -> bool:
    """Turn the initial vector into a multiple of the quasi-stationary distribution, in place.

    That is the direction of ``α (M - s)⁻¹`` as ``s`` rises to the least of the ``full`` rates. Each class
    that decays at this rate divides by an infinitesimal, so the longest chains of such classes prevail.
    ``excess`` is ``leak`` less a constant for each class, and ``own`` is each class's rate less the same
    constant.
    """
    slowest = smallest(full)
    tie = add(slowest, mul(slowest, of(math.copysign(_TIE, slowest.real))))
    for c in range(len(spans)):
        span = spans[c]
        start, end = span[0], span[1]
        if less(tie, full[c]) and _shifted(factors, inner, span, leak, slowest, whole, halt):
            elimination.solve(factors, start, end, vector)
        elif _project(factors, inner, span, excess, own[c], whole, vector, halt):
            extended_range.scale(vector[start:end], div(ONE, INFINITESIMAL))
        else:
            return False
        elimination.pass_on(outer, span[4], span[5], vector)
    return True


@kernel
def full_rates(own: ExtendedArray, bases: Floats) -> ExtendedArray:
    """Return each class's rate with its constant put back."""
    result = extended_range.from_floats(bases)
    for c in range(len(own)):
        result[c] = add(result[c], own[c])
    return result


@kernel
def smallest(values: ExtendedArray) -> complex:
    """Return the least of some extended-range numbers."""
    result = values[0]
    for value in values:
        result = value if less(value, result) else result
    return result
