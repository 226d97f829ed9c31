import math

import pytest
from scipy import stats

from relcore.distributions.duration import check_duration, unshifted


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [
        (stats.norm(50, 1), ValueError, "mass below 0"),
        (stats.gamma(2, loc=-1e-9), ValueError, "mass below 0"),
        (stats.gamma(-2), ValueError, "invalid parameters"),
        (stats.expon(scale=0), ValueError, "invalid parameters"),
        (stats.expon(scale=math.inf), ValueError, "invalid parameters"),
        (stats.gamma(math.inf), ValueError, "invalid parameters"),
        (stats.gamma([1, 2]), ValueError, "one distribution"),
        (stats.poisson(3), TypeError, "discrete"),
        (stats.gamma, TypeError, "frozen"),
        (2.0, TypeError, "PhaseType.exponential"),
    ],
)
def test_what_is_not_one_continuous_time_is_refused(value, error, message):
    with pytest.raises(error, match=f"^life .*{message}"):
        check_duration("life", value)


@pytest.mark.parametrize("shifted", [stats.gamma(0.5, 7, 2), stats.gamma(scale=2, a=0.5, loc=7)])
def test_the_excess_resolves_times_that_the_shift_would_round_away(shifted):
    assert unshifted(shifted).cdf(2e-40) == pytest.approx(math.erf(1e-20), rel=1e-12, abs=0)


def test_the_excess_of_a_family_that_starts_above_its_location():
    assert unshifted(stats.pareto(2, loc=1, scale=3)).sf(3) == pytest.approx(0.25)
