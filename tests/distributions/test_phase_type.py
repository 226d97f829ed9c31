import math
import pickle

import numpy as np
import pytest
from mpmath import mp
from scipy import sparse, stats

from relcore import PhaseType

ALPHA, RATES = [0.6, 0.4, 0.0], [[-3.0, 1.0, 1.5], [0.5, -1.0, 0.5], [2.0, 0.0, -7.0]]
CYCLIC = PhaseType(ALPHA, RATES)


def test_erlang_is_scipys_gamma_far_into_both_tails():
    time, gamma = PhaseType.erlang(6, 2.0), stats.gamma(6, scale=0.5)
    x = np.array([[-1, 0, 1e-20, 0.01], [3, 40, 250, 1e5]])
    for name in "pdf", "cdf", "sf":
        np.testing.assert_allclose(getattr(time, name)(x), getattr(gamma, name)(x), rtol=1e-11, strict=True)
    levels = [0, 1e-30, 0.3, 0.5, 1 - 1e-12, 1]
    np.testing.assert_allclose(time.ppf(levels), gamma.ppf(levels), rtol=1e-11)
    for name in "mean", "var", "std", "median", "support":
        assert getattr(time, name)() == pytest.approx(getattr(gamma, name)(), rel=1e-12, abs=0)
    assert (time.pdf(np.inf), time.cdf(np.inf), time.sf(np.inf), time.sf(-np.inf)) == (0, 1, 0, 1)
    assert isinstance(time.sf(1), float)


def test_a_cyclic_representation_against_high_precision():
    with mp.workdps(30):
        alpha, rates, ones = mp.matrix([ALPHA]), mp.matrix(RATES), mp.ones(3, 1)
        for k in range(5):
            expected = math.factorial(k) * (alpha * (-rates) ** -k * ones)[0]
            assert CYCLIC.moment(k) == pytest.approx(float(expected), rel=1e-13, abs=0)
        assert CYCLIC.pdf(2.5) == pytest.approx(-float((alpha * mp.expm(2.5 * rates) * rates * ones)[0]))
        for s in 0, 0.7, 1e9, -0.1, 2 + 3j:
            expected = -(alpha * (s * mp.eye(3) - rates) ** -1 * rates * ones)[0]
            assert CYCLIC.laplace(s) == pytest.approx(complex(expected), rel=1e-13, abs=0)
    assert CYCLIC.laplace([[0, np.inf]]).tolist() == [[pytest.approx(1), 0]]
    with pytest.raises(ValueError, match="diverges"):
        PhaseType.exponential(2).laplace(-2)


def test_an_exit_rate_below_rounding_is_kept_if_given():
    time = PhaseType([1, 0], [[-1, 1], [1, -1]], exit_rates=[0, 1e-30])
    assert (time.mean(), time.std()) == pytest.approx((2e30, 2e30), rel=1e-13, abs=0)
    assert (time.sf(2e30), time.laplace(5e-31)) == pytest.approx((math.exp(-1), 0.5), rel=1e-11, abs=0)
    assert pickle.loads(pickle.dumps(time)) == time
    with pytest.raises(ValueError, match="too stiff to sample"):
        time.rvs()


def test_a_large_representation_stays_sparse():
    time = PhaseType.erlang(100_000, 4.0)
    assert sparse.issparse(time.T)
    assert (time.mean(), time.var()) == pytest.approx((25_000, 6_250), rel=1e-6, abs=0)
    assert time.laplace(1e-4) == pytest.approx(math.exp(-1e5 * math.log1p(2.5e-5)), rel=1e-9, abs=0)


def test_samples_follow_the_distribution_and_the_seed():
    sample = CYCLIC.rvs(5_000, random_state=1)
    assert stats.kstest(sample, CYCLIC.cdf).pvalue > 0.01
    assert stats.kstest(1.15 * sample, CYCLIC.cdf).pvalue < 0.01
    np.testing.assert_array_equal(CYCLIC.rvs((50, 100), np.random.default_rng(1)).ravel(), sample)
    assert isinstance(CYCLIC.rvs(random_state=np.random.RandomState(1)), float)


def test_it_is_an_immutable_value():
    alpha, rates = np.array(ALPHA), np.array(RATES)
    time = PhaseType(alpha, rates)
    alpha[0] = rates[0, 0] = 9
    assert len({time, CYCLIC, PhaseType(ALPHA, sparse.coo_array(RATES)), eval(repr(time))}) == 1
    assert time != PhaseType(ALPHA[::-1], RATES)
    copy = pickle.loads(pickle.dumps(time))
    for array in copy.alpha, copy.T, copy.exit_rates:
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    with pytest.raises(AttributeError):
        time.alpha = alpha


@pytest.mark.parametrize(
    ("alpha", "rates", "message"),
    [
        ([1, 0], [[-1, 1], [1, -1]], "never ends"),
        ([1, 0], [[-2, 1], [0, 0]], "never ends.*phase 1"),
        ([1, 0, 0], [[-0.1 - 0.2, 0.3, 0], [0.1, -0.3, 0.2], [1, 0, -1]], "never ends"),
        ([1, 0], [[-1, 2], [0, -1]], "row 0 of T sums to 1"),
        ([1], [[1]], "row 0 of T sums to 1"),
        ([1, 0], [[-1, -1], [0, -1]], "negative rate"),
        ([1], [[math.nan]], "T must not be NaN"),
        ([1], [[-math.inf]], "T must be finite"),
        ([1], [[-1, 1]], "T must be a square"),
        ([1, 0], [[-1]], "alpha must have shape"),
        ([0.5], [[-1]], "alpha must sum to 1"),
        ([2, -1], [[-1, 0], [0, -1]], "alpha must .* not negative"),
    ],
)
def test_a_bad_representation_is_refused(alpha, rates, message):
    with pytest.raises(ValueError, match=message):
        PhaseType(alpha, rates)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: PhaseType.exponential(0), "rate"),
        (lambda: PhaseType.erlang(2.5, 1), "stages"),
        (lambda: PhaseType.erlang(10**9, 1), "stages"),
        (lambda: PhaseType([1], [[-1]], exit_rates=[2]), "exit_rates"),
        (lambda: CYCLIC.sf(math.nan), "x"),
        (lambda: CYCLIC.ppf(1.5), "q"),
        (lambda: CYCLIC.moment(-1), "order"),
        (lambda: CYCLIC.rvs(-1), "size"),
    ],
)
def test_a_bad_argument_is_named(call, name):
    with pytest.raises(ValueError, match=f"^{name} "):
        call()
