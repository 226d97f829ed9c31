"""Orders and dense panels, on chains whose stationary distribution is known in closed form."""

import signal
import threading
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import softmax

from relcore import compiling
from relcore.markov import threads
from relcore.markov.elimination import fill, graph, orders, schedule, search
from relcore.markov.elimination.ordering import find_ordering
from relcore.markov.threads import haltable
from tests.markov.strategies import grid_links, landscape, random_links, reversible, sparse_ctmc


def ordering_of(chain):
    return find_ordering(chain._moves, chain.initial, np.zeros(len(chain), dtype=bool))


@pytest.mark.parametrize(
    ("side", "step", "compiled"), [(70, 1, True), (70, 30, True), (70, 400, True), (11, 400, False)]
)
def test_rough_grids_keep_every_entry_however_rare(side, step, compiled):
    n, one, other = grid_links(side, side)
    row, column = np.divmod(np.arange(n), side)
    noise = np.random.default_rng(1).integers(0, step + 1, n)
    depth = step * np.minimum(row + column, 2 * (side - 1) - row - column) + noise
    with compiling.forced(compiled=compiled):
        chain = landscape(n, one, other, depth)
        for level in np.quantile(depth, [0, 0.5, 0.95]):
            given = depth >= level
            weights = np.ldexp(1.0, depth[given].min() - depth[given])
            assert_allclose(chain.stationary(given)[given], weights / weights.sum(), rtol=1e-13, atol=1e-305)


def test_queues_in_line_have_their_product_form():
    """Jobs circle three queues, so that no move has its reverse (a Gordon-Newell network)."""
    jobs, rates = 120, np.array([1.0, 3.0, 200.0])
    lengths = np.array([(i, j, jobs - i - j) for i in range(jobs + 1) for j in range(jobs + 1 - i)])
    index = {tuple(state): k for k, state in enumerate(lengths)}
    shifts = np.roll(np.eye(3, dtype=int), 1, axis=1) - np.eye(3, dtype=int)
    moves = [
        (k, index[tuple(state + shifts[q])], rates[q])
        for k, state in enumerate(lengths)
        for q in range(3)
        if state[q]
    ]
    chain = sparse_ctmc(len(lengths), *map(np.array, zip(*moves, strict=True)))
    assert_allclose(chain.stationary(), softmax(-lengths @ np.log(rates)), rtol=1e-12)


def test_a_plane_grid_may_exceed_the_usual_budget(monkeypatch):
    monkeypatch.setattr(search, "MAX_WORK", 1e6)
    plane, iterated = (reversible(*links)[0] for links in (grid_links(100, 100), random_links(2000, 4)))
    assert not ordering_of(plane).iterated.any()
    assert ordering_of(iterated).iterated.all()


def test_minimum_degree_saves_a_tree_whose_leaves_form_a_ring(monkeypatch):
    monkeypatch.setattr(search, "MAX_FILL", 100_000)
    n = 2**14 - 1
    states, leaves = np.arange(1, n), np.arange(n // 2, n)
    chain, expected = reversible(n, np.r_[states, leaves], np.r_[(states - 1) // 2, np.roll(leaves, 1)])
    assert not ordering_of(chain).iterated.any()
    assert_allclose(chain.stationary(), expected, rtol=1e-12)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("method", [orders.breadth_first, partial(haltable, 0, orders.dissection)])
@pytest.mark.parametrize("links", [grid_links(9, 14), random_links(130, 1)], ids=["grid", "random"])
def test_fill_is_bounded_counted_and_listed_as_a_dense_elimination_finds_it(links, method, compiled):
    chain = reversible(*links)[0]
    n = len(chain)
    with compiling.forced(compiled=compiled):
        neighbours = graph.undirected(chain._moves, np.zeros(n, dtype=np.int64))
        order = method(neighbours, np.arange(n))
        parent, least = fill.tree(neighbours, order, np.array([0, n]), np.array([np.inf]))
        plan = fill.plan(neighbours, order, parent, np.ones(n, dtype=bool))
        pointers, ends, later = fill.pattern(neighbours, plan)
    assert sorted(plan.order) == list(range(n))
    linked = chain.matrix.toarray()[np.ix_(plan.order, plan.order)] != 0
    for k in range(n):
        linked[k:, k:] |= np.outer(linked[k:, k], linked[k, k:])
    linked = np.triu(linked, 1)
    assert plan.counts.tolist() == linked.sum(axis=1).tolist()
    assert n - 1 <= least[0] <= linked.sum() < pointers[-1] <= 1.2 * linked.sum()
    for k, count in enumerate(np.diff(pointers)):
        listed = later[ends[k] - count : ends[k]].tolist()
        assert listed == sorted({*listed, *np.flatnonzero(linked[k]).tolist()})


@pytest.fixture
def shared_out(monkeypatch):
    """Cut even a small elimination into ranges, and record how many there are."""
    counts, tasks = [], schedule._tasks

    def counted(*arguments):
        counts.append(len(found := tasks(*arguments)))
        return found

    monkeypatch.setattr(schedule, "_tasks", counted)
    monkeypatch.setattr(schedule, "_LEAST_WORK", 0)
    monkeypatch.setattr(schedule, "_LEAST_PER_STATE", 0)
    monkeypatch.setattr(threads, "BRIEF", 0)
    return counts


@pytest.mark.parametrize("shape", [(60, 60), (11, 12, 13)])
@pytest.mark.parametrize("step", [1, 12, 300])
def test_the_number_of_cores_changes_no_bit(monkeypatch, shared_out, shape, step):
    n, one, other = grid_links(*shape)
    depth = step * sum(np.unravel_index(np.arange(n), shape)) + np.arange(n) % 3
    rare, answers = depth >= np.quantile(depth, 0.9), []
    for cores in (1, 2, 4):
        monkeypatch.setattr(threads, "cores", lambda cores=cores: cores)
        with compiling.forced(compiled=True):
            answers.append(landscape(n, one, other, depth).stationary(rare)[rare].tolist())
    weights = np.ldexp(1.0, depth[rare].min() - depth[rare])
    assert min(shared_out) > 4
    assert answers[0] == answers[1] == answers[2]
    assert_allclose(answers[0], weights / weights.sum(), rtol=1e-13, atol=1e-305)


def test_losses_are_passed_from_range_to_range(shared_out):
    """From row i of n, a walk leaves a strip after ``i (n + 1 - i) / 2``, whatever it does across."""
    length, across = 70, 50
    n, one, other = grid_links(length + 2, across)
    chain = sparse_ctmc(n, np.r_[one, other], np.r_[other, one], np.ones(2 * len(one)), 20 * across + 7)
    with compiling.forced(compiled=True):
        time = chain.mean_time_to(np.isin(np.arange(n) // across, [0, length + 1]))
    assert shared_out[0] > 4
    assert time == pytest.approx(20 * (length + 1 - 20) / 2, rel=1e-13)


def test_several_classes_share_the_cores(shared_out):
    """State 0 leads to three grids, with the chances 1, 2 and 5 in 8."""
    n, one, other = grid_links(30, 30)
    starts = 1 + n * np.arange(3)
    source, target = ((starts[:, None] + np.r_[a, b]).ravel() for a, b in ((one, other), (other, one)))
    rate = np.r_[np.ones(len(source)), 1, 2, 5]
    with compiling.forced(compiled=True):
        shares = sparse_ctmc(3 * n + 1, np.r_[source, 0, 0, 0], np.r_[target, starts], rate).stationary()
    assert shared_out[0] >= 3
    assert_allclose(shares, np.r_[0, np.repeat([1, 2, 5], n) / (8 * n)], rtol=1e-13)


def test_a_large_chain_that_is_almost_one_class():
    n = 12_000
    states = np.arange(n - 1)
    source, target = np.r_[states, states[1:]], np.r_[states + 1, 0 * states[1:]]
    assert sparse_ctmc(n, source, target, np.ones(len(source))).stationary()[-1] == 1


def test_a_large_class_is_found_without_its_target_and_what_lies_beyond():
    n = 12_000
    states = np.arange(n - 1)
    moves = sparse_ctmc(n, np.r_[states, states + 1], np.r_[states + 1, states], np.ones(2 * n - 2))._moves
    label = graph._one_class(moves.pointers(), moves.target, 5, np.arange(n) == 11_000)
    assert label.tolist() == [0] * 11_000 + [-1] * 1000


@pytest.mark.skipif(not hasattr(signal, "pthread_kill"), reason="needs POSIX signals")
def test_an_interrupt_reaches_the_caller_and_halts_the_work():
    halted = threading.Event()

    def work(halt):
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        for _ in range(3000):
            if halt[0]:
                return halted.set()
            halted.wait(0.01)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            haltable(10**9, work)
    finally:
        signal.signal(signal.SIGINT, before)
    assert halted.wait(30)
