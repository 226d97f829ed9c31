import numpy as np
import pytest
from scipy import stats

from relcore import Deterministic, Downton, PhaseType
from relcore.systems.work_stages import MAX_STAGES, TRUNCATION, stages_needed

STAGES = np.arange(1, 3000)


@pytest.mark.parametrize("r", [0.1, 0.75, 0.95])
@pytest.mark.parametrize(
    ("repair", "outlasts_the_work"),
    [
        (PhaseType.exponential(0.5), 0.8**STAGES),
        (Deterministic(20), stats.poisson.sf(STAGES - 1, 40)),
        (Deterministic(1e9), np.ones(STAGES.size)),
    ],
)
def test_the_cap_meets_its_bound_without_much_waste(repair, outlasts_the_work, r):
    rests = r**STAGES * outlasts_the_work

    def lost(cap):
        return rests @ np.maximum(STAGES - cap, 0) / (rests @ STAGES)

    cap = stages_needed(Downton(2, 1, r), [repair, Deterministic(1e-3)])
    assert lost(cap) <= TRUNCATION < lost(cap // 2)
    assert cap <= MAX_STAGES
