"""Kishan and Kumar: a series system whose repairer rests, with correlated work and rest."""

from relcore.audit import Paper
from relcore.papers.kishan import (
    figure_statements,
    kernel_formulas,
    measure_formulas,
    model_statements,
    outputs,
    pair_formulas,
)

PAPER = Paper(
    key="kishan",
    authors="Kishan and Kumar",
    title="Stochastic analysis of a complex system with correlated working and rest period of repairman",
    order=4,
    claims=[
        *pair_formulas.DENSITIES,
        *model_statements.STATEMENTS,
        *kernel_formulas.TRANSITIONS,
        *pair_formulas.GIVEN_WORK,
        *kernel_formulas.SOJOURNS,
        *measure_formulas.RELIABILITY,
        *measure_formulas.LONG_RUN,
        *measure_formulas.FINITE_HORIZON,
        *kernel_formulas.PARTICULAR_CASE,
        *figure_statements.STATEMENTS,
    ],
    tables=outputs.TABLES,
    figures=outputs.FIGURES,
)
