"""The paper's system with phase-type repairs as well, which its conclusion covers and its equations omit."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from itertools import product

from relcore.distributions import PhaseType
from relcore.markov import CTMC
from relcore.papers.simon.examples import Start

# The standby and the switch are each operable, or in a phase of repair.
_OPERABLE = -1
_State = tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class PhaseModel:
    """Three phase-type times, and the constant failure rates of the standby and the switch."""

    lifetime: PhaseType
    repair: PhaseType
    switch_repair: PhaseType
    standby_rate: float
    switch_failure_rate: float

    def chain(self, start: Start) -> CTMC:
        """The chain on (phase of life, standby, switch), with the absorbing state ``"failed"``."""
        repairs = (range(_OPERABLE, len(time.alpha)) for time in (self.repair, self.switch_repair))
        states = product(range(len(self.lifetime.alpha)), *repairs)
        moves = [(state, target, rate) for state in states for target, rate in self._moves(state) if rate]
        return CTMC.from_transitions(moves, initial=self._start(start), labels={"down": ["failed"]})

    def _start(self, start: Start) -> dict[_State, float]:
        standby = {_OPERABLE: 1.0} if start == "new" else dict(enumerate(self.repair.alpha))
        return {
            (life, phase, _OPERABLE): chance * standby[phase]
            for life, chance in enumerate(self.lifetime.alpha)
            for phase in standby
        }

    def _moves(self, state: _State) -> Iterator[tuple[Hashable, float]]:
        life, standby, switch = state
        for phase, rate in _part_moves(standby, self.standby_rate, self.repair):
            yield (life, phase, switch), rate
        for phase, rate in _part_moves(switch, self.switch_failure_rate, self.switch_repair):
            yield (life, standby, phase), rate
        for phase, rate in _phase_changes(life, self.lifetime):
            yield (phase, standby, switch), rate
        online_failure = self.lifetime.exit_rates[life]
        if standby == switch == _OPERABLE:
            yield from ((target, online_failure * chance) for target, chance in self._start("repair").items())
        else:
            yield "failed", online_failure


def _phase_changes(phase: int, time: PhaseType) -> list[tuple[int, float]]:
    return [(other, rate) for other, rate in enumerate(time.T[phase]) if other != phase]


def _part_moves(phase: int, failure_rate: float, repair: PhaseType) -> list[tuple[int, float]]:
    if phase == _OPERABLE:
        return list(enumerate(failure_rate * repair.alpha))
    return [*_phase_changes(phase, repair), (_OPERABLE, repair.exit_rates[phase])]
