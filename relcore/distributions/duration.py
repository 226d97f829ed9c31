"""What may stand for a lifetime or a repair time, and the adapter for ``scipy.stats``."""

import math
from typing import Any, Protocol

import numpy as np

from relcore.distributions.deterministic import Deterministic
from relcore.distributions.phase_type import PhaseType


class Duration(Protocol):
    """A ``PhaseType``, a ``Deterministic`` or a frozen continuous ``scipy.stats`` distribution."""

    def pdf(self, x: Any, /) -> Any: ...
    def cdf(self, x: Any, /) -> Any: ...
    def sf(self, x: Any, /) -> Any: ...
    def ppf(self, q: Any, /) -> Any: ...
    def mean(self) -> float: ...
    def support(self) -> tuple[float, float]: ...


def check_duration(name: str, value: Any) -> None:
    """Refuse anything that is not the distribution of one non-negative time."""
    if isinstance(value, PhaseType | Deterministic):
        return
    from scipy import stats

    family = getattr(value, "dist", value)
    if isinstance(family, stats.rv_discrete):
        raise TypeError(f"{name} must be continuous, but {family.name} is a discrete distribution")
    if not isinstance(family, stats.rv_continuous):
        raise TypeError(
            f"{name} must be a PhaseType, a Deterministic or a frozen scipy.stats distribution, "
            f"not {type(value).__name__}; for a constant rate, use PhaseType.exponential(rate)"
        )
    if family is value:
        raise TypeError(f"{name} must be frozen: call the distribution with its parameters")
    parameters = [*value.args, *value.kwds.values()]
    if any(np.ndim(parameter) for parameter in parameters):
        raise ValueError(f"{name} must be one distribution, but its parameters are arrays")
    with np.errstate(all="ignore"):
        (low, high), middle = value.support(), value.median()
    if not low < high or not math.isfinite(middle):
        raise ValueError(f"{name} has invalid parameters for {family.name}: {parameters}")
    if low < 0:
        raise ValueError(f"{name} has mass below 0 (its support starts at {low:g}); no time is negative")


def as_phase_type(duration: Any) -> PhaseType | None:
    """Return the duration as a phase-type if it is one, as SciPy's unshifted exponential is."""
    if isinstance(duration, PhaseType):
        return duration
    if isinstance(duration, Deterministic):
        return None
    from scipy import stats

    if type(duration.dist) is type(stats.expon) and duration.support()[0] == 0:
        return PhaseType.exponential(1 / duration.mean())
    return None


def unshifted(duration: Any) -> Any:
    """Return the distribution of the excess over the least possible time.

    A density that is singular at a shifted origin can be resolved only from that origin.
    """
    if duration.support()[0] == 0:
        return duration
    shapes, _, scale = _parameters(duration)
    return duration.dist(*shapes, loc=-duration.dist.support(*shapes)[0] * scale, scale=scale)


def _parameters(frozen: Any) -> tuple[list[float], float, float]:
    """Return the shapes, location and scale, however they were passed."""
    shapes = (frozen.dist.shapes or "").replace(",", " ").split()
    given = dict(zip([*shapes, "loc", "scale"], frozen.args, strict=False)) | frozen.kwds
    return [given[shape] for shape in shapes], given.get("loc", 0.0), given.get("scale", 1.0)
