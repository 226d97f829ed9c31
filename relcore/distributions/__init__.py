"""Distributions of lifetimes, repair times, and spells of work and rest."""

from relcore.distributions.deterministic import Deterministic
from relcore.distributions.downton import Downton
from relcore.distributions.phase_type import PhaseType

__all__ = ["Deterministic", "Downton", "PhaseType"]
