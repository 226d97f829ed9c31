"""Bhardwaj's system in exact arithmetic, built from the events of one step."""

from functools import cache
from itertools import product

import sympy as sp

p, a, r1, r2, h = sp.symbols("p a r1 r2 h")
t = sp.Symbol("t", integer=True, nonnegative=True)
FIELD = sp.QQ.frac_field(p, a, r1, r2, h)
CASE = {p: sp.Rational("0.01"), a: sp.Rational("0.6"), r1: sp.Rational("0.7"), r2: sp.Rational("0.25")}
COUNTED = {"R": sp.Matrix([1, 1]), "A": sp.Matrix([1, 1, 0, 0]), "B": sp.Matrix([0, 1, 1, 1])}


def _events():
    """Return the chance of a step in which nothing happens, and of each jump that an event causes."""
    stay, jump = [0] * 4, sp.zeros(4)
    for state, fails, repaired, switches in product(range(4), *[(False, True)] * 3):
        chances = (p if state < 2 else 0, (0, r2, r2, r1)[state], a if state == 0 else 1)
        happened = zip(chances, (fails, repaired, switches), strict=True)
        weight = sp.Mul(*(chance if does else 1 - chance for chance, does in happened))
        if not (fails or repaired):
            stay[state] += weight
        elif weight != 0:
            jump[state, 1 if state == 3 else state + fails - repaired if switches else 3] += weight
    return [sp.factor(chance) for chance in stay], jump.applyfunc(sp.factor)


STAY, JUMP = _events()
STEP = JUMP + sp.diag(*STAY)


def reduced(expression):
    return FIELD.to_sympy(FIELD.from_sympy(expression))


def _det(matrix):
    return FIELD.to_sympy(matrix.to_DM(FIELD).det())


@cache
def transforms(measure):
    """Return the sum of h^t X_i(t) for each start i, where X is R, A or B, by Cramer's rule."""
    counted = COUNTED[measure]
    size = len(counted)
    gap = sp.eye(size) - h * STEP[:size, :size]
    return [
        reduced(_det(gap[:, :i].row_join(counted).row_join(gap[:, i + 1 :])) / _det(gap)) for i in range(size)
    ]


@cache
def denominator(measure):
    """Return the determinant of the renewal equations."""
    size = len(COUNTED[measure])
    return _det(sp.eye(size) - sp.Matrix(size, size, lambda i, j: h * JUMP[i, j] / (1 - h * STAY[i])))


def numerator(measure):
    return reduced(transforms(measure)[0] * denominator(measure))


@cache
def long_run(measure):
    """Return the mean steps to failure for R, and the limit of A(t) or B(t)."""
    weight = 1 if measure == "R" else 1 - h
    return reduced(reduced(weight * transforms(measure)[0]).subs(h, 1))
