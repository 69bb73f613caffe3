"""The centres of unit normals that fit weighted points in standard normal space."""

import math

import numpy as np

from seisrel.api import Floats, Integers, effective_size

MOST_CENTRES, _ENOUGH_POINTS = 8, 30


def tempered(weights: Floats) -> Floats:
    """Raised to a power below 1, if need be, until enough of them count for a mean. They sum to 1."""
    relative = weights / weights.max() if weights.any() else np.ones(len(weights))
    wanted = min(np.count_nonzero(relative) / 3, _ENOUGH_POINTS)
    power = next((p for p in 0.8 ** np.arange(40) if effective_size(relative**p) >= wanted), 0.0)
    return relative**power / (relative**power).sum()


def denoised(mean: Floats, variance: float) -> Floats:
    """A mean whose coordinates each have this error. Most variables matter little, and their noise spoils the weights.

    Small coordinates are shrunk by the threshold that Stein's estimate of the risk prefers (Donoho and Johnstone
    1995), and the rest then keep the mean's true length.
    """
    length = math.sqrt(max(float(mean @ mean) - len(mean) * variance, 0.0))
    sizes = np.sort(np.abs(mean))
    thresholds, kept = np.append(0.0, sizes[:-1]), len(mean) - np.arange(len(mean))
    risks = np.append(0.0, np.cumsum(sizes[:-1] ** 2)) + kept * (thresholds**2 + 2 * variance)
    shrunk = np.sign(mean) * np.maximum(np.abs(mean) - thresholds[risks.argmin()], 0.0)
    return shrunk * length / max(float(np.linalg.norm(shrunk)), 1e-300)


def nearest(points: Floats, centres: Floats) -> Integers:
    return ((centres**2).sum(axis=1) - 2 * points @ centres.T).argmin(axis=1)


def fit_centres(points: Floats, weights: Floats, deviation: float = 1.0) -> tuple[Floats, Floats]:
    """The centres and their shares, for points that scatter about them by this `deviation`.

    By k-means, with as many centres as Akaike's criterion allows.
    """
    from scipy.special import logsumexp

    weights, best, found = tempered(weights), -math.inf, []
    size, centres = effective_size(weights), (weights @ points)[None]
    for count in range(1, min(MOST_CENTRES, len(points)) + 1):
        if count > 1:
            misfit = ((points - centres[nearest(points, centres)]) ** 2).sum(axis=1)
            centres = np.vstack([centres, points[(misfit * np.sqrt(weights)).argmax()]])
        for _ in range(10):
            owned = weights * (nearest(points, centres) == np.arange(len(centres))[:, None])
            owned = owned[owned.any(axis=1)]
            centres = owned @ points / owned.sum(axis=1)[:, None]
        distances = ((points[:, None] - centres) ** 2).sum(axis=2) / deviation**2
        likelihood = size * weights @ logsumexp(np.log(owned.sum(axis=1)) - distances / 2, axis=1)
        if (score := likelihood - len(centres) * (points.shape[1] + 1)) > best:
            best, found = score, list(zip(centres, owned, strict=True))
    return (
        np.array([denoised(centre, deviation**2 / effective_size(own)) for centre, own in found]),
        np.array([own.sum() for _, own in found]),
    )
