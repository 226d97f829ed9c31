"""The displayed results of Sections 2 to 5, each judged with right inputs on random systems."""

from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache, partial, reduce
from typing import Any

import numpy as np
from scipy.linalg import expm

from relcore.audit import Formula
from relcore.markov import CTMC
from relcore.papers.perez_ocon.arithmetic import Matrix, inverse
from relcore.papers.perez_ocon.example import build
from relcore.papers.perez_ocon.printed import Method

_TIME = 0.7


class Case:
    """One system: the paper's ``method`` for it, and what its chain says without any printed formula."""

    def __init__(self, **inputs: Any) -> None:
        self.n = inputs["units"]
        self.method = Method(**inputs)
        self.system = build(**inputs)
        self.chain = self.system.chain()
        self.Q = self.chain.matrix.toarray()
        self.levels = np.array(self.chain.states, dtype=object)[:, 0].astype(int)
        self.up = self.levels < self.n

    def block(self, source: int, target: int) -> Matrix:
        return self.Q[self.levels == source][:, self.levels == target]

    @cached_property
    def pi(self) -> list[Matrix]:
        return [self.system.level_probabilities(level) for level in range(self.n + 1)]

    @cached_property
    def R(self) -> dict[int, Matrix]:
        """R_j by its meaning: the time spent on level j + 1 in excursions above j, per unit of time on j."""
        R = {}
        for j in range(self.n):
            above, upward = self.levels > j, self.block(j, j + 1)
            size = upward.shape[1]
            R[j] = upward @ inverse(-self.Q[above][:, above])[:size, :size]
        return R

    @cached_property
    def products(self) -> list[Matrix]:
        return self.method.products(list(self.R.values()))

    @cached_property
    def pi_from_products(self) -> list[Matrix]:
        return [self.pi[0] @ product for product in self.products]

    def flow(self, source: int, target: int) -> Matrix:
        return self.pi[source] @ self.block(source, target)

    def on_level(self, level: int, vector: Matrix) -> Matrix:
        whole = np.zeros(len(self.Q))
        whole[self.levels == level] = vector.ravel()
        return whole


def claims() -> Iterator[Formula]:
    """Yield the formulas in the paper's order."""
    yield from _blocks()
    yield from _stationary_vector()
    yield from _measures()
    yield from _periods()


def _blocks() -> Iterator[Formula]:
    block = partial(_formula, "blocks", "(2)")
    yield block("b00", "B00 = T − (n−1)λs I", lambda c: c.method.B00, lambda c: c.block(0, 0))
    yield block("b01", "B01 = [T⁰α + (n−1)λs I] ⊗ β", lambda c: c.method.B01, lambda c: c.block(0, 1))
    yield block("b10", "B10 = I ⊗ S⁰", lambda c: c.method.B10, lambda c: c.block(1, 0))
    yield block(
        "a2",
        "A2 = I ⊗ S⁰β",
        lambda c: [c.method.A2] * (c.n - 2),
        lambda c: [c.block(i, i - 1) for i in range(2, c.n)],
    )
    yield block(
        "a1",
        "A1(i) = T ⊕ S − (n−i−1)λs I",
        lambda c: [c.method.A1(i) for i in range(1, c.n)],
        lambda c: [c.block(i, i) for i in range(1, c.n)],
    )
    yield block(
        "a0",
        "A0(i) = T⁰α ⊗ I + (n−i−1)λs I",
        lambda c: [c.method.A0(i) for i in range(1, c.n - 1)],
        lambda c: [c.block(i, i + 1) for i in range(1, c.n - 1)],
    )
    yield block("b-fail", "B(n−1,n) = T⁰ ⊗ I", lambda c: c.method.B_fail, lambda c: c.block(c.n - 1, c.n))
    yield block(
        "b-restore", "B(n,n−1) = S⁰α ⊗ β", lambda c: c.method.B_restore, lambda c: c.block(c.n, c.n - 1)
    )
    yield block("bnn", "B(n,n) = S", lambda c: c.method.Bnn, lambda c: c.block(c.n, c.n))


def _stationary_vector() -> Iterator[Formula]:
    formula = partial(_formula, "recursion", "Section 3")

    def step(name: str, text: str, levels: Callable[[int], Any]) -> Formula:
        return formula(
            name,
            text,
            lambda c: [c.method.R(j, c.R) for j in levels(c.n)],
            lambda c: [c.R[j] for j in levels(c.n)],
        )

    yield formula(
        "product",
        "π_j = π_0 R_0 ⋯ R_(j−1)",
        lambda c: np.hstack(c.pi_from_products),
        lambda c: np.hstack(c.pi),
    )
    yield step("r-last", "R_(n−1) = −B(n−1,n) B(n,n)⁻¹", lambda n: [n - 1])
    yield step("r-next", "R_(n−2) = −A0(n−2) [A1(n−1) + R_(n−1) B(n,n−1)]⁻¹", lambda n: [n - 2])
    yield step("r-inner", "R_(j−1) = −A0(j−1) [A1(j) + R_j A2]⁻¹", lambda n: range(1, n - 2))
    yield step("r-first", "R_0 = −B01 [A1(1) + R_1 A2]⁻¹", lambda n: [0])
    yield formula(
        "pi0",
        "π_0 (B00 + R_0 B10) = 0",
        lambda c: c.method.close(c.method.balance(c.R[0]), np.ones(len(c.pi[0]))),
        lambda c: _normalised(c.pi[0]),
    )
    yield formula(
        "normalisation",
        "π_0 (Σ R_0 ⋯ R_(j−1)) e = 1, over j = 0, …, n",
        lambda c: c.pi[0] @ c.method.weights(c.products),
        lambda c: np.hstack(c.pi).sum(),
        note="The products differ in shape, so we apply e to each term",
    )


def _measures() -> Iterator[Formula]:
    formula = partial(_formula, "measures", "Section 4")

    def v2_from(lowest: int, c: Case) -> Any:
        return reduce(np.matmul, [c.R[k] for k in range(lowest, c.n - 1)], c.pi[0]) @ c.method.online_exits()

    yield formula(
        "availability",
        "A = Σ π_i e = π_0 (Σ R_0 ⋯ R_(i−1)) e = 1 − π_n e, over i < n",
        lambda c: [
            np.hstack(c.pi[:-1]).sum(),
            c.pi[0] @ c.method.weights(c.products[:-1]),
            1 - c.pi[-1].sum(),
        ],
        lambda c: [c.system.availability()] * 3,
    )
    yield formula(
        "v1",
        "ν1 = π_0 T⁰ + π_0 (Σ R_0 ⋯ R_(i−1)) (T⁰ ⊗ e), over 0 < i < n",
        lambda c: c.method.v1(c.pi_from_products),
        lambda c: c.system.online_failure_frequency(),
    )
    yield formula("v2", "ν2 = π_(n−1) (T⁰ ⊗ e)", lambda c: c.method.v2(c.pi), _failure_frequency)
    yield formula(
        "v2-product",
        "ν2 = π_0 R_1 ⋯ R_(n−2) (T⁰ ⊗ e)",
        partial(v2_from, 1),
        _failure_frequency,
        corrected=partial(v2_from, 0),
        shape=(2, 1),
        correction="ν2 = π_0 R_0 ⋯ R_(n−2) (T⁰ ⊗ e)",
        slip="in our copy the product starts at k = 1, not k = 0",
        note="As printed it is defined only for a repair of one phase, so we judge it there",
    )


def _periods() -> Iterator[Formula]:
    formula = partial(_formula, "periods", "Section 5")

    def up_survival(c: Case) -> Any:
        return c.chain.initial[c.up] @ expm(c.method.up_generator() * _TIME).sum(axis=1)

    def down_survival(c: Case) -> Any:
        entered = CTMC(c.Q, c.on_level(c.n, _normalised(c.flow(c.n - 1, c.n))))
        return entered.survival(c.up, _TIME)

    yield formula(
        "up-period", "The up period is PH(γ_u, L_u)", up_survival, lambda c: c.system.reliability(_TIME)
    )
    yield formula(
        "start-new",
        "γ_u = (α, 0, …, 0) when all units are new",
        lambda c: c.on_level(0, c.method.alpha),
        lambda c: c.chain.initial,
    )
    yield formula(
        "start-restored",
        "γ_u = (0, …, 0, α ⊗ β) when a down period ends",
        lambda c: np.kron(c.method.alpha, c.method.beta),
        lambda c: _normalised(c.flow(c.n, c.n - 1)),
    )
    yield formula(
        "start-stationary",
        "γ_u = (π_0/π_0e, 0) when all units work, in the long run",
        lambda c: c.on_level(0, c.pi[0] / c.pi[0].sum())[c.up],
        lambda c: c.system.up_period("stationary").alpha,
        note="It is the phase at a random moment with no unit failed. The unit online is then not new",
    )
    yield formula(
        "mttf",
        "MTTF = −γ_u L_u⁻¹ e",
        lambda c: c.method.alpha @ c.method.mean_lives(),
        lambda c: c.system.mttf(),
    )
    yield formula(
        "down-start",
        "A down period starts at rate π_n (T⁰ ⊗ e)",
        lambda c: c.pi[-1] @ c.method.online_exits(),
        _failure_frequency,
        corrected=lambda c: c.method.v2(c.pi),
        shape=(1, 2),
        correction="π_(n−1) (T⁰ ⊗ e)",
        slip="in our copy π_n stands for π_(n−1)",
        note="As printed it is defined only for a lifetime of one phase, so we judge it there. "
        "The formula that follows it has the right index",
    )
    yield formula(
        "gamma-d",
        "γ_d(l) = Σ π_(n−1)(j, l) T⁰_j / π_(n−1) (T⁰ ⊗ e), over j",
        lambda c: c.method.gamma_d(c.pi),
        lambda c: _normalised(c.flow(c.n - 1, c.n)),
    )
    yield formula(
        "down-period",
        "The down period is PH(γ_d, S)",
        lambda c: c.method.gamma_d(c.pi) @ expm(c.method.S * _TIME).sum(axis=1),
        down_survival,
    )
    yield formula(
        "mttd",
        "MTTD = −γ_d S⁻¹ e",
        lambda c: -c.method.gamma_d(c.pi) @ inverse(c.method.S).sum(axis=1),
        lambda c: c.system.mean_down_time(),
    )


def _formula(
    section: str,
    location: str,
    name: str,
    text: str,
    printed: Callable[[Case], Any],
    solver: Callable[[Case], Any],
    *,
    corrected: Callable[[Case], Any] | None = None,
    shape: tuple[int, int] | None = None,
    **words: str,
) -> Formula:
    return Formula(
        id=f"perez-ocon.formula.{name}",
        section=f"perez-ocon-{section}",
        location=location,
        text=text,
        sample=partial(_sample, shape),
        printed=_at_point(printed),
        solver=_at_point(solver),
        corrected=corrected and _at_point(corrected),
        **words,
    )


def _sample(shape: tuple[int, int] | None, rng: np.random.Generator) -> dict[str, Any]:
    # Unequal numbers of phases expose a Kronecker product in the wrong order.
    m, k = shape or rng.permutation([2, 3])
    (alpha, T), (beta, S) = _phase_type(m, rng), _phase_type(k, rng)
    units, rate = int(rng.integers(4, 7)), float(rng.uniform(0.1, 1))
    return {"units": units, "alpha": alpha, "T": T, "beta": beta, "S": S, "standby_rate": rate}


def _phase_type(phases: int, rng: np.random.Generator) -> tuple[Any, Any]:
    rates = rng.uniform(0.3, 2, (phases, phases))
    T = rates - np.diag(rates.sum(axis=1) + rates.diagonal())
    return tuple(rng.dirichlet([3] * phases)), tuple(map(tuple, T))


@lru_cache(maxsize=16)
def _case(**point: Any) -> Case:
    return Case(**point)


def _at_point(route: Callable[[Case], Any]) -> Callable[..., Any]:
    return lambda **point: route(_case(**point))


def _failure_frequency(case: Case) -> float:
    return case.system.failure_frequency()


def _normalised(vector: Matrix) -> Matrix:
    return vector / vector.sum()
