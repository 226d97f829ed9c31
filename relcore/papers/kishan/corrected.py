"""The paper's method put right: closed forms for any repair times, which use no solver."""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

from relcore.papers.kishan import printed
from relcore.papers.kishan.printed import Function, Rates, Terms


class Measures(NamedTuple):
    mtsf: Any
    availability: Any
    busy: Any

    def profit(self, revenue: float, repair_cost: float) -> Any:
        """Equation (44)."""
        return revenue * self.availability - repair_cost * self.busy


def kernel(v: Rates, g1: Function, g2: Function) -> dict[str, Any]:
    """Section 3 with the sojourn times divided through, and with the lines that our copy lacks."""
    k = printed.kernel(v, g1, g2)
    k.update(phi1=k["phi1"] / (v.theta + v.a), phi2=k["phi2"] / v.a, phi4=k["phi4"] / v.a)
    k.update(p14=v.theta1 * k["phi1"], p31=v.b * k["phi3"], p41=g1(v.a), p45=1 - g1(v.a))
    k.update(p61=k["p20"], p68=k["p27"], phi6=k["phi2"], phi5=1 / v.b, phi7=1 / v.b, phi8=1 / v.b)
    return k


def time_in_s4(terms: Terms) -> Any:
    """The mean time, per visit to S1, that the same repair goes on in S4."""
    return terms["p01"] * (terms["phi4"] - terms["phi1"])


def n2(terms: Terms) -> Any:
    """Equation (42), corrected: the time in S1, S2, S4 and S6."""
    k = SimpleNamespace(**terms)
    return k.p02 * k.p10 * k.p41 * k.p61 * k.phi2 + k.p01 * k.p20 * (
        k.p61 * (k.p13 * k.p34_5 + k.p15_4) * k.phi4
        + k.p41 * (k.p13 * k.p38 + k.p16) * k.phi6
        + k.p41 * k.p61 * (k.phi1 + time_in_s4(terms))
    )


def d1(terms: Terms) -> Any:
    """Equation (40), corrected: the busy time, the time in S0, and the rests in S3, S5, S7 and S8."""
    k = SimpleNamespace(**terms)
    after_a = (
        k.p41 * k.p61 * k.p13 * k.phi3
        + k.p61 * (k.p13 * k.p34_5 + k.p15_4) * k.phi5
        + k.p41 * (k.p16 * k.p68 + k.p13 * k.p38) * k.phi8
    )
    otherwise = k.p20 * k.phi0 + k.p02 * k.p27 * k.phi7
    return n2(terms) + k.p01 * k.p20 * after_a + k.p10 * k.p41 * k.p61 * otherwise


def measures(terms: Terms, d1: Callable[[Terms], Any] = d1, n2: Callable[[Terms], Any] = n2) -> Measures:
    """Equations (37), (38) and (41), by default with the corrected (40) and (42)."""
    return Measures(printed.mtsf(terms), printed.n1(terms) / d1(terms), n2(terms) / d1(terms))
