"""Measure the chain solvers against exact or high-precision arithmetic: ``python -m benchmarks.accuracy``."""

import sys
from collections.abc import Iterator

import numpy as np
from scipy.sparse.linalg import spsolve

from relcore.markov import CTMC, BirthDeath
from tests.oracles import chains as exact
from tests.oracles.chains import relative_error

STEADY, TRANSIENT = 1e-12, 1e-9
# What was measured, its largest relative error, and the most that is promised.
Row = tuple[str, float, float]


def random_chains(count: int = 100) -> Iterator[Row]:
    """Chains of 3 to 6 states, many of them reducible, with rates from 1e-6 to 1e6."""
    rng = np.random.default_rng(1)
    errors = []
    for _ in range(count):
        n = int(rng.integers(3, 7))
        rates = 10 ** rng.uniform(-6, 6, (n, n)) * (rng.random((n, n)) < 0.6) * (1 - np.eye(n))
        chain, t = CTMC(rates - np.diag(rates.sum(axis=1))), 10 ** rng.uniform(-8, 20)
        case = rates, chain.initial
        rate, limit = exact.slowest_mode(*case, [1])
        now, so_far = exact.transient(*case, t)
        pairs = [
            (chain.stationary(), exact.stationary(*case)),
            ([chain.mean_time_to(1)], [exact.mean_time_to(*case, [1])]),
            ([chain.decay_rate(1)], [rate]),
            (chain.quasi_stationary(1), limit),
            ([*chain.transient(t), *chain.occupancy(t)], now + so_far),
        ]
        # The references resolve nothing smaller than the floor.
        errors.append([relative_error(*pair, floor=1e-70) for pair in pairs])
    names = ["stationary", "mean time", "decay rate", "quasi-stationary", "transient and occupancy"]
    for name, error, bound in zip(names, np.max(errors, axis=0), [STEADY] * 4 + [TRANSIENT], strict=True):
        yield f"{count} random chains: {name}", error, bound


def birth_death_chains() -> Iterator[Row]:
    """Chains whose answers, or intermediate values, are near or past the ends of the range of doubles."""
    birth, death = [0.505] * 999, [1.0] * 999
    chain, mean = BirthDeath(birth, death).chain(), exact.birth_death_passage(birth, death)
    error = relative_error(chain.stationary(), exact.birth_death_stationary(birth, death))
    yield f"1,000 states: stationary, down to {chain.stationary().min():.0e}", error, STEADY
    yield (
        f"1,000 states: mean time of {float(mean):.0e}",
        relative_error([chain.mean_time_to(999)], [mean]),
        STEADY,
    )

    birth, death = [1e-4] * 100 + [1e4] * 100, [1.0] * 200
    error = relative_error(BirthDeath(birth, death).stationary(), exact.birth_death_stationary(birth, death))
    yield "two wells across a valley of 1e-400: stationary", error, STEADY

    birth, death = [1e-4] * 8, [1.0] * 7 + [0.0]
    units = BirthDeath(birth, death)
    error = relative_error(units.spectrum(absorbing=True), exact.birth_death_spectrum(birth, death))
    yield "8 cold units: spectrum, down to 1e-32", error, STEADY
    chain = units.chain()
    for t in (1e32, 7e33):
        survival = sum(exact.transient(chain.matrix.toarray(), chain.initial, t)[0][:-1])
        error = relative_error([chain.survival(8, t)], [survival])
        yield f"8 cold units: survival of {float(survival):.1e} at t = {t:.0e}", error, TRANSIENT


def main() -> int:
    """Print the figures as Markdown, and return 1 if any is past its bound."""
    birth, death = [1e-4] * 8, [1.0] * 8
    chain = BirthDeath(birth, death).chain()
    print("| MTTF of 8 cold units | value |\n|---|---|")
    print(f"| 50 digits | {float(exact.birth_death_passage(birth, death)):.14e} |")
    print(f"| relcore | {chain.mean_time_to(8):.14e} |")
    print(f"| SciPy `spsolve` | {spsolve(-chain.matrix[:8, :8].tocsc(), np.ones(8))[0]:.14e} |")

    rows = [*random_chains(), *birth_death_chains()]
    print("\n| case | largest relative error | bound |\n|---|---|---|")
    for name, error, bound in rows:
        print(f"| {name} | {error:.1e} | {bound:.0e} |")
    return int(any(error > bound for _, error, bound in rows))


if __name__ == "__main__":
    sys.exit(main())
