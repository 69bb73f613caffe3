"""A few cells of `benchmarks/coverage.py`, with eleven motions: those that once covered least."""

import pytest

from coverage_trials import WITH_MOTIONS


@pytest.mark.parametrize(
    "problem",
    ["`fragility`, `failure_rate`, `loss`", "`cloud`, unscaled", "`differences`, a suite 12 larger"],
)
def test_intervals_hold_for_eleven_motions(problem):
    trials = [WITH_MOTIONS[problem](11, seed) for seed in range(100)]
    for quantity in trials[0]:
        stated = [trial[quantity] for trial in trials if trial[quantity][0] is not None]
        # Three standard errors of a count of 100 below 95 %.
        assert sum(low <= exact <= high for (low, high), exact in stated) >= 88, quantity
