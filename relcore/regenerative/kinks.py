"""The terms of a transform that cause kinks, separated by their delay so that each can be inverted alone."""

import math
from itertools import combinations_with_replacement, count
from typing import Any

import numpy as np

from relcore.regenerative.kernel import Kernel, Tables, occupation
from relcore.regenerative.layout import FIRST_HUB
from relcore.regenerative.pieces import Piece, edges

_MOST_TERMS = 48


class Kinks:
    """The first terms of the solution as a power series in exp(-s d), for the edges d of the clocks.

    A clock that starts or ends sharply at d puts exp(-s d) into the kernel, and so a kink at every sum of
    such delays. The coefficient of each sum is smooth. Every further factor makes the kink milder, so the
    Fourier series copes with what is left once the first terms are taken out.

    Attributes:
        delays: The delay of each term.
    """

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        ends = [
            p.delay + (p.length if p.length < math.inf else 0) for own in kernel.pieces.values() for p in own
        ]
        # Past the latest term, and far enough that cutting the pieces off disturbs no band that uses them.
        self._horizon = 16 * _MOST_TERMS * max(ends)
        self._edges = [(c, edge) for c, own in kernel.pieces.items() for edge in edges(own, self._horizon)]
        self._terms: list[tuple[int, ...]] = [()]
        for order in count(1):
            terms = list(combinations_with_replacement(range(len(self._edges)), order))
            if not terms or len(self._terms) + len(terms) > _MOST_TERMS:
                break
            self._terms += terms
        self.delays = np.array([math.fsum(self._edges[e][1].delay for e in term) for term in self._terms])
        self._tables: list[Tables] = []

    def transforms(self, s: Any, wanted: Any) -> Any:
        """Return the wanted terms without their delays, times s, shape (s, wanted, 3)."""
        if not self._tables:
            self._tables = self._tabulate()
        base = self._kernel.rows(s, self._tables[0])
        factors = [self._kernel.rows(s, tables, with_start=False) for tables in self._tables[1:]]
        renewal = np.linalg.inv(np.eye(base.shape[1]) - base[..., FIRST_HUB:])
        passages = [renewal @ factor[..., FIRST_HUB:] for factor in factors]
        known: dict[tuple[int, ...], Any] = {(): renewal @ occupation(base, s[:, None])}
        for term in self._terms[1 : max(wanted) + 1]:
            first_edges = {edge: term[:place] + term[place + 1 :] for place, edge in enumerate(term)}
            known[term] = sum(passages[edge] @ known[others] for edge, others in first_edges.items())
            if len(term) == 1:
                known[term] += renewal @ occupation(factors[term[0]], s[:, None])
        return np.stack([known[self._terms[index]][:, 0] for index in wanted], axis=1)

    def _tabulate(self) -> list[Tables]:
        """Return the tables with the sharp clocks never expiring, then those of each edge."""
        kernel = self._kernel
        never = {clock: [Piece(0.0, self._horizon, edge.scale)] for clock, edge in self._edges}
        tables = [kernel.tables | kernel.tabulated(never)]
        for clock, edge in self._edges:
            delayed = kernel.tabulated({clock: [edge]})
            tables.append({hub: [(0.0, table) for _, table in own] for hub, own in delayed.items()})
        return tables
