import numpy as np
import pytest
from scipy import stats

from relcore import Downton

PAIR = Downton(2.0, 0.5, 0.7)


def test_the_density_is_a_geometric_mixture_of_erlang_pairs():
    stages = np.arange(1, 2000)
    for work, rest in (0.3, 4.0), (150, 700), (-1, 1):
        joint = stats.gamma.pdf(work, stages, scale=0.5) * stats.gamma.pdf(rest, stages, scale=2)
        assert PAIR.pdf(work, rest) == pytest.approx(stats.geom.pmf(stages, 0.3) @ joint, rel=1e-10, abs=0)


@pytest.mark.parametrize(("pair", "correlation"), [(PAIR, 0.7), (PAIR.independent(), 0)])
def test_samples_have_exponential_marginals_and_the_correlation(pair, correlation):
    work, rest = pair.rvs(40_000, random_state=1).T
    assert stats.kstest(work, stats.expon(scale=1 / 0.6).cdf).pvalue > 0.01
    assert stats.kstest(rest, stats.expon(scale=1 / 0.15).cdf).pvalue > 0.01
    assert np.corrcoef(work, rest)[0, 1] == pytest.approx(correlation, abs=0.015)
    assert pair.rvs(random_state=1).shape == (2,)


@pytest.mark.parametrize(
    ("parameters", "name"),
    [((0, 1, 0.5), "alpha"), ((1, -1, 0.5), "beta"), ((1, 1, 1), "r"), ((1, 1, -0.1), "r")],
)
def test_bad_parameters_are_named(parameters, name):
    with pytest.raises(ValueError, match=f"^{name} "):
        Downton(*parameters)
