"""Event-by-event simulation of the physical units: a witness that shares no code with the solvers."""

from relcore.simulation.estimate import Estimate, TooFewEventsError
from relcore.simulation.request import simulate

__all__ = ["Estimate", "TooFewEventsError", "simulate"]
