"""Ends the sampling early, once every failure probability is as precise as the study asks."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from seisrel.engine.judge import Judge
from seisrel.engine.plan import Planner
from seisrel.engine.simulator import Simulator
from seisrel.methods.estimates.probability import counted_probability

_FIRST_ROUND = 64


def _is_precise(planner: Planner, simulator: Simulator) -> bool:
    case, sampler = planner.case, planner.case.sampler
    assert sampler is not None
    judged = Judge(case, simulator, lambda row: None).judge(planner.sampled())
    for name in case.criteria:
        outcomes = judged.outcomes(name)
        outcomes = replace(outcomes, group=sampler.groups(outcomes.sample))
        for level in range(len(case.levels)):
            at_level = outcomes.select(np.s_[level :: len(case.levels)])
            for state in range(len(outcomes.states)):
                found = counted_probability(at_level, state, 0.95)
                # From the interval, so that a round with no failure, or with a lucky one, does not pass for precise.
                error = (found.interval[1] - found.interval[0]) / 3.92
                allowed = max(sampler.target_error or 0.0, (sampler.target_cov or 0.0) * found.bounds[0])
                if found.dominated or not error <= allowed:
                    return False
    return True


def sample_to_precision(
    planners: Sequence[Planner], simulator: Simulator, simulate: Callable[[Sequence[Planner]], None]
) -> tuple[list[Planner], list[str]]:
    """Doubles the samples of all cases that have a target together, so that they stay paired. Also gives warnings."""
    stops = [p for p in planners if p.case.run_count and p.case.sampler and p.case.sampler.has_target]
    count = _FIRST_ROUND
    while stops:
        shortened = {planner: planner.shortened(count) for planner in stops}
        simulate(list(shortened.values()))
        short_of = [planner for planner in stops if not _is_precise(shortened[planner], simulator)]
        if all(planner.case.samples <= count for planner in short_of):
            warnings = [
                f"{p.case.id}: {p.case.samples:,} samples did not reach the target precision." for p in short_of
            ]
            return [shortened.get(planner, planner) for planner in planners], warnings
        count *= 2
    return list(planners), []
