"""The formulas as they stand in our copy, mistakes included.

They take floats or SymPy symbols alike. ``p11_4`` is the move from S1 to S1 by way of S4.
"""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any, NamedTuple

Function = Callable[[Any], Any]
Terms = Mapping[str, Any]


class Rates(NamedTuple):
    """The failure rates of A and B, and the parameters of the (work, rest) pair."""

    theta1: Any
    theta2: Any
    alpha: Any
    beta: Any
    r: Any

    @property
    def theta(self) -> Any:
        return self.theta1 + self.theta2

    @property
    def a(self) -> Any:
        return self.alpha * (1 - self.r)

    @property
    def b(self) -> Any:
        return self.beta * (1 - self.r)


def kernel(v: Rates, g1: Function, g2: Function) -> dict[str, Any]:
    """Section 3, for repair times with the Laplace-Stieltjes transforms ``g1`` and ``g2``."""
    theta1, theta2, theta, a, b = v.theta1, v.theta2, v.theta, v.a, v.b
    c = theta + a
    return {
        "p01": theta1 / theta,
        "p02": theta2 / theta,
        "p10": g1(c),
        "p13": a / c * (1 - g1(c)),
        "p11_4": theta1 / theta * (g1(a) - g1(c)),
        "p15_4": theta1 / theta * (1 - g1(a) - a / c * (1 - g1(c))),
        "p16": theta2 / c * (1 - g1(c)),
        "p20": g2(a),
        "p27": 1 - g2(a),
        "p34_5": theta1 / (theta + b),
        "p35": theta1 / (theta + b),
        "p38": theta2 / (theta + b),
        "phi0": 1 / theta,
        "phi1": 1 - g1(c),
        "phi2": 1 - g2(a),
        "phi3": 1 / (theta + b),
        "phi4": 1 - g1(a),
    }


def given_work(v: Rates, x: Any, k_star: Function, exp: Function) -> dict[str, Any]:
    """Section 3, after a spell of work ``x``. ``k_star`` is the transform of the rest that follows."""
    theta = v.theta
    spelled_out = v.beta / (theta + v.beta) * exp(-v.alpha * v.r * theta * x / (theta + v.beta))
    return {
        "p34_5": v.theta1 / theta * (1 - k_star(theta)),
        "p35": v.theta1 / theta * (1 - spelled_out),
        "p38": v.theta2 / theta * (1 - k_star(theta)),
        "phi3": (1 - spelled_out) / theta,
        "phi5": (1 + v.alpha * v.r * x) / v.beta,
    }


def exponential_kernel(v: Rates, beta1: Any, beta2: Any) -> dict[str, Any]:
    """Section 5, for exponential repairs. ``phi2`` is also given as ``phi6``."""
    theta, a = v.theta, v.a
    return {
        "p10": beta1 / (theta + a + beta1),
        "p13": a / (theta + a + beta1),
        "p14": v.theta1 / (theta + a + beta1),
        "p16": v.theta2 / (theta + a + beta1),
        "p20": beta2 / (a + beta2),
        "p27": a / (a + beta2),
        "p41": beta1 / (a + beta1),
        "p45": a / (a + beta1),
        "p61": beta2 / (a + beta2),
        "p62": a / (a + beta2),
        "phi1": (theta + a) / (theta + a + beta1),
        "phi2": a / (a + beta2),
        "phi4": a / (a + beta1),
    }


def mtsf(terms: Terms) -> Any:
    """Equation (37). With the transforms q*(s) for p and Z*(s) for phi, it is equation (36)."""
    k = SimpleNamespace(**terms)
    return ((1 - k.p13 * k.p31) * k.phi0 + k.p01 * k.phi1 + k.p01 * k.p13 * k.phi3) / (
        1 - k.p01 * k.p10 - k.p13 * k.p31
    )


def n1(terms: Terms) -> Any:
    """Equation (39)."""
    k = SimpleNamespace(**terms)
    return k.p20 * k.p41 * k.p61 * (k.p10 * k.phi0 + k.p01 * k.phi1 + k.p01 * k.p13 * k.phi3)


def d1(terms: Terms) -> Any:
    """Equation (40)."""
    k = SimpleNamespace(**terms)
    first = k.p10 * k.phi0 + k.p01 * k.phi1 + k.p14 * k.phi4 + k.p01 * k.p13 * (k.phi3 + k.p35 * k.phi5)
    last = k.p02 * k.p10 * k.p27 * k.p61 * k.phi7 + k.p01 * k.p20 * k.p68 * (k.p16 + 2 * k.p38) * k.phi8
    return (
        k.p20 * k.p41 * k.p61 * first
        + k.p01 * k.p20 * k.p61 * (k.p13 * k.p34_5 + k.p15_4) * (k.phi4 + k.phi5)
        + k.p01 * k.p20 * k.p41 * (k.p13 * k.p38 + k.p16) * k.phi6
        + k.p41 * last
    )


def n2(terms: Terms) -> Any:
    """Equation (42)."""
    k = SimpleNamespace(**terms)
    return k.p02 * k.p10 * k.p41 * k.p61 * k.phi2 + k.p01 * k.p20 * (
        k.p61 * (k.p13 * k.p34_5 + k.p15_4) * k.phi4
        + k.p41 * (k.p38 + k.p16) * k.phi6
        + k.p41 * k.p61 * k.phi1
    )
