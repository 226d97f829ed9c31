"""Simon, Rathi and Shankar Bhat: the limiting residual life of two units behind a fallible switch."""

from relcore.audit import Paper
from relcore.papers.simon.alternating_formulas import ALTERNATING
from relcore.papers.simon.conclusions import CONCLUSIONS, FIGURES_LOST
from relcore.papers.simon.exponential_formulas import LIMITS, QUARTIC, TRANSFORMS
from relcore.papers.simon.numbers import NUMBERS
from relcore.papers.simon.outputs import FIGURES, TABLES
from relcore.papers.simon.renewal_formulas import RENEWAL, RESIDUAL
from relcore.papers.simon.root_statements import ROOT

__all__ = ["PAPER"]

PAPER = Paper(
    key="simon",
    authors="Simon et al.",
    title="The Quasi-Stationary Distribution of a Complex Two-Unit Repairable System",
    order=3,
    claims=(
        *FIGURES_LOST,
        *ALTERNATING,
        *RESIDUAL,
        *RENEWAL,
        *TRANSFORMS,
        *ROOT,
        *LIMITS,
        *QUARTIC,
        *NUMBERS,
        *CONCLUSIONS,
    ),
    tables=TABLES,
    figures=FIGURES,
)
