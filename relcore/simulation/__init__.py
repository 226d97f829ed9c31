"""Event-by-event simulation of the physical units: a witness that shares no code with the solvers."""

from relcore.simulation.estimate import Estimate, TooFewEventsError

__all__ = ["Estimate", "TooFewEventsError"]
