"""Quasi-stationary distributions of small chains, in many-digit arithmetic.

Unlike the decay rate, its eigenvector is ill-conditioned: when the next mode is a relative gap g away,
merely rounding a sum of rates moves it by 1e-16 / g. No elimination in doubles avoids that, so where it is
affordable the limit that :func:`perron.limit` takes is taken with decimals, starting from the rates found
in doubles.
"""

import decimal
from collections import defaultdict
from decimal import Decimal
from itertools import pairwise

import numpy as np

from relcore.checks import Floats
from relcore.markov.elimination.extended_range import ExtendedArray
from relcore.markov.elimination.ordering import Ordering
from relcore.markov.moves import Moves

MAX_WORK = 200_000
_INFINITE = Decimal("1e100000000")
_TRUSTED = Decimal("1e-10")  # the rates found in doubles are at least this accurate

Rows = list[dict[int, Decimal]]


def affordable(ordering: Ordering, rates: ExtendedArray) -> bool:
    """Return whether interpreted elimination takes about a second or less."""
    work = ordering.work + 20 * len(ordering.states) + len(ordering.outer.rate)
    # Each step down in the exponent of a rate costs 150 more digits.
    return bool(work * (1 + rates.imag.min() ** 2 / 4) <= MAX_WORK)


def limit(
    ordering: Ordering, moves: Moves, stay: Floats | None, initial: Floats, rates: ExtendedArray
) -> Floats | None:
    """Return the distribution over the ordering's states, or None if two modes cannot be told apart.

    ``rates`` estimates each class's decay rate; if ``stay`` is given, minus its chance of surviving a step.
    """
    for digits in (60, 700):
        with decimal.localcontext(decimal.Context(Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)) as context:
            estimates = [Decimal(rate.real) * Decimal(2) ** (500 * int(rate.imag)) for rate in rates]
            # Ordinary elimination cancels as many digits as lie between the fastest rate and the slowest.
            cancelled = Decimal(moves.rate.max()).adjusted() - min(estimates).adjusted()
            context.prec = 3 * digits + max(cancelled, 0)
            diagonal: dict[int, Decimal] = defaultdict(Decimal)
            visited = moves.where(np.isin(moves.source, ordering.states))
            for source, rate in zip(visited.source.tolist(), visited.rate.tolist(), strict=True):
                diagonal[source] += Decimal(rate)
            if stay is not None:
                diagonal = {
                    i: diagonal[i] - 1 if stay[i] > 0.5 else -Decimal(stay[i]) for i in ordering.states
                }
            vector = [Decimal(mass) for mass in initial[ordering.states]]
            if _pass(
                ordering, [diagonal[i] for i in ordering.states], estimates, vector, Decimal(10) ** -digits
            ):
                total = sum(vector)
                return np.array([float(value / total) for value in vector])
    return None


def _pass(
    ordering: Ordering,
    diagonal: list[Decimal],
    estimates: list[Decimal],
    vector: list[Decimal],
    tolerance: Decimal,
) -> bool:
    """Carry ``vector`` through the classes in place; those that decay slowest multiply it without bound."""
    bounds = ordering.bounds.tolist()
    inner, outer = _rows(ordering.inner), _rows(ordering.outer)
    blocks = [
        [
            {j - start: -rate for j, rate in inner[i].items()} | {i - start: diagonal[i]}
            for i in range(start, end)
        ]
        for start, end in pairwise(bounds)
    ]
    slowest = min(estimates)
    margin = abs(slowest) * _TRUSTED
    rates = {}
    for c, block in enumerate(blocks):
        if estimates[c] <= slowest + margin:
            mode = _slowest_part(block, [Decimal(1)] * len(block), slowest - margin, tolerance)
            if mode is None:
                return False
            rates[c] = mode[0]
    slowest = min(rates.values())

    for c, block in enumerate(blocks):
        part = vector[bounds[c] : bounds[c + 1]]
        if c in rates and rates[c] - slowest <= abs(slowest) * tolerance:
            mode = _slowest_part(block, part, slowest - margin, tolerance)
            if mode is None:
                return False
            part = [value * _INFINITE for value in mode[1]]
        else:
            part = _solve(_factor(block, slowest), part)
        for i, value in enumerate(part, start=bounds[c]):
            vector[i] = value
            for j, rate in outer[i].items():
                vector[j] += value * rate
    return True


def _rows(moves: Moves) -> Rows:
    rows: Rows = [{} for _ in range(moves.size)]
    for source, target, rate in zip(*(column.tolist() for column in moves[1:]), strict=True):
        rows[source][target] = Decimal(rate)
    return rows


def _slowest_part(
    block: Rows, vector: list[Decimal], shift: Decimal, tolerance: Decimal
) -> tuple[Decimal, list[Decimal]] | None:
    """Return the least eigenvalue and the part of ``vector`` along its eigenvector, by Noda's iteration."""
    if len(block) == 1:
        return block[0][0], vector
    shifts = []
    for _ in range(100):
        shifts.append(shift)
        before, vector = vector, _solve(_factor(block, shift), vector)
        ratios = [x / y for x, y in zip(before, vector, strict=True)]
        least = min(ratios)
        if max(ratios) - least <= least * tolerance:
            weight = Decimal(1)
            for used in shifts:
                weight *= shift + least - used
            return shift + least, [value * weight for value in vector]
        if least > abs(shift) * tolerance:
            shift += least * (1 - tolerance.sqrt())
    return None


def _factor(block: Rows, shift: Decimal) -> Rows:
    """Return the LU factors of ``block - shift`` in one table."""
    factors: Rows = []
    for i, given in enumerate(block):
        row, done = dict(given), {}
        row[i] -= shift
        while (k := min(row)) < i:
            done[k] = multiplier = row.pop(k) / factors[k][k]
            for j, value in factors[k].items():
                if j > k:
                    row[j] = row.get(j, 0) - multiplier * value
        factors.append(done | row)
    return factors


def _solve(factors: Rows, vector: list[Decimal]) -> list[Decimal]:
    """Return ``x`` with ``x L U = vector``."""
    x = list(vector)
    for i, row in enumerate(factors):
        x[i] /= row[i]
        for j in row:
            if j > i:
                x[j] -= x[i] * row[j]
    for i in reversed(range(len(x))):
        for j, value in factors[i].items():
            if j < i:
                x[j] -= x[i] * value
    return x
