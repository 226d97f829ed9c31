"""The description of a system whose states may run a clock with a general distribution."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from relcore.distributions.duration import Duration, as_phase_type


@dataclass(frozen=True)
class State:
    """One state and the ways out of it.

    A move between two states of the same clock leaves that clock running. Every other move, and every
    expiry, starts the clock of its target afresh.

    Attributes:
        up: Whether the system works.
        busy: Whether repair work is being done.
        moves: The rate of the exponential move to each other state.
        clock: The name of the clock that runs here, if any.
        expiry: The state that is entered when the clock runs out.
    """

    up: bool
    busy: bool = False
    moves: Mapping[str, float] = field(default_factory=dict)
    clock: str = ""
    expiry: str = ""

    def targets(self) -> list[str]:
        """Return the states that can come next."""
        moved = [target for target, rate in self.moves.items() if rate > 0]
        return [*moved, self.expiry] if self.clock else moved


@dataclass(frozen=True)
class ClockedModel:
    """States by name, the distribution of each clock, and where the process starts.

    States without a clock must not form a cycle among themselves, and one with no way out must be down.
    """

    states: Mapping[str, State]
    clocks: Mapping[str, Duration]
    initial: str

    def reachable(self) -> "ClockedModel":
        """Return the model without the states, moves and clocks that are never met."""
        states = {self.initial: self.states[self.initial]}
        queue = [self.initial]
        for name in queue:
            for target in states[name].targets():
                if target not in states:
                    states[target] = self.states[target]
                    queue.append(target)
        for name, state in states.items():
            if not all(state.moves.values()):
                states[name] = replace(state, moves={t: rate for t, rate in state.moves.items() if rate})
        used = {state.clock for state in states.values()}
        return ClockedModel(states, {c: d for c, d in self.clocks.items() if c in used}, self.initial)

    def until_failure(self) -> "ClockedModel":
        """Return the model in which the first failure is final."""
        states = {name: state if state.up else State(up=False) for name, state in self.states.items()}
        return replace(self, states=states).reachable()

    def is_markov(self) -> bool:
        """Return whether every clock is phase-type."""
        return all(as_phase_type(duration) is not None for duration in self.clocks.values())
