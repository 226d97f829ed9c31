"""The form in which the solvers see a chain."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from relcore.checks import Floats, Mask

Indices = NDArray[np.int64]


class Moves(NamedTuple):
    """The positive entries off the diagonal, sorted by source. The diagonal follows from them."""

    size: int
    source: Indices
    target: Indices
    rate: Floats

    def outflow(self) -> Floats:
        """Return the total rate out of each state."""
        return totals(self.source, self.rate, self.size)

    def pointers(self) -> Indices:
        """Return where each state's moves begin, as in a CSR matrix."""
        pointers = np.zeros(self.size + 1, dtype=np.int64)
        np.bincount(self.source, minlength=self.size).cumsum(out=pointers[1:])
        return pointers

    def where(self, keep: Mask) -> "Moves":
        """Return the chain with only some of its moves."""
        return Moves(self.size, self.source[keep], self.target[keep], self.rate[keep])

    def among(self, states: Indices) -> "Moves":
        """Return the moves between ``states``, which are renumbered in the order given."""
        place = np.full(self.size, -1)
        place[states] = np.arange(len(states))
        source, target = place[self.source], place[self.target]
        kept = np.flatnonzero((source >= 0) & (target >= 0))
        kept = kept[np.argsort(source[kept], kind="stable")]
        return Moves(len(states), source[kept], target[kept], self.rate[kept])

    def matrix(self, diagonal: Floats | None = None) -> sparse.csr_array:
        """Return the moves as a new sparse matrix."""
        shape = (self.size, self.size)
        if diagonal is None:
            return sparse.csr_array((self.rate, self.target, self.pointers()), shape=shape, copy=True)
        states = np.flatnonzero(diagonal)
        places = np.concatenate([self.source, states]), np.concatenate([self.target, states])
        return sparse.csr_array((np.concatenate([self.rate, diagonal[states]]), places), shape=shape)


def totals(index: Indices, values: Floats, length: int) -> Floats:
    """Sum ``values`` by ``index``. The result is a float array even when there is nothing to sum."""
    return np.bincount(index, values, length).astype(np.float64, copy=False)
