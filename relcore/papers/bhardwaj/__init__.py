"""Bhardwaj, Kumar and Bhatti: two units and an imperfect switch, in discrete time."""

from relcore.audit import Paper
from relcore.papers.bhardwaj import kernel_formulas, measure_formulas, numbers, outputs, statements

__all__ = ["PAPER"]

PAPER = Paper(
    key="bhardwaj",
    authors="Bhardwaj et al.",
    title="Two-Unit Standby System with Imperfect Switching and Discrete Failure and Repair Times",
    order=2,
    claims=[*kernel_formulas.CLAIMS, *measure_formulas.CLAIMS, *numbers.CLAIMS, *statements.CLAIMS],
    tables=outputs.TABLES,
    figures=outputs.FIGURES,
)
