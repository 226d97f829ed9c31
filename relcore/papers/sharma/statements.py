"""What the paper says in words about its matrices and about the reach of its method."""

from dataclasses import replace
from math import isclose

import numpy as np

from relcore.audit import Evidence, Statement
from relcore.papers.sharma import printed
from relcore.papers.sharma.examples import FIRST_ROWS, ROWS, spectra
from relcore.papers.sharma.point import Point
from relcore.systems import KOutOfN

_SIZES = range(2, 7)
_COLD = ROWS[0]
_BEYOND_THE_EQUATIONS = (replace(_COLD.assumed(), repairers=2), replace(_COLD.assumed(), required=2))


def _symmetric() -> Evidence:
    matrix = -Point(3, _COLD.lam, _COLD.lam_s, _COLD.mu).generator.T
    detail = f"In Table 1, row a, {matrix[1, 2]:g} above the diagonal faces {matrix[2, 1]:g} below it."
    return Evidence(np.array_equal(matrix, matrix.T), detail)


def _printed_matrices_are_symmetric() -> bool:
    matrices = (build(1, _COLD.printed_rates(), _COLD.mu) for build in (printed.matrix_a, printed.matrix_b))
    return all(np.array_equal(matrix, matrix.T) for matrix in matrices)


def _distinct_positive_roots() -> Evidence:
    roots = [values for row in FIRST_ROWS for n in _SIZES for values in spectra(row.stated(n)).values()]
    least, gap = min(values[0] for values in roots), min(np.diff(values).min() for values in roots)
    detail = f"For n = 2 to {_SIZES[-1]} the least eigenvalue is {least:.3g} and the least gap {gap:.3g}."
    return Evidence(bool(least > 0 and gap > 0), detail)


def _works_for_any_size() -> Evidence:
    def agrees(system: KOutOfN, rates: list[float], mu: float, t: float = 100) -> bool:
        down = printed.p_of_t(t, rates, mu, printed.alphas(rates, mu))[0]
        alive = printed.q_of_t(t, rates, mu, printed.betas(rates, mu)).sum()
        return np.allclose([down, alive], [system.unavailability(t), system.reliability(t)], 1e-8, 0)

    outcomes = [agrees(row.stated(n), row.printed_rates(n), row.mu) for row in FIRST_ROWS for n in _SIZES]
    detail = f"A(t) and R(t) match the chain in {sum(outcomes)} of {len(outcomes)} systems"
    return Evidence(all(outcomes), f"{detail}, with n = 2 to {_SIZES[-1]}.")


def _availability_by_paper(system: KOutOfN) -> float:
    """Equations (1.1), (1.2) and (1.5), given the right failure rates for a cold standby system."""
    rates = [min(i, system.required) * system.failure_rate for i in range(1, system.units + 1)]
    mu = system.repair_rate
    return float(1 - printed.stationary(rates, mu, printed.all_operable(rates, mu))[0])


def _covers_general_system() -> Evidence:
    pairs = [(_availability_by_paper(system), system.availability()) for system in _BEYOND_THE_EQUATIONS]
    with_r, with_k = (f"{given:.4f} in place of {right:.4f}" for given, right in pairs)
    detail = f"For Table 1, row a, the availability comes out as {with_r} at r = 2, and {with_k} at k = 2."
    return Evidence(all(isclose(*pair) for pair in pairs), detail)


def _availability_by_balance(system: KOutOfN) -> float:
    failed = np.arange(1, system.units - system.required + 2)
    load = system.required * system.failure_rate / system.repair_rate
    weights = np.cumprod(load / np.minimum(failed, system.repairers))
    return float(1 - weights[-1] / (1 + weights.sum()))


MATRICES = (
    Statement(
        id="sharma.symmetric",
        section="sharma-laplace",
        location="After (2.1) and (2.2)",
        text="The matrices A and B are symmetric.",
        check=_symmetric,
        confirm=_printed_matrices_are_symmetric,
        note="They are similar to symmetric matrices, which is all that the method needs.",
    ),
    Statement(
        id="sharma.roots",
        section="sharma-laplace",
        location="After (2.5) and (2.7)",
        text="The eigenvalues α and β are real, distinct and positive.",
        check=_distinct_positive_roots,
    ),
)

CONCLUSIONS = (
    Statement(
        id="sharma.any-size",
        section="sharma-cancellation",
        location="Conclusion",
        text="The procedure applies to any number of units from 2 on.",
        check=_works_for_any_size,
        note="It does in exact arithmetic. In double precision its terms cancel as n grows.",
    ),
    Statement(
        id="sharma.general-system",
        section="sharma-general",
        location="Section 1 and Conclusion",
        text="The equations describe the general system, with k units required and r repairers.",
        check=_covers_general_system,
        confirm=lambda: all(
            isclose(_availability_by_paper(system), _availability_by_balance(system))
            for system in _BEYOND_THE_EQUATIONS
        ),
        note="They have one repair rate and one down state, so they cover k = r = 1, as the tables do.",
    ),
)
