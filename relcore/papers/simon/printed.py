"""The formulas as printed, in plain arithmetic, so that they take floats and SymPy symbols alike."""

from collections.abc import Callable
from typing import Any

import numpy as np

Exp = Callable[[Any], Any]

# Equations (6) to (9). With γ and μ for α and β they are (15) to (18).


def p_oo(t: Any, alpha: Any, beta: Any, exp: Exp = np.exp) -> Any:
    return (beta + alpha * exp(-(alpha + beta) * t)) / (alpha + beta)


def p_fo(t: Any, alpha: Any, beta: Any, exp: Exp = np.exp) -> Any:
    return beta / (alpha + beta) * (1 - exp(-(alpha + beta) * t))


def p_of(t: Any, alpha: Any, beta: Any, exp: Exp = np.exp) -> Any:
    return alpha / (alpha + beta) * (1 - exp(-(alpha + beta) * t))


def p_ff(t: Any, alpha: Any, beta: Any, exp: Exp = np.exp) -> Any:
    return (alpha + beta * exp(-(alpha + beta) * t)) / (alpha + beta)


def failure_transform(s: Any, delta: Any, A: Any, B: Any) -> Any:
    """Equation (35)."""
    return -(delta * (B - A) - s * B) / ((s + delta) * (B - A))


def poles(alpha: Any, beta: Any, gamma: Any, mu: Any, delta: Any) -> tuple[Any, Any, Any, Any]:
    """The constants a1 to a4 of Section VI."""
    return delta, delta + gamma + mu, delta + alpha + beta, delta + gamma + mu + alpha + beta


def psi(s: Any, alpha: Any, beta: Any, gamma: Any, mu: Any, delta: Any) -> Any:
    """Ψ(s) in the partial fractions of Section VI."""
    a1, a2, a3, a4 = poles(alpha, beta, gamma, mu, delta)
    bracket = mu / (s + a1) + gamma / (s + a2) - mu / (s + a3) - gamma / (s + a4)
    return 1 - delta * beta / ((alpha + beta) * (gamma + mu)) * bracket


def quartic(alpha: Any, beta: Any, gamma: Any, mu: Any, delta: Any) -> list[Any]:
    """The coefficients k1 to k5 of Section VI, the highest power first."""
    a1, a2, a3, a4 = poles(alpha, beta, gamma, mu, delta)
    b1, b2, b3, b4 = a1 + a2 + a3 + a4, a1 * a2, a3 * a4, (a1 + a2) * (a3 + a4)
    c1, c2, c3, c4 = a2 + a3 + a4, a1 + a3 + a4, a1 + a2 + a4, a1 + a2 + a3
    d1, d2, d3, d4 = a2 * a3 * a4, a1 * a3 * a4, a1 * a2 * a4, a1 * a2 * a3
    t1 = beta * mu * (a2 * a3 + (a2 + a3) * a4)
    t2 = beta * gamma * (a1 * a3 + (a1 + a3) * a4)
    t3 = beta * mu * (a1 * a2 + (a1 + a2) * a4)
    t4 = beta * gamma * (a1 * a2 + (a1 + a2) * a3)
    m1 = c1 * beta * mu + c2 * beta * gamma - c3 * beta * mu - c4 * beta * gamma
    m2 = d1 * beta * mu + d2 * beta * gamma - d3 * beta * mu - d4 * beta * gamma
    k1 = (alpha + beta) * (gamma + mu)
    return [
        k1,
        k1 * b1,
        k1 * (b2 + b3 + b4) - a1 * m1,
        k1 * ((a1 + a2) * b3 + (a3 + a4) * b2) - a1 * (t1 + t2 - t3 - t4),
        k1 * a1 * a2 * a3 * a4 - a1 * m2,
    ]
