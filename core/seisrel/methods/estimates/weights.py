"""The weights of importance sampling: what they are worth, and whether they belong to their points."""

import itertools
from collections.abc import Sequence

import numpy as np

from seisrel.interfaces.arrays import Floats, Integers


def effective_size(weights: Floats) -> float:
    """Kish's (1965) effective sample size, (Σw)²/Σw²: the number of equal weights that would be as good."""
    largest = weights.max(initial=0.0)
    if largest == 0:
        return 0.0
    relative = weights / largest
    return float(relative.sum() ** 2 / (relative @ relative))


def weights_dominate(weights: Floats) -> bool:
    """Whether so few weights decide a sum that its error cannot be estimated from them.

    The error rests on the squares of the weights, so their effective size counts too (Owen 2013, §9.3).
    """
    size = effective_size(weights)
    if size >= len(weights) / 2:
        return False
    if size < 15:
        return True
    return size < len(weights) / 5 and effective_size((weights / weights.max()) ** 2) < 8


def weights_are_too_uneven(weights: Floats, *, for_variance: bool = False) -> bool:
    """Whether a whole sample is too small for means and fits under these weights, or else `for_variance`.

    Its effective size looks best when it has missed the heavy weights, and it is then furthest off. The scatter σ of
    ln(weight) depends little on such luck. In trials on shifted normals, intervals held from 10 (exp(3σ²) − 1) samples.
    A variance rests on the tails, where the heavy weights are, and needs 5σ² in place of 3σ².
    """
    # Weights have a mean of 1, so a sample that falls far short has missed most of the probability.
    if weights_dominate(weights) or (len(weights) >= 20 and weights.mean() < 0.5):
        return True
    logs = np.sort(np.log(weights[weights > 0]))
    if len(logs) < 5:
        return False
    heaviest = logs[-max(round(0.03 * len(logs)), 4) :]
    if np.ptp(heaviest) <= 0.15 * logs.std():
        # The weights have a ceiling, and the sample has reached it.
        return False
    # Only the upper tail does harm. For a normal, these two fractiles lie 1.2 standard deviations apart.
    scatter = min(float(logs.std()), float(np.ptp(np.quantile(logs, [0.75, 0.97]))))
    return bool((5 if for_variance else 3) * scatter**2 > np.log1p(len(logs) / 10))


def weighted_moments(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation down the rows. With equal weights, the variance divides by n − 1."""
    mean = np.average(values, axis=0, weights=weights)
    size = effective_size(weights)
    if size <= 1:
        return mean, np.zeros_like(mean)
    return mean, np.sqrt(np.average((values - mean) ** 2, axis=0, weights=weights) * size / (size - 1))


def weighted_median(values: Floats, weights: Floats) -> Floats:
    """Down the rows. With equal weights it is the usual median."""
    if np.ptp(weights) == 0:
        return np.median(values, axis=0)
    return np.quantile(values, 0.5, axis=0, weights=weights, method="inverted_cdf")


def find_bias(
    points: Floats, weights: Floats, groups: Integers, dimensions: Sequence[str], ranges: int = 2
) -> str | None:
    """Where the weighted points are clearly not standard normal, if they are not.

    Each coordinate is tried on so many `ranges` where the points are dense, since the weights are mild there. So is
    the direction in which the points are shifted, if they are.
    """
    if fault := _biased_coordinate(points, weights, groups, dimensions, ranges):
        return fault
    # One half gives the direction, and the other is tried along it.
    half, shift = len(points) // 2, points[len(points) // 2 :].mean(axis=0)
    if len(dimensions) == 1 or half < 20 * len(dimensions) or shift @ shift < 0.25:
        return None
    along = points[:half] @ shift / np.linalg.norm(shift)
    return _biased_coordinate(along[:, None], weights[:half], groups[:half], ["the distance along the shift"], ranges)


def _biased_coordinate(
    points: Floats, weights: Floats, groups: Integers, dimensions: Sequence[str], ranges: int
) -> str | None:
    from scipy.special import ndtr, ndtri, stdtrit

    count, group = len(points), np.unique(groups, return_inverse=True)[1]
    if group.max() < 4:
        group = np.arange(count)
    # A sound sampler fails this about once in a million studies.
    tail, edges = 1e-7 / len(dimensions), np.quantile(points, np.linspace(0.05, 0.95, ranges + 1), axis=0)
    for low, high in itertools.pairwise(edges):
        inside = (points >= low) & (points <= high)
        found, squares = weights @ inside / count, weights**2 @ inside / count
        # Far in the upper tail, Φ rounds to 1.
        exact = np.where(low > 0, ndtr(-low) - ndtr(-high), ndtr(high) - ndtr(low))
        enough = count * found**2 > np.maximum(30, inside.sum(axis=0) / 4) * squares
        allowed = np.maximum(-ndtri(tail) * np.sqrt(np.maximum(squares - found**2, 0.0) / count), 0.03 * exact)
        for at in np.flatnonzero(enough & (np.abs(found - exact) > allowed)).tolist():
            sums = np.bincount(group, weights * inside[:, at] - found[at]) / count
            if abs(found[at] - exact[at]) > -stdtrit(len(sums) - 1, tail) * np.sqrt(sums.var(ddof=1) * len(sums)):
                return (
                    f"by its points and weights, {dimensions[at]} lies between {low[at]:.2f} and {high[at]:.2f} "
                    f"standard deviations with the probability {found[at]:.3g}, and the true one is {exact[at]:.3g}"
                )
    return None
