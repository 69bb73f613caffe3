"""A probability that is counted from weighted runs, and its confidence interval."""

from dataclasses import dataclass

import numpy as np

from seisrel.interfaces.arrays import Floats, Truths
from seisrel.interfaces.outcomes import Outcomes
from seisrel.methods.estimates.errors import Range, sampling_error
from seisrel.methods.estimates.weights import effective_size, weights_are_too_uneven, weights_dominate


@dataclass(frozen=True)
class CountedProbability:
    """`bounds` count the runs without an answer as survivals and as failures; `value` is NaN unless they agree.

    `interval` adds the sampling error to those bounds. Neither holds if a few weights `dominate` the count.
    """

    value: float
    bounds: Range
    interval: Range
    error: float
    dominated: bool = False


@dataclass(frozen=True, eq=False)
class Share:
    """The probability of an event. Its error is the sum of `influence`, which has an entry for each run."""

    value: float
    interval: Range
    influence: Floats
    dominated: bool


def counted_probability(outcomes: Outcomes, state: int, confidence: float) -> CountedProbability:
    """Of reaching the state."""
    reached, margins = outcomes.reached[:, state], outcomes.margin[:, state]
    fewest = most = counted_share(reached, margins, outcomes, confidence)
    if outcomes.unanswered.any():
        most = counted_share(reached | outcomes.unanswered, margins, outcomes, confidence)
    bounds = fewest.value, max(fewest.value, most.value)
    return CountedProbability(
        value=np.nan if outcomes.unanswered.any() else fewest.value,
        bounds=bounds,
        interval=(fewest.interval[0], max(fewest.interval[1], most.interval[1])),
        error=sampling_error(most.influence, outcomes)[0],
        dominated=fewest.dominated,
    )


def counted_share(event: Truths, margins: Floats, outcomes: Outcomes, confidence: float) -> Share:
    """The mean of the weights where the event happened, with Clopper and Pearson's interval at the effective number
    of runs (Korn and Graubard 1998). The `margins` show how alike the runs of one motion are."""
    weights = outcomes.weight
    if outcomes.is_weighted and _opposite_is_surer(event, weights):
        other = _counted(~event, margins, outcomes, confidence)
        interval = 1 - other.interval[1], 1 - other.interval[0]
        return Share(1 - other.value, interval, -other.influence, other.dominated)
    return _counted(event, margins, outcomes, confidence)


def _opposite_is_surer(event: Truths, weights: Floats) -> bool:
    """The weights sum to the number of runs only on average, so a probability near 1 is counted by its opposite."""
    if event.all() or not event.any():
        return bool(event.all())
    return bool(np.mean(weights * event) >= 1 or np.var(weights * ~event) < np.var(weights * event))


def _counted(event: Truths, margins: Floats, outcomes: Outcomes, confidence: float) -> Share:
    from scipy.special import betaincinv

    terms, tail = outcomes.weight * event, (1 - confidence) / 2
    share = min(float(terms.mean()), 1.0)
    size = _observed_size(terms, margins, outcomes, tail)
    low_size = high_size = size
    motions = len(np.unique(outcomes.motion))
    shared = 1 < motions < len(np.unique(outcomes.sample))
    # Whole counts need the exact interval's caution. Effective counts are not whole, and half of it is enough.
    caution = 0.5 if (shared or outcomes.is_weighted) and 0 < share < 1 else 1.0

    def lower(size: float) -> float:
        hits = share * size
        return 0.0 if share == 0 else float(betaincinv(hits + 1 - caution, size - hits + caution, tail))

    def upper(size: float) -> float:
        hits = share * size
        return 1.0 if share == 1 else float(betaincinv(hits + caution, size - hits + 1 - caution, 1 - tail))

    if shared and 0 < share < 1:
        # A suite that lacks its rare strong record looks surer than it is. The margins of all runs show that.
        correlation = _correlation_within_motions(margins, outcomes)
        independent = share * (1 - share) * len(terms) / terms.var()
        for _ in range(3):
            low_size = min(size, _expected_size(lower(low_size), correlation, independent, motions, len(terms)))
            high_size = min(size, _expected_size(upper(high_size), correlation, independent, motions, len(terms)))
    interval = min(lower(low_size), share), max(upper(high_size), share)
    if outcomes.is_weighted:
        interval = interval[0], max(interval[1], _with_an_unseen_event(event, margins, outcomes.weight, tail))
    return Share(share, interval, terms / len(terms), _is_dominated(event, outcomes))


def _with_an_unseen_event(event: Truths, margins: Floats, weights: Floats, tail: float) -> float:
    """An upper limit that allows for an event as heavy as the runs that came nearest to it (Fay and Feuer 1997).

    Events that lie where the sampler seldom goes are few and heavy, and a sample that lacks them looks precise.
    """
    from scipy.special import betaincinv

    others = np.flatnonzero(~event & np.isfinite(margins))
    if not len(others):
        return 0.0
    nearest = others[np.argsort(np.abs(margins[others]))[:3]]
    terms, unseen = weights * event / len(weights), float(weights[nearest].max()) / len(weights)
    part = 0.5 if event.any() else 1.0
    mean, variance = terms.sum() + part * unseen, len(terms) * terms.var() + part * unseen**2
    if not 0 < variance < mean * (1 - mean):
        return 1.0 if variance > 0 else 0.0
    size = mean * (1 - mean) / variance
    return float(betaincinv(mean * size, (1 - mean) * size, 1 - tail))


def _is_dominated(event: Truths, outcomes: Outcomes) -> bool:
    """Also where the sampler went elsewhere, and so met the event too seldom to say anything of it."""
    if not outcomes.is_weighted:
        return False
    if effective_size(outcomes.weight[event]) < 10 and weights_are_too_uneven(outcomes.weight):
        return True
    return bool(event.any()) and weights_dominate(outcomes.weight[event])


def _observed_size(terms: Floats, margins: Floats, outcomes: Outcomes, tail: float) -> float:
    """The number of independent, equally weighted runs whose count would have the error that these show."""
    from scipy.special import ndtri, stdtrit

    count, share = len(terms), float(terms.mean())
    if not 0 < share < 1:
        # Where all runs agree, their margins still show how alike they are.
        values = _normal_scores(margins)
        error, _ = sampling_error(values / count, outcomes)
        size = values.var(ddof=1) / error**2 if error > 0 else len(np.unique(outcomes.sample))
        return float(min(size, count) * effective_size(outcomes.weight) / count)
    error, freedom = sampling_error(terms / count, outcomes)
    independent = share * (1 - share) * count / terms.var() if terms.var() > 0 else count
    size = share * (1 - share) / error**2 if error > 0 else independent
    if freedom > 0:
        size *= (ndtri(tail) / stdtrit(freedom, tail)) ** 2
    # Replicates of a stratified design can agree by chance, so its gain is trusted only so far.
    most_gain = max(min(share, 1 - share) * independent, 1.0) ** 0.5 if freedom < count - 1 else 1.0
    return float(min(size, independent * most_gain))


def _expected_size(probability: float, correlation: float, independent: float, motions: int, runs: int) -> float:
    """The effective number of runs, if their margins are normal with this correlation within a motion."""
    from scipy.special import ndtri, owens_t

    probability = min(max(probability, 1e-12), 1 - 1e-12)
    disagree = 2 * owens_t(ndtri(probability), np.sqrt((1 - correlation) / (1 + correlation)))
    alike = 1 - disagree / (probability * (1 - probability))
    return float(1 / (1 / independent + alike * (1 / motions - 1 / runs)))


def _correlation_within_motions(margins: Floats, outcomes: Outcomes) -> float:
    """By the analysis of variance of their normal scores."""
    scores, motion = _normal_scores(margins), np.unique(outcomes.motion, return_inverse=True)[1]
    sizes = np.bincount(motion)
    means = np.bincount(motion, scores) / sizes
    within = ((scores - means[motion]) ** 2).sum() / (len(scores) - len(sizes))
    between = max(float(means.var(ddof=1) - within * np.mean(1 / sizes)), 0.0)
    return float(between / (between + within)) if between > 0 else 0.0


def _normal_scores(margins: Floats) -> Floats:
    """By rank, so that collapses have one too. A run without an answer is taken as the median."""
    from scipy.special import ndtri

    known, scores = ~np.isnan(margins), np.zeros(len(margins))
    _, value, counts = np.unique(margins[known], return_inverse=True, return_counts=True)
    scores[known] = ndtri((np.cumsum(counts) - counts / 2) / known.sum())[value]
    return scores
