import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from relcore.markov import aggregation, iterative
from relcore.markov.elimination import search
from tests.markov.strategies import grid_links, landscape, random_links, reversible, sparse_ctmc


@pytest.fixture
def forbid_fill(monkeypatch):
    """Make mid-sized chains go to iteration, so that elimination can first serve as their reference."""

    def forbid(fill=46_000):
        monkeypatch.setattr(search, "MAX_FILL", fill)
        monkeypatch.setattr(aggregation, "_COARSEST", math.isqrt(2 * fill))
        monkeypatch.setattr(search, "_PLANE", 0)

    return forbid


def random_chain(orders):
    n, source, target = random_links(900, 4)
    return sparse_ctmc(n, source, target, 10 ** np.random.default_rng(3).uniform(-orders, 0, len(source)))


def test_random_graph_of_100_000_states():
    chain, expected = reversible(*random_links(100_000, 1), orders=1)
    assert_allclose(chain.stationary(), expected, rtol=1e-9)


def test_two_barely_connected_halves(forbid_fill):
    n, source, target = random_links(900, 4)
    flow = np.r_[np.ones(4 * len(source)), 1e-20, 3e-20]
    one, other = np.r_[source, target, source + n, target + n], np.r_[target, source, target + n, source + n]
    forbid_fill()
    chain = sparse_ctmc(2 * n, np.r_[one, 0, n], np.r_[other, n, 0], flow)
    assert_allclose(chain.stationary(), np.repeat([0.75, 0.25], n) / n, rtol=1e-9)


@pytest.mark.parametrize("coupling", [1e-3, 1e-9, 1e-11, 1e-13, 1e-16, 1e-200])
@pytest.mark.parametrize(("blocks", "size"), [(3, 500), (12, 150)])
def test_nearly_decomposable_chains_agree_with_elimination(forbid_fill, blocks, size, coupling):
    """Sweeps alone come to rest on the weaker couplings, with the blocks' shares wrong."""
    rng, n = np.random.default_rng(5), blocks * size
    _, one, other = random_links(size, 3)
    starts, bridges = size * np.arange(blocks)[:, None], rng.integers(0, n, 3 * blocks)
    source = np.r_[(starts + one).ravel(), starts.ravel(), bridges]
    target = np.r_[(starts + other).ravel(), (starts.ravel() + size) % n, rng.permutation(bridges)]
    rate = 10 ** rng.uniform(-3, 0, len(source)) * np.where(source // size == target // size, 1, coupling)

    def answers():
        chain = sparse_ctmc(n, source, target, rate)
        return np.r_[chain.stationary(), chain.mean_time_to(n - 1)]

    expected = answers()
    forbid_fill(20_000)
    assert_allclose(answers(), expected, rtol=1e-9)


def two_wells(bits):
    """Return a chain with no weak move, whose two ends are parted by a valley of ``2 ** -bits``."""
    n, one, other = grid_links(40, 9, 9)
    along = np.arange(n) // 81 / 39
    depth = np.round(bits * np.sin(np.pi * along) ** 2 + 3 * along).astype(int)
    return landscape(n, one, other, depth), np.ldexp(1.0, -depth)


@pytest.mark.parametrize("bits", [20, 40, 100, 900])
def test_wells_parted_by_a_valley(forbid_fill, bits):
    forbid_fill()
    chain, weights = two_wells(bits)
    assert_allclose(chain.stationary(), weights / weights.sum(), rtol=1e-9)


@pytest.mark.parametrize("bits", [1100, 1400, 3000])
def test_a_valley_past_the_range_of_doubles_is_an_error(forbid_fill, bits):
    forbid_fill()
    with pytest.raises(ValueError, match="too tangled"):
        two_wells(bits)[0].stationary()


def test_one_well_may_have_slopes_past_the_range_of_doubles(forbid_fill):
    forbid_fill()
    n, one, other = grid_links(40, 9, 9)
    depth = np.arange(n) // 81 * 30
    weights = np.ldexp(1.0, -depth)
    assert_allclose(landscape(n, one, other, depth).stationary(), weights / weights.sum(), 1e-9, 1e-285)


@pytest.mark.parametrize(("orders", "target"), [(1, [7]), (1, range(1, 100)), (12, [7])])
def test_iteration_agrees_with_elimination(forbid_fill, orders, target):
    def answers():
        chain = random_chain(orders)
        scalars = [chain.mean_time_to(target), chain.decay_rate(target)]
        return np.r_[chain.stationary(), scalars], chain.quasi_stationary(target)

    expected = answers()
    forbid_fill()
    computed = answers()
    assert_allclose(computed[0], expected[0], rtol=1e-8)
    assert_allclose(computed[1], expected[1], atol=1e-9)


@pytest.fixture
def sweeps(monkeypatch):
    """Record the sweeps over the chain itself."""
    made, advance = [], iterative._sweeps
    monkeypatch.setattr(iterative, "_sweeps", lambda *arguments: made.append(advance(*arguments)))
    return made


def three_pools(units, failure):
    """Return independent pools with a repairer each, and their stationary distribution: a product."""
    n, one, other = grid_links(*[units + 1] * 3)
    weights = failure ** sum(np.unravel_index(np.arange(n), [units + 1] * 3))
    rate = np.repeat([failure, 1.0], len(one))
    return sparse_ctmc(n, np.r_[one, other], np.r_[other, one], rate), weights / weights.sum()


def test_the_first_guess_spares_a_reliable_system_half_of_its_sweeps(forbid_fill, monkeypatch, sweeps):
    forbid_fill()
    chain, expected = three_pools(20, 1e-3)
    assert_allclose(chain.stationary(), expected, rtol=1e-10)
    guessed = len(sweeps)
    sweeps.clear()
    monkeypatch.setattr(aggregation, "first_guess", lambda chain: np.ones(len(chain.stay)))
    assert_allclose(three_pools(20, 1e-3)[0].stationary(), expected, rtol=1e-10)
    assert 0 < 2 * guessed <= len(sweeps)


@pytest.mark.parametrize("failure", [0.9, 1.0, 2.0, 1e3])
def test_a_first_guess_that_is_far_out_does_no_harm(forbid_fill, failure):
    forbid_fill()
    chain, expected = three_pools(20, failure)
    assert_allclose(chain.stationary(), expected, rtol=1e-9)


def test_failure_to_converge_is_an_error(forbid_fill, monkeypatch):
    forbid_fill()
    monkeypatch.setattr(iterative, "RESIDUAL", 1e-30)
    monkeypatch.setattr(iterative, "_ROUNDS", 2)
    with pytest.raises(ValueError, match=r"too tangled.*residual"):
        random_chain(1).stationary()
