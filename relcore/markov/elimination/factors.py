"""The LU factors of a chain's classes in extended-range numbers, and the solutions that they give."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relcore.checks import Floats
from relcore.compiling import kernel
from relcore.markov.elimination import extended_range, fill
from relcore.markov.elimination.extended_range import INFINITESIMAL, ExtendedArray, add, add_product, div, mul
from relcore.markov.elimination.fill import Pattern
from relcore.markov.moves import Indices, Moves

# The sides of a link: the chance of going to the later state, and the rate of coming from it.
ONWARD, BACK = 0, 1


class Factors(NamedTuple):
    """The links of each state to later ones, as it is eliminated."""

    pattern: Pattern
    mantissas: Floats  # (side, link)
    exponents: NDArray[np.int32]  # (side, link)
    pivot: ExtendedArray
    loss: ExtendedArray  # the rate of leaving the class; once the state is removed, over its pivot
    gain: ExtendedArray  # the same for what a shift takes from the pivot


def allocate(pattern: Pattern) -> Factors:
    """Return factors of zeros."""
    shape, n = (2, pattern.pointers[-1]), len(pattern.ends)
    pivot, loss, gain = (np.zeros(n, np.complex128) for _ in range(3))
    return Factors(pattern, np.zeros(shape), np.zeros(shape, np.int32), pivot, loss, gain)


@kernel(forceinline=True, _nrt=False)
def link(factors: Factors, side: int, p: int) -> complex:
    """Return one side of link ``p``."""
    return complex(factors.mantissas[side, np.uint64(p)], factors.exponents[side, np.uint64(p)])


@kernel(forceinline=True, _nrt=False)
def store(factors: Factors, side: int, p: int, value: complex) -> None:
    """Set one side of link ``p``."""
    factors.mantissas[side, np.uint64(p)] = value.real
    factors.exponents[side, np.uint64(p)] = value.imag


@kernel(steps=lambda factors, start, end: factors.pattern.pointers[end] - factors.pattern.pointers[start])
def clear(factors: Factors, start: int, end: int) -> None:
    """Set the links of the states ``start:end`` to 0."""
    for side in range(2):
        for p in range(np.uint64(factors.pattern.pointers[start]), np.uint64(factors.pattern.pointers[end])):
            factors.mantissas[side, p] = factors.exponents[side, p] = 0


@kernel(steps=lambda factors, inner, first, last: 16 * (last - first))
def load(factors: Factors, inner: Moves, first: int, last: int) -> None:
    """Put the moves ``first:last`` of ``inner`` in their places in the factors."""
    pointers, ends, later = factors.pattern
    for move in range(first, last):
        source, target = inner.source[move], inner.target[move]
        early, late = min(source, target), max(source, target)
        end = int(ends[early])
        place = fill.find(later, late, end - (pointers[early + 1] - pointers[early]), end)
        p = pointers[early + 1] - end + place
        store(factors, ONWARD if source < target else BACK, p, extended_range.of(inner.rate[move]))


def _solving_steps(factors: Factors, *_: object) -> float:
    return 4 * factors.mantissas.size + 10 * len(factors.pivot)


@kernel(steps=_solving_steps, _nrt=False)
def solve(factors: Factors, start: int, end: int, vector: ExtendedArray) -> None:
    """Turn what enters the factored states ``start:end`` into the time spent in each, in place."""
    pointers, ends, later = factors.pattern
    for k in range(start, end):
        entering, offset = vector[k], int(ends[k]) - pointers[k + 1]
        if entering.real != 0:
            for p in range(pointers[k], pointers[k + 1]):
                i = later[np.uint64(p + offset)]
                vector[i] = add_product(vector[i], entering, link(factors, ONWARD, p))
    for k in range(end - 1, start - 1, -1):
        entering, offset = vector[k], int(ends[k]) - pointers[k + 1]
        for p in range(pointers[k], pointers[k + 1]):
            i = later[np.uint64(p + offset)]
            entering = add_product(entering, vector[i], link(factors, BACK, p))
        vector[k] = div(entering, factors.pivot[k])


@kernel
def pass_on(outer: Moves, first: int, last: int, vector: ExtendedArray) -> None:
    """Add the flow along the moves ``first:last`` to what enters their targets."""
    for move in range(first, last):
        flow = mul(vector[outer.source[move]], extended_range.of(outer.rate[move]))
        vector[outer.target[move]] = add(vector[outer.target[move]], flow)


@kernel(steps=_solving_steps)
def sweep(factors: Factors, bounds: Indices, outer: Moves, exits: Indices, vector: ExtendedArray) -> None:
    """Solve consecutive factored classes in order, each feeding the later ones.

    A closed class gets its long-run probabilities in place of its infinite times.
    """
    for c in range(len(bounds) - 1):
        start, end = bounds[c], bounds[c + 1]
        mass = extended_range.total(vector[start:end])
        solve(factors, start, end, vector)
        if factors.pivot[end - 1] == INFINITESIMAL:
            extended_range.scale(vector[start:end], div(mass, extended_range.total(vector[start:end])))
        pass_on(outer, exits[c], exits[c + 1], vector)
