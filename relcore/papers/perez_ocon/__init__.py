"""Pérez-Ocón, Montoro-Cazorla and Ruiz-Castro: warm standby with phase-type lives and repairs."""

from relcore.audit import Paper
from relcore.papers.perez_ocon import formulas, numbers, outputs, statements

PAPER = Paper(
    key="perez-ocon",
    authors="Pérez-Ocón et al.",
    title="A reliability system governed by a LDQBD process",
    order=5,
    claims=(*formulas.claims(), *numbers.claims(), *statements.claims()),
    tables=outputs.TABLES,
    figures=outputs.FIGURES,
)
