"""Decides whether a printed formula of Kishan and Kumar's is the derived one."""

import sympy as sp

from tests.oracles import kishan_model as model
from tests.oracles import kishan_pair as pair
from tests.oracles.kishan_model import G1, G2, a, beta1, beta2, s, t, theta1, theta2
from tests.oracles.kishan_pair import alpha, beta, r, x, y
from tests.oracles.row import Truth

theta = theta1 + theta2

WITNESS = {
    symbol: sp.Rational(1, denominator)
    for symbol, denominator in zip(
        (theta1, theta2, beta1, beta2, alpha, beta, r, x, y, s, t),
        (11, 13, 2, 3, 5, 7, 4, 17, 19, 23, 29),
        strict=True,
    )
}


def same(left, right):
    """Prove an identity, or refute it at one rational point with exponential repairs."""
    difference = model.as_symbols(sp.sympify(left)) - model.as_symbols(sp.sympify(right))
    names = {model.as_symbols(f): model.exponential(f) for shift in (0, s) for f in transforms(shift)}
    at_point = difference.xreplace(names).xreplace(pair.marginal_rates()).xreplace(WITNESS)
    if abs(at_point.evalf(50)) > 1e-30:
        return False
    if _is_rational_zero(difference) or sp.simplify(difference.xreplace(pair.marginal_rates())) == 0:
        return True
    raise ArithmeticError(f"neither proved nor refuted: {left} = {right}")


def _is_rational_zero(expression):
    """Whether it vanishes identically once each distinct exponential is taken as a free symbol."""
    expression = expression.replace(sp.exp, lambda power: sp.Symbol(f"exp[{sp.cancel(power)}]"))
    symbols = sorted(expression.free_symbols, key=str)
    if not symbols or not expression.is_rational_function(*symbols):
        return expression == 0
    return sp.field(symbols, sp.QQ)[0].from_expr(expression) == 0


def transforms(shift):
    return G1(shift + theta + a), G1(shift + a), G2(shift + a)


def judge(right, printed, without_slip=None):
    return Truth(same(printed, right), without_slip is not None and same(without_slip, right))
