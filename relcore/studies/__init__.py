"""Questions about a system as its parameters vary."""

from relcore.studies.crossing import break_even
from relcore.studies.grid import sweep

__all__ = ["break_even", "sweep"]
