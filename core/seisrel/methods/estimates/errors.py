"""The standard error of an estimate whose runs are not all independent."""

import numpy as np

from seisrel.interfaces.arrays import Floats, Integers
from seisrel.interfaces.outcomes import Outcomes
from seisrel.methods.estimates.weights import effective_size

Range = tuple[float, float]

# Fewer independent motions or samples than this say too little about their own scatter.
FEWEST_CLUSTERS = 5


def reliability_index(probability: float) -> float:
    from scipy.special import ndtri

    return float(-ndtri(probability))


def _between(influence: Floats, labels: Integers) -> tuple[float, int]:
    cluster = np.unique(labels, return_inverse=True)[1]
    count = int(cluster.max()) + 1
    sums = np.bincount(cluster, influence - influence.mean())
    return float(sums @ sums * count / (count - 1)) if count > 1 else np.nan, count


def sampling_error(influence: Floats, outcomes: Outcomes) -> tuple[float, int]:
    """The standard error of an estimate whose error is the sum of `influence`, and its degrees of freedom.

    Runs are alike if they share a motion, or a group of the sampler's: a two-way clustering (Cameron, Gelbach and
    Miller 2011). With a single motion, the error holds for that motion.
    """
    by_group, groups = _between(influence, outcomes.group)
    by_motion, motions = _between(influence, outcomes.motion)
    by_both, cells = _between(influence, outcomes.group * (outcomes.motion.max() + 1) + outcomes.motion)
    if motions in (1, cells) and (groups > 1 or motions == 1):
        return float(np.sqrt(by_group)), groups - 1
    if groups in (1, cells):
        return float(np.sqrt(by_motion)), motions - 1
    return float(np.sqrt(max(by_group + by_motion - by_both, by_group, by_motion))), min(groups, motions) - 1


def interval(estimate: float, influence: Floats, outcomes: Outcomes, confidence: float) -> Range:
    from scipy.special import stdtrit

    error, freedom = sampling_error(influence, outcomes)
    if outcomes.is_weighted and influence.any():
        # A few heavy runs may decide the error, which then has few degrees of freedom (Satterthwaite 1946).
        freedom = min(freedom, round(3 * effective_size(influence**2)))
    half = error * float(stdtrit(freedom, (1 + confidence) / 2))
    return estimate - half, estimate + half


def too_few_motions(outcomes: Outcomes) -> bool:
    """Whether the runs share a handful of motions, which cannot show how much other motions would differ."""
    count = len(np.unique(outcomes.motion))
    return 1 < count < FEWEST_CLUSTERS and count < len(np.unique(outcomes.sample))
