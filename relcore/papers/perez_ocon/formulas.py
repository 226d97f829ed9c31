"""The displayed results of Sections 2 to 5, each judged with right inputs on random systems."""

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any

import numpy as np
from scipy.linalg import expm

from relcore.audit import Formula
from relcore.markov import CTMC
from relcore.papers.perez_ocon.arithmetic import Matrix, inverse
from relcore.papers.perez_ocon.cases import Case, at_point, sample

_TIME = 0.7


def claims() -> Iterator[Formula]:
    """Yield the formulas in the paper's order."""
    yield from _blocks()
    yield from _stationary_vector()
    yield from _measures()
    yield from _periods()


def _blocks() -> Iterator[Formula]:
    block = partial(_formula, "blocks", "Section 2, (2)")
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
        sample=partial(sample, shape),
        printed=at_point(printed),
        solver=at_point(solver),
        corrected=corrected and at_point(corrected),
        **words,
    )


def _failure_frequency(case: Case) -> float:
    return case.system.failure_frequency()


def _normalised(vector: Matrix) -> Matrix:
    return vector / vector.sum()
