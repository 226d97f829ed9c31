"""The quantities in the paper's formulas, taken from the system's chain without those formulas."""

from functools import cached_property
from typing import Any

import numpy as np

from relcore.markov import DTMC
from relcore.papers.bhardwaj import example

# For R, A and B: how many states take part, and which of them count.
_COUNTED = {"R": [1.0, 1.0], "A": [1.0, 1.0, 0.0, 0.0], "B": [0.0, 1.0, 1.0, 1.0]}


class ChainRoute:
    """One system's chain, seen as the paper sees it: as sojourns that end in jumps."""

    def __init__(self, p: float, a: float, r1: float, r2: float) -> None:
        self.system = example.system(p, a, r1, r2)
        self._step = step = self.system.chain().matrix.toarray()
        # A failure and a repair in one step are a jump from S1 to S1. The sojourn goes on only if the
        # online unit lasts, as in S0, and the repair does, as in S2.
        self._stay = np.array([step[0, 0], step[0, 0] * step[2, 2], step[2, 2], step[3, 3]])

    def sojourn(self, state: int) -> DTMC:
        """Return a chain that waits in its state 4 during one sojourn, and ends in the state jumped to."""
        matrix = np.eye(5)
        matrix[4] = *self._step[state], self._stay[state]
        matrix[4, state] -= self._stay[state]
        return DTMC(matrix, initial=4)

    def jumps(self, state: int) -> Any:
        """Return P_ij for each j."""
        return self.sojourn(state).stationary()[:4]

    def mean_sojourn(self, state: int) -> float:
        return self.sojourn(state).mean_time_to([0, 1, 2, 3])

    def curves(self, measure: str, count: int) -> Any:
        """Return R_i(t), A_i(t) or B_i(t) in row i, for the first ``count`` steps."""
        step, counted = self._part(measure)
        return np.transpose([np.linalg.matrix_power(step, t) @ counted for t in range(count)])

    def transform(self, measure: str, h: complex) -> Any:
        """Return the sum of h^t times R_0(t), A_0(t) or B_0(t)."""
        step, counted = self._part(measure)
        return np.linalg.solve(np.eye(len(step)) - h * step, counted)[0]

    def denominator(self, measure: str, h: complex) -> Any:
        """Return D1(h) for R, and otherwise D2(h): det(I - hP), with each row divided by its 1 - h stay."""
        step, _ = self._part(measure)
        return np.linalg.det(np.eye(len(step)) - h * step) / np.prod(1 - h * self._stay[: len(step)])

    def numerator(self, measure: str, h: complex) -> Any:
        return self.transform(measure, h) * self.denominator(measure, h)

    @cached_property
    def slope(self) -> float:
        """D2'(1), by the matrix-tree theorem: det(I - hP) falls at the sum of the principal minors."""
        gap = np.eye(4) - self._step
        minors = [np.linalg.det(np.delete(np.delete(gap, i, 0), i, 1)) for i in range(4)]
        return float(-sum(minors) / np.prod(1 - self._stay))

    def _part(self, measure: str) -> tuple[Any, Any]:
        counted = np.array(_COUNTED[measure])
        return self._step[: len(counted), : len(counted)], counted
