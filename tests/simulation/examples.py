"""Systems that the simulation tests share."""

from relcore import Downton, PhaseType
from relcore.systems import DiscreteStandby, KOutOfN, PhaseTypeStandby, RestingRepairer, SwitchedStandby

exponential = PhaseType.exponential

PAIR = KOutOfN(units=2, failure_rate=1, repair_rate=2)
DISCRETE = DiscreteStandby(failure_prob=0.3, repair_prob=0.4, switch_success_prob=0.6, switch_repair_prob=0.7)
SWITCHED = SwitchedStandby(
    lifetime=exponential(0.5),
    standby_rate=0.4,
    repair_rate=2,
    switch_failure_rate=0.3,
    switch_repair_rate=1.5,
)
RESTING = RestingRepairer(
    failure_rate_a=0.5,
    failure_rate_b=0.2,
    repair_a=exponential(1),
    repair_b=exponential(2.5),
    work_rest=Downton(1.5, 2, 0.6),
)
PHASED = PhaseTypeStandby(
    units=3,
    lifetime=PhaseType([0.7, 0.3], [[-1, 0.6], [0.2, -3]]),
    repair=PhaseType([0.5, 0.5, 0], [[-2, 1, 0], [0, -4, 3], [1, 0, -5]]),
    standby_rate=0.3,
)
# Pérez-Ocón's example: spares fail so fast that the system is practically never all well again.
OVERLOADED = PhaseTypeStandby(
    units=50,
    lifetime=PhaseType([1, 0, 0], [[-0.0027, 0.0027, 0], [0, -0.008, 0.008], [0, 0, -0.02878]]),
    repair=PhaseType([1, 0, 0], [[-0.02, 0.02, 0], [0.01, -0.08, 0.07], [0.005, 0, -0.1]]),
    standby_rate=0.03,
)
