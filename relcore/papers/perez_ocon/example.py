"""The numerical example of Section 6, by the general solver and by the paper's method."""

from decimal import Decimal, localcontext
from functools import cache
from typing import Any, NamedTuple

from relcore.distributions import PhaseType
from relcore.papers.perez_ocon.arithmetic import Matrix
from relcore.papers.perez_ocon.printed import Method, mean_failed
from relcore.systems import PhaseTypeStandby

INPUTS: dict[str, Any] = {
    "alpha": (1, 0, 0),
    "T": ((-0.0027, 0.0027, 0), (0, -0.008, 0.008), (0, 0, -0.02878)),
    "beta": (1, 0, 0),
    "S": ((-0.02, 0.02, 0), (0.01, -0.08, 0.07), (0.005, 0, -0.1)),
    "standby_rate": 0.03,
}
TABLE1_UNITS = (10, 20, 50, 100)
TABLE2_UNITS = (10, 20, 30, 50)
# The largest system in the paper. Its π_n has long since stopped changing in doubles.
LIMIT_UNITS = 100


class Measures(NamedTuple):
    """What the paper reports for one number of units."""

    pi0: Matrix
    pin: Matrix
    availability: float
    v1: float
    v2: float
    mttf: float
    rho: float
    failed: float
    time_between_failures: float


def build(units: int, alpha: Any, T: Any, beta: Any, S: Any, standby_rate: float) -> PhaseTypeStandby:
    """Return the system with these inputs, in the paper's notation."""
    lifetime, repair = PhaseType(alpha, T), PhaseType(beta, S)
    return PhaseTypeStandby(units=units, lifetime=lifetime, repair=repair, standby_rate=standby_rate)


@cache
def system(units: int) -> PhaseTypeStandby:
    """Return the paper's example with this many units."""
    return build(units, **INPUTS)


@cache
def solved(units: int) -> Measures:
    """Return the measures by the general solver. The MTTF is from the paper's start, π_0 / π_0 e."""
    model = system(units)
    return Measures(
        pi0=model.level_probabilities(0),
        pin=model.level_probabilities(units),
        availability=model.availability(),
        v1=model.online_failure_frequency(),
        v2=model.failure_frequency(),
        mttf=model.up_period("stationary").mean(),
        rho=model.busy_fraction(),
        failed=model.mean_failed(),
        time_between_failures=1 / model.unit_failure_frequency(),
    )


@cache
def in_doubles(units: int) -> Measures:
    """Return the measures by the paper's method in double precision, which loses π_0."""
    return _measures(Method(units, **INPUTS, number=float))


@cache
def in_decimals(units: int, digits: int | None = None) -> Measures:
    """Return the measures by the paper's method; by default, with enough digits to keep π_0 up to n = 50."""
    with localcontext(prec=digits or 20 + 4 * units):
        return _measures(Method(units, **INPUTS, number=Decimal))


@cache
def mean_lives(units: int) -> Matrix:
    """Return the paper's MTTF from each phase of level 0."""
    return Method(units, **INPUTS).mean_lives()


def _measures(method: Method) -> Measures:
    pi, n = method.stationary(), method.n
    spares = sum((n - i - 1) * pi[i].sum() for i in range(n))
    return Measures(
        pi0=pi[0].astype(float),
        pin=pi[n].astype(float),
        availability=float(1 - pi[n].sum()),
        v1=float(method.v1(pi)),
        v2=float(method.v2(pi)),
        mttf=float((pi[0] / pi[0].sum()).astype(float) @ mean_lives(n)),
        rho=float(1 - pi[0].sum()),
        failed=float(mean_failed(pi)),
        time_between_failures=float(1 / (method.v1(pi) + method.rate * spares)),
    )
