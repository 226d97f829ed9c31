"""Sharma, Ravichandran and Dass: the transient behaviour of n units in standby, from eigenvalues."""

from relcore.audit import Paper
from relcore.papers.sharma.general_formulas import FRACTIONS, LAPLACE, MODEL
from relcore.papers.sharma.numbers import NUMBERS
from relcore.papers.sharma.outputs import FIGURES, TABLES
from relcore.papers.sharma.special_formulas import RATES, TWO_UNITS
from relcore.papers.sharma.statements import CONCLUSIONS, MATRICES

__all__ = ["PAPER"]

PAPER = Paper(
    key="sharma",
    authors="Sharma et al.",
    title="Transient Analysis of Multiple Unit Reliability Systems",
    order=1,
    claims=(*MODEL, *LAPLACE, *MATRICES, *FRACTIONS, *TWO_UNITS, *CONCLUSIONS, *RATES, *NUMBERS),
    tables=TABLES,
    figures=FIGURES,
)
