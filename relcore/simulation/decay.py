"""The decay rate of reliability, from the longest of many simulated lives."""

from typing import Any

import numpy as np
from scipy.special import ndtri

from relcore.simulation.estimate import ADVICE, Estimate, TooFewEventsError, Totals

# The ages that these shares of the systems outlive bound three bands. The last band gives the estimate.
_SURVIVING = (1 / 8, 1 / 32, 1 / 128, 1 / 1024)
_FEWEST_SURVIVORS = 10
# Lives that differ by rounding alone are equal, as multiples of a fixed lifetime should be.
_TIE = 1 + 1e-9


def decay_rate(lives: Totals) -> Estimate:
    """The slope of -log R(t) among the oldest 1 % of systems, provided that it has stopped changing.

    The two earlier bands hold many more lives. A drift too small to show between them has, if it goes on
    fading, little effect on the wider interval of the last band.
    """
    lives = np.sort(lives)
    ages, survivors, dead = [], [], 0
    for surviving in _SURVIVING:
        ages.append(lives[max(dead, int(lives.size * (1 - surviving)))])
        dead = int(np.searchsorted(lives, ages[-1] * _TIE, side="right"))
        survivors.append(lives.size - dead)
        if survivors[-1] < _FEWEST_SURVIVORS:
            raise TooFewEventsError(
                f"too few failures at a great age for decay_rate, among {lives.size:,} lives. {ADVICE}"
            )
    drops = -np.diff(np.log(survivors))
    rates = drops / np.diff(ages)
    relative_errors = np.sqrt(np.diff(1 / np.array(survivors))) / drops
    if abs(np.log(rates[0] / rates[1])) > ndtri(1 - 1e-4) * np.hypot(*relative_errors[:2]):
        raise ValueError(
            f"decay_rate cannot be simulated: the failure rate of old systems is still changing "
            f"({rates[0]:.4g}, then {rates[1]:.4g}), so it settles late or never. Use the exact method."
        )
    spread = np.exp(ndtri(0.995) * relative_errors[-1])
    return Estimate(float(rates[-1]), float(rates[-1] / spread), float(rates[-1] * spread))


def check_tail(lifetime: Any, estimate: Estimate) -> None:
    """Raise if one unit's life has a longer tail than the estimate allows the whole system."""
    if not hasattr(lifetime, "logsf"):
        return
    far = 1e12 / estimate.value
    with np.errstate(all="ignore"):
        tail_rate = -lifetime.logsf(far) / far
    if tail_rate < estimate.low:
        raise ValueError(
            "decay_rate cannot be simulated: lifetime has a heavy tail, or one that the runs did not reach"
        )
