import cmath
import math

import pytest

from relcore import Deterministic


def test_all_mass_is_at_the_value():
    time = Deterministic(2)
    assert time.cdf([-1, 1.999, 2, 3]).tolist() == [0, 0, 1, 1]
    assert time.sf([-1, 1.999, 2, 3]).tolist() == [1, 1, 0, 0]
    assert time.pdf([1, 2]).tolist() == [0, math.inf]
    assert (time.mean(), time.median(), time.ppf(0.1), time.var(), time.std()) == (2, 2, 2, 0, 0)
    assert (time.moment(3), time.support()) == (8, (2, 2))
    assert time.laplace(1 + 1j) == pytest.approx(cmath.exp(-2 - 2j))
    assert time.rvs((1, 2), random_state=1).tolist() == [[2, 2]]


@pytest.mark.parametrize("value", [0, -1, math.inf, math.nan])
def test_the_value_is_a_positive_time(value):
    with pytest.raises(ValueError, match="value"):
        Deterministic(value)
