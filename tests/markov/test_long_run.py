import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from relcore.markov import CTMC, DTMC, BirthDeath
from tests.markov.strategies import chances, ctmc, dtmc, grid_links, reversible, sparse_ctmc, tables
from tests.oracles import chains as exact
from tests.oracles.chains import relative_error


@given(tables(largest=8))
def test_stationary_matches_fractions(case):
    assert relative_error(ctmc(*case).stationary(), exact.stationary(*case)) < 1e-14


@given(tables(largest=8))
def test_mean_time_matches_fractions(case):
    target = [len(case[0]) - 1]
    assert relative_error([ctmc(*case).mean_time_to(target)], [exact.mean_time_to(*case, target)]) < 1e-14


@given(tables(chances))
def test_discrete_time_matches_fractions(case):
    chain = dtmc(*case)
    computed = [*chain.stationary(), chain.mean_time_to(1)]
    assert relative_error(computed, [*exact.stationary(*case), exact.mean_time_to(*case, [1])]) < 1e-14


@given(st.integers(0, 1000))
def test_dense_chain_matches_fractions(seed):
    table = 10 ** np.random.default_rng(seed).uniform(-150, 150, (4, 4)) * (1 - np.eye(4))
    assert relative_error(ctmc(table).stationary(), exact.stationary(table, [1, 0, 0, 0])) < 1e-14


def test_eight_cold_standby_units():
    chain = BirthDeath([1e-4] * 8, [1] * 8).chain()
    assert relative_error([chain.mean_time_to(8)], [exact.birth_death_passage([1e-4] * 8, [1] * 8)]) < 1e-15


@pytest.mark.parametrize(
    "birth",
    [[1e-4] * 100 + [1e4] * 100, [1e5] * 100, [1e-5] * 100, [1.3] * 999],
    ids=["valley of 1e-400", "first state 1e-500", "last state 1e-500", "1000 states"],
)
def test_values_outside_the_range_of_floats_spoil_no_others(birth):
    death = [1.0] * len(birth)
    computed = BirthDeath(birth, death).stationary()
    assert relative_error(computed, exact.birth_death_stationary(birth, death)) < 1e-13


def test_mean_time_past_the_largest_float():
    birth, death = [1e-5] * 100, [1.0] * 100
    chain = BirthDeath(birth, death).chain()
    assert chain.mean_time_to(100) == math.inf
    assert chain.mean_time_to(100, reward=-np.ones(101)) == -math.inf
    small = chain.mean_time_to(100, reward=np.full(101, 1e-300))
    assert relative_error([small], [exact.birth_death_passage(birth, death) * 1e-300]) < 1e-13


def test_stationary_within_a_set_too_rare_for_floats():
    chain = BirthDeath([1e-5] * 100, [1] * 100).chain()
    assert_allclose(chain.stationary(given=[99, 100])[-2:], np.array([1, 1e-5]) / (1 + 1e-5), rtol=1e-14)
    with pytest.raises(ValueError, match="given has long-run probability 0"):
        ctmc([[0, 1], [0, 0]]).stationary(given=0)


def test_rate_lost_in_the_diagonal_still_counts():
    chain = CTMC([[-1, 1, 0], [1, -1, 1e-20], [0, 0, 0]])
    assert chain.mean_time_to(2) == pytest.approx(2e20, rel=1e-15, abs=0)


def test_periodic_chain_gives_its_time_average():
    assert_allclose(DTMC(np.roll(np.eye(3), 1, axis=1)).stationary(), 1 / 3, rtol=1e-15)


def test_rewards_of_both_signs():
    table, reward = [[0, 2, 0], [3, 0, 1e-9], [0, 0, 0]], [1.0, -4.0, 7.0]
    expected = exact.mean_time_to(table, [1, 0, 0], [2], reward)
    assert relative_error([ctmc(table).mean_time_to(2, reward)], [expected]) < 1e-14


def test_targets_already_reached_or_possibly_missed():
    chain = ctmc([[0, 1, 3], [0, 0, 0], [0, 0, 0]])
    assert [chain.mean_time_to(target) for target in (0, 1, [], [1, 2])] == [0, math.inf, math.inf, 0.25]
    assert chain.occupancy_until(1).tolist() == [0.25, 0, math.inf]
    assert chain.occupancy_until(0).tolist() == [0, 0, 0]


N = 100_000
STATES = np.arange(N)
LINKS = {
    "path": lambda: grid_links(N),
    "band": lambda: (N, np.r_[STATES[1:], STATES[5:]], np.r_[STATES[:-1], STATES[:-5]]),
    "star": lambda: (N, STATES[1:], 0 * STATES[1:]),
    "tree": lambda: (N, STATES[1:], STATES[:-1] // 2),
    "grid": lambda: grid_links(150, 150),
}


@pytest.mark.parametrize("shape", LINKS)
def test_large_shuffled_chains_keep_entrywise_accuracy(shape):
    chain, expected = reversible(*LINKS[shape]())
    assert_allclose(chain.stationary(), expected, rtol=1e-12)


def test_many_absorbing_classes():
    half = N // 2
    source, target = np.r_[STATES[: half - 1], STATES[:half]], np.r_[STATES[1:half], STATES[half:]]
    chain = sparse_ctmc(N, source, target, np.r_[np.ones(half - 1), np.full(half, 2.0**-15)])
    passed = np.exp(-math.log1p(2.0**-15) * np.arange(1, half))
    assert_allclose(chain.stationary()[half:-1], passed * 2.0**-15, rtol=1e-11)
