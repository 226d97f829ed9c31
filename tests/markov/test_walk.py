"""Following a chain tick by tick: its layouts, its threads, and the proof that it has settled."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse, stats

from relcore import compiling
from relcore.markov import CTMC, DTMC, BirthDeath
from relcore.markov.transient import choice, layouts, settling, uniformization, walk
from tests.markov.strategies import ctmc
from tests.oracles import chains as exact
from tests.oracles.chains import relative_error


@pytest.fixture(autouse=True)
def ticks(monkeypatch):
    """Rule out every other method, and record the first tick of each block that is walked."""
    seen = []

    def counted(*arguments):
        for block in walk.walk(*arguments):
            seen.append(block.first)
            yield block

    monkeypatch.setattr(uniformization, "walk", counted)
    monkeypatch.setattr(uniformization, "_WATCH_SECONDS", 0)
    monkeypatch.setattr(choice, "_MAX_DENSE", 0)
    monkeypatch.setattr(choice, "_QUICK", np.inf)
    return seen


def two_pools(sizes, failure, repair):
    """Return independent units in two pools, and the state's number failed in each, in shuffled order."""
    first, second = (
        BirthDeath(failure * np.arange(n, 0, -1), repair * np.arange(1, n + 1)).chain().matrix for n in sizes
    )
    matrix = sparse.csr_array(sparse.kronsum(second, first))
    order = np.random.default_rng(1).permutation(matrix.shape[0])
    return CTMC(matrix[order][:, order], order == 0), np.divmod(order, sizes[1] + 1)


def binomials(sizes, failed, failure, repair, t):
    chance = -np.expm1(-(failure + repair) * t) * failure / (failure + repair)
    return stats.binom.pmf(failed[0], sizes[0], chance) * stats.binom.pmf(failed[1], sizes[1], chance)


@pytest.mark.parametrize(("compiled", "sizes"), [(False, (2, 6)), (True, (2, 6)), (True, (100, 90))])
def test_slices_give_the_product_of_two_binomials(compiled, sizes):
    chain, failed = two_pools(sizes, 0.2, 1.0)
    expected = binomials(sizes, failed, 0.2, 1.0, 0.7)
    with compiling.forced(compiled=compiled):
        assert_allclose(chain.transient(0.7), expected, rtol=1e-11)
        assert_allclose(chain.transient(0.7, failed[0]), expected @ failed[0], rtol=1e-12)


def test_slices_with_too_many_different_rates_for_a_table():
    n, rng = 70_001, np.random.default_rng(2)
    moves = sparse.csr_array((rng.random(n) / 2, (np.arange(n), np.roll(rng.permutation(n), 1))))
    matrix = moves + sparse.diags_array(1 - moves.sum(axis=1))
    start = rng.dirichlet(np.ones(n))
    assert_allclose(DTMC(matrix, start).transient(3), start @ matrix @ matrix @ matrix, rtol=1e-13)


@pytest.mark.parametrize("banded", [False, True])
def test_threads_change_no_bit(monkeypatch, banded):
    chain = two_pools((70, 60), 0.2, 1.0)[0]
    if banded:
        chain = BirthDeath(np.full(4 * layouts.CHUNK, 900.0), np.ones(4 * layouts.CHUNK)).chain()
    reward = np.sqrt(np.arange(len(chain)))
    alone = chain.transient(3), chain.occupancy(3, reward)
    monkeypatch.setattr(walk, "_LINKS_PER_THREAD", 100)
    monkeypatch.setattr(walk, "_LEAST_CORES", 0)
    monkeypatch.setattr(walk, "cores", lambda: 3)
    assert (chain.transient(3) == alone[0]).all()
    assert chain.occupancy(3, reward) == alone[1]


def test_a_walk_stops_once_it_has_settled(monkeypatch, ticks):
    monkeypatch.setattr(settling.Settling, "_limit", None)
    sizes, times = (20, 15), np.array([0.5, 3000])
    chain, failed = two_pools(sizes, 0.01, 1.0)
    expected = [binomials(sizes, failed, 0.01, 1.0, t) for t in times]
    assert_allclose(chain.transient(times), expected, rtol=1e-10)
    failed_so_far = 20 * 0.01 / 1.01 * (times + np.expm1(-1.01 * times) / 1.01)
    assert_allclose(chain.occupancy(times, failed[0]), failed_so_far, rtol=1e-10)
    assert max(ticks) < 3000  # of 107,000


@pytest.mark.parametrize("t", [3e4, 1e13])
def test_survival_is_extrapolated_at_its_decay_rate(ticks, t):
    table = [[0, 1, 0], [1, 0, 100 / t], [0, 0, 0]]
    now, _ = exact.transient(table, [1, 0, 0], t)
    assert (
        relative_error([ctmc(table).survival(2, t), *ctmc(table).transient(t)], [sum(now[:2]), *now]) < 1e-10
    )
    assert max(ticks) < 1000


@pytest.mark.parametrize("start", [[1, 0, 0, 0], [0.25, 0.25, 0.25, 0.25]])
@pytest.mark.parametrize("coupling", [1e-6, 1e-10, 1e-13, 1e-16, 1e-40])
def test_a_plateau_is_not_taken_for_the_limit(start, coupling):
    table, t = [[0, 1, 0, 0], [1, 0, coupling, 0], [0, 0, 0, 1], [3 * coupling, 0, 1, 0]], 1e5
    chain, (now, so_far) = ctmc(table, start), exact.transient(table, start, t)
    computed = [*chain.transient(t), *chain.occupancy(t), chain.transient(t, [0, 0, 0, 1])]
    assert relative_error(computed, [*now, *so_far, now[3]]) < 3e-10


def test_a_plateau_is_not_taken_for_the_limit_at_any_time(monkeypatch):
    monkeypatch.setattr(choice, "_ALWAYS_DENSE", 0)
    monkeypatch.setattr(choice, "_QUICK", 0.0)
    monkeypatch.setattr(choice, "_PATIENCE", 0.05)
    monkeypatch.setattr("relcore.markov.transient.krylov.project", lambda *_: None)
    table = [[0, 1, 0, 0], [1, 0, 1e-20, 0], [0, 0, 0, 1], [3e-20, 0, 1, 0]]
    with pytest.raises(ValueError, match="work limit"):
        ctmc(table, [0.25] * 4).transient(1e21)


def test_stopping_early_adds_no_error_where_gains_and_losses_nearly_cancel(monkeypatch):
    chain, reward = ctmc([[0, 1e-3, 0], [1e-3, 0, 1], [0, 1, 0]]), [2, -1, -1 + 1e-4]
    watched = chain.transient(1e5, reward)
    monkeypatch.setattr(settling.Settling, "could_know", lambda *_: False)
    assert_allclose(watched, chain.transient(1e5, reward), rtol=2e-10)


def test_a_periodic_chain_never_settles():
    assert DTMC([[0, 1], [1, 0]]).transient([9000, 9001]).tolist() == [[1, 0], [0, 1]]
