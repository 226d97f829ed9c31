"""The paper's method as printed: the blocks (2), the recursion of Section 3, and the measures.

Each printed expression is one attribute or method, so that the search for a slip can change one at a time.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from relcore.papers.perez_ocon.arithmetic import Matrix, inverse, kron


class Method:
    """The paper's calculation for one system. ``number`` converts the inputs, and so sets the arithmetic."""

    def __init__(
        self,
        units: int,
        alpha: Any,
        T: Any,
        beta: Any,
        S: Any,
        standby_rate: float,
        number: Callable[[str], Any] | None = None,
    ) -> None:
        def matrix(entries: Any) -> Matrix:
            floats = np.array(entries, dtype=float, ndmin=2)
            return np.frompyfunc(lambda x: number(repr(x)), 1, 1)(floats) if number else floats

        self.n = units
        self.alpha, self.T, self.beta, self.S = map(matrix, (alpha, T, beta, S))
        self.rate = matrix(standby_rate)[0, 0]
        m, k = len(self.T), len(self.S)
        self.Im, self.Ik, self.I = (np.eye(size, dtype=self.T.dtype) for size in (m, k, m * k))

    @cached_property
    def T0(self) -> Matrix:
        return -self.T.sum(axis=1, keepdims=True)

    @cached_property
    def S0(self) -> Matrix:
        return -self.S.sum(axis=1, keepdims=True)

    @cached_property
    def B00(self) -> Matrix:
        return self.T - (self.n - 1) * self.rate * self.Im

    @cached_property
    def B01(self) -> Matrix:
        return kron(self.T0 @ self.alpha + (self.n - 1) * self.rate * self.Im, self.beta)

    @cached_property
    def B10(self) -> Matrix:
        return kron(self.Im, self.S0)

    @cached_property
    def A2(self) -> Matrix:
        return kron(self.Im, self.S0 @ self.beta)

    @cached_property
    def phase_moves(self) -> Matrix:
        """The Kronecker sum of T and S."""
        return kron(self.T, self.Ik) + kron(self.Im, self.S)

    @cached_property
    def replacement(self) -> Matrix:
        """The part of A0 in which a spare replaces the unit online."""
        return kron(self.T0 @ self.alpha, self.Ik)

    def A1(self, i: int) -> Matrix:
        return self.phase_moves - (self.n - i - 1) * self.rate * self.I

    def A0(self, i: int) -> Matrix:
        return self.replacement + (self.n - i - 1) * self.rate * self.I

    @cached_property
    def B_fail(self) -> Matrix:
        """The block from level n - 1 to level n."""
        return kron(self.T0, self.Ik)

    @cached_property
    def B_restore(self) -> Matrix:
        """The block from level n to level n - 1."""
        return kron(self.S0 @ self.alpha, self.beta)

    @cached_property
    def Bnn(self) -> Matrix:
        return self.S

    def returns(self, j: int, R: Mapping[int, Matrix]) -> Matrix:
        """The rates at which level j is entered again from above."""
        return R[j] @ (self.B_restore if j == self.n - 1 else self.A2)

    def quotient(self, j: int, upward: Matrix, local: Matrix) -> Matrix:
        return -upward @ inverse(local)

    def R(self, j: int, R: Mapping[int, Matrix]) -> Matrix:
        """R_j from the rate matrices above it: the four printed cases."""
        if j == self.n - 1:
            return self.quotient(j, self.B_fail, self.Bnn)
        return self.quotient(j, self.A0(j) if j else self.B01, self.A1(j + 1) + self.returns(j + 1, R))

    def rate_matrices(self) -> list[Matrix]:
        R: dict[int, Matrix] = {}
        for j in reversed(range(self.n)):
            R[j] = self.R(j, R)
        return [R[j] for j in range(self.n)]

    def products(self, R: Sequence[Matrix]) -> list[Matrix]:
        """R_0 ... R_(j-1), for j = 0, ..., n."""
        return list(accumulate(R, np.matmul, initial=self.Im))

    def balance(self, R0: Matrix) -> Matrix:
        """The matrix that π_0 annihilates."""
        return self.B00 + R0 @ self.B10

    def weights(self, products: Sequence[Matrix]) -> Matrix:
        """The column w of the normalisation π_0 w = 1. The terms differ in shape, so each takes its own e."""
        return np.hstack(products).sum(axis=1)

    def close(self, balance: Matrix, weights: Matrix) -> Matrix:
        """Solve for π_0. The paper does not say how; we put the normalisation in place of one equation."""
        return replace_equation(0, balance, weights)

    def stationary(self) -> list[Matrix]:
        """π_0, ..., π_n."""
        R = self.rate_matrices()
        products = self.products(R)
        first = self.close(self.balance(R[0]), self.weights(products))
        return [first @ product for product in products]

    def online_exits(self) -> Matrix:
        """T0 ⊗ e, as a vector."""
        return self.B_fail.sum(axis=1)

    def v1(self, pi: Sequence[Matrix]) -> Any:
        return pi[0] @ self.T0[:, 0] + np.sum(pi[1:-1], axis=0) @ self.online_exits()

    def v2(self, pi: Sequence[Matrix]) -> Any:
        return pi[-2] @ self.online_exits()

    def up_generator(self) -> Matrix:
        """L_u: the blocks of the levels below n."""
        edges = [0, *range(len(self.Im), len(self.Im) + self.n * len(self.I), len(self.I))]
        level = [slice(*edges[i : i + 2]) for i in range(self.n)]
        L = np.zeros((edges[-1], edges[-1]), dtype=self.T.dtype)
        L[level[0], level[0]] = self.B00
        for i in range(1, self.n):
            L[level[i - 1], level[i]] = self.A0(i - 1) if i > 1 else self.B01
            L[level[i], level[i - 1]] = self.A2 if i > 1 else self.B10
            L[level[i], level[i]] = self.A1(i)
        return L

    def mean_lives(self) -> Matrix:
        """-L_u⁻¹ e in doubles, for the states of level 0."""
        L = self.up_generator().astype(float)
        return np.linalg.solve(-L, np.ones(len(L)))[: len(self.Im)]

    def gamma_d(self, pi: Sequence[Matrix]) -> Matrix:
        return self.T0[:, 0] @ pi[-2].reshape(len(self.Im), -1) / self.v2(pi)


def replace_equation(column: int, balance: Matrix, weights: Matrix) -> Matrix:
    """Solve π_0 balance = 0 with one equation replaced by π_0 weights = 1."""
    system = balance.copy()
    system[:, column] = weights
    return inverse(system)[column]


def mean_failed(pi: Sequence[Matrix]) -> Any:
    """L, which the paper describes in words."""
    return sum(level * vector.sum() for level, vector in enumerate(pi))
