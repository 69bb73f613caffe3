"""Confidence intervals for the difference between two cases, which may share their samples and their motions."""

import math
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import (
    FEWEST_CLUSTERS,
    Floats,
    Outcomes,
    Share,
    Truths,
    counted_share,
    interval,
    percentile_limits,
    sampling_error,
    too_few_motions,
)
from seisrel_plugins.analyses.reliability._cornell import Cornell, are_many

Range = tuple[float, float]


@dataclass(frozen=True)
class Difference:
    value: float
    interval: Range
    dominated: bool


def why_no_interval(ours: Outcomes, theirs: Outcomes) -> str | None:
    fewer, more = sorted(len(np.unique(one.motion)) for one in (ours, theirs))
    unpaired = fewer != more and fewer < FEWEST_CLUSTERS
    if not (unpaired or too_few_motions(ours) or too_few_motions(theirs)):
        return None
    return (
        f"There is no confidence interval where a case has {fewer} motion{'s' if fewer > 1 else ''}: fewer than "
        f"{FEWEST_CLUSTERS} cannot show how much other motions would differ."
    )


def _share_their_clusters(ours: Outcomes, theirs: Outcomes) -> bool:
    return np.array_equal(ours.motion, theirs.motion) and np.array_equal(ours.group, theirs.group)


def _correlation(first: Floats, second: Floats, ours: Outcomes, theirs: Outcomes) -> float:
    """Of two estimates' errors, from their influences."""
    errors = sampling_error(first, ours)[0], sampling_error(second, theirs)[0]
    if not errors[0] * errors[1] > 0:
        return 0.0
    common = min(len(first), len(second))
    first, second = (first - first.mean())[:common], (second - second.mean())[:common]
    covariance = float(first @ second)
    if np.array_equal(ours.motion[:common], theirs.motion[:common]) and len(np.unique(ours.motion)) > 1:
        # The cases meet the same motions in the same order, so all the runs of a motion are alike in both.
        motion = np.unique(ours.motion[:common], return_inverse=True)[1]
        covariance = float(np.bincount(motion, first) @ np.bincount(motion, second))
    return float(np.clip(covariance / (errors[0] * errors[1]), -1.0, 1.0))


def _recovered(first: float, ours: Range, second: float, theirs: Range, correlation: float) -> Range:
    """From each estimate's own interval, so that their skew is kept (Newcombe 1998; Zou and Donner 2008)."""

    def reach(one: float, other: float) -> float:
        return math.sqrt(max(one**2 + other**2 - 2 * correlation * one * other, 0.0))

    below, above = reach(first - ours[0], theirs[1] - second), reach(ours[1] - first, second - theirs[0])
    return first - second - below, first - second + above


def probability_difference(
    ours: Outcomes, theirs: Outcomes, events: tuple[Truths, Truths], states: tuple[int, int], confidence: float
) -> Difference:
    margins = ours.margin[:, states[0]], theirs.margin[:, states[1]]
    if _share_their_clusters(ours, theirs) and np.array_equal(ours.weight, theirs.weight):
        # The runs on which the cases agree cancel, and so does their error.
        first = _share_alone(events[0], events[1], margins[0], ours, confidence)
        second = _share_alone(events[1], events[0], margins[1], theirs, confidence)
    else:
        first = counted_share(events[0], margins[0], ours, confidence)
        second = counted_share(events[1], margins[1], theirs, confidence)
    correlation = _correlation(first.influence, second.influence, ours, theirs)
    low, high = _recovered(first.value, first.interval, second.value, second.interval, correlation)
    value = first.value - second.value
    # A disagreement that was never seen dominates only if it could be as large as the one that was.
    dominated = any(one.dominated and (one.value > 0 or one.interval[1] >= abs(value)) for one in (first, second))
    return Difference(value, (max(low, -1.0), min(high, 1.0)), dominated)


def _share_alone(event: Truths, other: Truths, margins: Floats, outcomes: Outcomes, confidence: float) -> Share:
    """Of the event without the `other`. That is no likelier than the event, which uneven weights may fix far better."""
    part = counted_share(event & ~other, margins, outcomes, confidence)
    if not outcomes.is_weighted:
        return part
    whole = counted_share(event, margins, outcomes, confidence)
    if whole.dominated:
        return part
    high = max(min(part.interval[1], whole.interval[1]), part.value)
    if part.value == 0 and 0 < whole.value < 1:
        # The upper limit of a count of none, among as many plain runs as would give the whole its error.
        per_run = sampling_error(whole.influence, outcomes)[0] ** 2 / (whole.value * (1 - whole.value))
        high = min(high, -math.log((1 - confidence) / 2) * per_run)
    return replace(part, interval=(part.interval[0], high), dominated=part.dominated and part.value > 0)


def beta_interval(first: Cornell, second: Cornell, ours: Outcomes, theirs: Outcomes, confidence: float) -> Range | None:
    if not math.isfinite(first.beta - second.beta):
        return None
    if _share_their_clusters(ours, theirs):
        if are_many(ours):
            return interval(first.beta - second.beta, first.influence - second.influence, ours, confidence)
        own, other = first.draws(ours), second.draws(theirs)
        return None if own is None or other is None else percentile_limits(own - other, confidence)
    own_ends, other_ends = first.interval(ours, confidence), second.interval(theirs, confidence)
    if own_ends is None or other_ends is None:
        return None
    correlation = _correlation(first.influence, second.influence, ours, theirs)
    return _recovered(first.beta, own_ends, second.beta, other_ends, correlation)
