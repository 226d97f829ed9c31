"""Long-run values, transients and the reading of DRN files, beside Storm with a plain ``Environment()``."""

import copy
import gzip
import lzma
import statistics
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import references, shapes
from benchmarks.timing import Bench, Timing, figure, print_table, ratio, seconds
from relcore.markov import CTMC, read_drn

# What each side's answer may be off by. Storm's iteration stops once a step changes less than 1e-6.
OURS, THEIRS = 1e-9, 1e-3
# A geometric mean counts only chains of this size; smaller ones measure the cost of a call.
LARGE = 50_000
_COLUMNS = [
    "Chain",
    "States",
    "Query",
    "relcore",
    "Storm",
    "Storm / relcore",
    "relcore's error",
    "Storm's error",
]


class Query(NamedTuple):
    """The mean of a reward or label: in the long run, at ``t``, or as a ``total`` over ``(0, t)``."""

    name: str
    t: float | None = None
    total: bool = False

    @property
    def row(self) -> str:
        return "long-run" if self.t is None else "settled" if self.t >= 1000 else "short"

    def __str__(self) -> str:
        when = "" if self.t is None else f" over (0, {self.t:g})" if self.total else f" at {self.t:g}"
        return f"`{self.name}`{when}"


# For models of the Quantitative Verification Benchmark Set, by the start of the file's name.
_PUBLIC = {
    "kanban": [Query("throughput")],
    "polling": [Query("waiting"), Query("waiting", 16, total=True)],
    "fms": [Query("productivity")],
    "cluster": [Query("premium"), Query("time_not_min", 2000, total=True)],
    "tandem": [Query("customers"), Query("customers", 0.2)],
}


class Case:
    """One plain DRN file, as each side holds it."""

    def __init__(self, path: Path, queries: list[Query] | None = None) -> None:
        self.name, self.path, self.chain = path.stem, path, read_drn(path)
        known = [*self.chain.rewards, *(label for label in self.chain.labels if label != "init")]
        listed = [
            query for query in queries or _PUBLIC.get(path.name.split(".")[0], []) if query.name in known
        ]
        self.queries = (listed or list(map(Query, known[:1]))) if isinstance(self.chain, CTMC) else []

    @cached_property
    def model(self) -> Any:
        return self.read_by_storm()

    def read_by_storm(self) -> Any:
        import stormpy

        return stormpy.build_model_from_drn(str(self.path))

    def reward(self, query: Query) -> np.ndarray:
        return {**self.chain.labels, **self.chain.rewards}[query.name].astype(float)

    def ours(self, query: Query) -> float:
        if query.t is None:
            # A chain remembers its stationary distribution, and a copy that has not been asked does not.
            return float(copy.copy(self.chain).stationary() @ self.reward(query))
        return float((self.chain.occupancy if query.total else self.chain.transient)(query.t, query.name))

    def theirs(self, query: Query) -> float:
        import stormpy

        when = "LRA" if query.t is None else f"C<={query.t}" if query.total else f"I={query.t}"
        text = (
            f'R{{"{query.name}"}}=? [{when}]'
            if query.name in self.chain.rewards
            else f'LRA=? ["{query.name}"]'
        )
        formula = stormpy.parse_properties(text)[0]
        result = stormpy.model_checking(self.model, formula, environment=stormpy.Environment())
        starts = np.flatnonzero(self.chain.initial)
        return float(self.chain.initial[starts] @ [result.get_value(state) for state in starts.tolist()])

    def reference(self, query: Query) -> float | None:
        if query.t is None:
            return references.long_run(self.chain.matrix, self.reward(query))
        return references.transient(
            self.chain.matrix, self.chain.initial, self.reward(query), query.t, query.total
        )


def generated(scratch: Path) -> Iterator[Case]:
    """Yield the generated chains, written to files in ``scratch``."""
    for name, chain, queries in (
        ("3 pools", shapes.pools(3, 35, 0.1), [Query("failed"), Query("failed", 2000, total=True)]),
        ("3 small pools", shapes.pools(3, 25, 0.1), [Query("failed")]),
        ("5 pools", shapes.pools(5, 6, 0.6), [Query("failed"), Query("failed", 100, total=True)]),
        ("2 queues", shapes.queues(255), [Query("jobs"), Query("jobs", 4)]),
    ):
        chain.to_drn(scratch / f"{name}.drn")
        yield Case(scratch / f"{name}.drn", queries)


def from_folder(folder: Path, scratch: Path) -> Iterator[Case]:
    """Yield the DRN files of a folder. Packed ones are unpacked first, so that both sides read plain text."""
    for path in sorted(folder.iterdir()):
        if path.suffix == ".drn":
            yield Case(path)
        elif path.name.endswith((".drn.xz", ".drn.gz")):
            unpack = lzma.decompress if path.suffix == ".xz" else gzip.decompress
            (scratch / path.stem).write_bytes(unpack(path.read_bytes()))
            yield Case(scratch / path.stem)


def print_queries(bench: Bench, cases: list[Case], row: str) -> None:
    """Print the table of one kind of query."""
    asked = [(case, query) for case in cases for query in case.queries if query.row == row]

    def rows() -> Iterator[list[str]]:
        ratios = []
        for case, query in asked:
            ours, theirs, errors = _compare(bench, case, query)
            if len(case.chain) >= LARGE:
                ratios.append(theirs.seconds / ours.seconds)
            times = seconds(ours), seconds(theirs), ratio(theirs, ours)
            yield [case.name, f"{len(case.chain):,}", str(query), *times, *errors]
        if len(ratios) > 1:
            mean = figure(statistics.geometric_mean(ratios))
            yield ["Geometric mean", f"{LARGE:,} or more", "", "", "", mean, "", ""]

    titles = {"long-run": "Long-run values", "short": "Short transients", "settled": "Transients that settle"}
    print_table(titles[row], _COLUMNS, rows())


def _compare(bench: Bench, case: Case, query: Query) -> tuple[Timing, Timing, list[str]]:
    _ = case.model  # built before the clock starts
    ours, theirs = bench.race(lambda: case.ours(query), lambda: case.theirs(query))
    what, reference = f"{case.name}, {query}", case.reference(query)
    if reference is None:
        difference = bench.error(f"Storm on {what}", theirs.answer, ours.answer, THEIRS)
        return ours, theirs, ["no reference", f"{difference} from relcore"]
    mine = bench.error(f"relcore on {what}", ours.answer, reference, OURS)
    return ours, theirs, [mine, bench.error(f"Storm on {what}", theirs.answer, reference, THEIRS)]


def print_reading(bench: Bench, cases: list[Case]) -> None:
    """Print the times to read each file."""

    def row(case: Case) -> list[str]:
        ours, theirs = bench.race(lambda: read_drn(case.path), case.read_by_storm)
        matrix, model = ours.answer.matrix, theirs.answer
        # Only some states are compared, because Storm's rows come out one entry at a time.
        entries = [
            (matrix[i, entry.column], entry.value)
            for i in range(0, model.nr_states, 1 + model.nr_states // 500)
            for entry in model.transition_matrix.get_row(i)
            if entry.column != i
        ]
        error = bench.error(
            f"reading {case.name}", *np.array([(len(ours.answer), model.nr_states), *entries]).T, 1e-9
        )
        size = f"{figure(case.path.stat().st_size / 1e6)} MB"
        return [case.name, size, seconds(ours), seconds(theirs), ratio(theirs, ours), error]

    header = ["File", "Size", "relcore", "Storm", "Storm / relcore", "Difference in sampled rates"]
    print_table("Reading DRN files", header, map(row, cases))
