"""Finds where failure is likely by sampling alone, so that a rough or misleading margin does no harm."""

import math

import numpy as np

from seisrel.api import Floats, effective_size, reliability_index
from seisrel_plugins._clustering import MOST_CENTRES, denoised, fit_centres, nearest, tempered
from seisrel_plugins._mixture import Mixture
from seisrel_plugins._series_modes import (
    Margins,
    lie_beyond,
    modes_behind,
    modes_on_axes,
    most_modes,
    most_runs_for_modes,
)

_FEWEST_POINTS, _POINTS_FOR_A_CENTRE, _MOST_ATTEMPTS = 4, 60, 3


def descend(
    margins_at: Margins, size: int, pilot: int, elite_share: float, rounds: int, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """The cross-entropy method's levels: each round is centred on the weighted elite of the last.

    Gives the last centres and their shares, and a rough probability of failure.
    """
    centres, shares, probability = np.zeros((1, size)), np.ones(1), 1.0
    for _ in range(rounds):
        density = Mixture.with_origin(centres, shares, 1e-3)
        points = density.draw(pilot, rng)
        margins, weights = np.nan_to_num(margins_at(points), nan=np.inf), density.weights(points)
        threshold = max(float(np.sort(margins)[max(round(elite_share * pilot), _FEWEST_POINTS) - 1]), 0.0)
        elite = margins <= threshold
        if threshold > 0 and elite.mean() > 0.9:
            # The margin is flat here, so it shows no way down.
            return centres, shares, 1e-4 * probability
        centres, shares = fit_centres(points[elite], weights[elite])
        earlier, probability = probability, float(np.mean(weights * elite))
        # The levels stop falling where the motions, which are not shifted, cause most of the scatter.
        if threshold == 0 or probability > 0.7 * earlier:
            break
    # Levels that stop short of failure overstate its probability, and later probes would not reach far enough.
    if (margins <= 0).any():
        return centres, shares, float(np.mean(weights * (margins <= 0)))
    return centres, shares, 1e-4 * probability


def other_regions(
    margins_at: Margins, known: Floats, probability: float, count: int, rng: np.random.Generator
) -> Floats:
    """The centres of failure regions that lie away from the `known` ones.

    The probes scatter so widely that a region at least as likely as `probability` takes about a tenth of them.
    """
    beta = reliability_index(min(max(probability, 1e-15), 0.5))
    deviation = float(np.clip(beta / 1.3, 1.5, 5.0))
    deviations = np.where(np.arange(count) % 3, deviation, (1 + deviation) / 2)
    modes = modes_on_axes(margins_at, known, beta)
    served = np.vstack([known, modes])
    for attempt in range(_MOST_ATTEMPTS):
        points = deviations[:, None] * rng.standard_normal((count, known.shape[1]))
        # A probe that lies beyond a centre can show nothing new, and is not run.
        points = points[~lie_beyond(points, served)]
        failures = points[margins_at(points) <= 0] if len(points) else points
        further = modes_behind(margins_at, failures, served, beta, rng)
        modes = np.vstack([modes, further])
        if not len(modes) or (attempt and not len(further)):
            break
        # In a series system a known centre may lie between modes and hide them, so the next probes ignore it.
        served = modes
    failures = failures[~lie_beyond(failures, np.vstack([known, modes]))]
    if not len(failures):
        return modes
    centres = fit_centres(failures, np.ones(len(failures)), deviation)[0]
    # A mean can lie outside a small or curved region, which its nearest failure cannot.
    owner = nearest(failures, centres)
    nearest_failures = [min(failures[owner == at], key=lambda point: point @ point) for at in np.unique(owner)]
    if known.shape[1] <= 10:
        centres = np.vstack([centres, nearest_failures])
    for _ in range(2 if known.shape[1] <= 10 else 4):
        centres = refine(margins_at, centres, count // 2, rng)[0]
    return np.vstack([modes, centres])


def most_other_regions(size: int) -> int:
    return most_modes(size, _MOST_ATTEMPTS) + 2 * MOST_CENTRES


def most_runs_for_other_regions(size: int, count: int) -> int:
    """The probes of each attempt, the search for modes, and up to four refinements of half as many points."""
    return _MOST_ATTEMPTS * count + most_runs_for_modes(size, _MOST_ATTEMPTS) + 2 * count


def refine(margins_at: Margins, centres: Floats, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Moves each centre to the weighted mean of the failures nearest to it. Also gives the probability of those."""
    density = Mixture.with_origin(centres, np.ones(len(centres)), 1e-3)
    points = density.draw(count, rng)
    failures = points[margins_at(points) <= 0]
    owner, weights = nearest(failures, centres), density.weights(failures)
    moved, probabilities = centres.copy(), np.zeros(len(centres))
    for at in np.unique(owner):
        own = tempered(weights[owner == at])
        size, probabilities[at] = effective_size(own), weights[owner == at].sum() / count
        # The old centre counts as a few points, so that a handful of failures cannot throw it far.
        old = math.sqrt(centres.shape[1])
        moved[at] = denoised((size * own @ failures[owner == at] + old * centres[at]) / (size + old), 1 / (size + old))
    return moved, probabilities


def adapted_density(
    margins_at: Margins,
    size: int,
    rng: np.random.Generator,
    *,
    pilot: int,
    elite_share: float = 0.1,
    rounds: int = 10,
    origin_share: float = 0.2,
    look_around: bool = True,
) -> Mixture:
    """Unit normals on the failure regions, and the standard normal."""
    centres, shares, probability = descend(margins_at, size, pilot, elite_share, rounds, rng)

    def at_worst(points: Floats) -> Floats:
        """An upper bound counts the runs without an answer as failures, so the samples must reach those too."""
        margins = margins_at(points)
        return np.where(np.isnan(margins), -np.inf, margins)

    if look_around and probability * pilot < 20:
        others = other_regions(at_worst, centres, probability, pilot, rng)
        centres, shares = np.vstack([centres, others]), np.append(shares, np.zeros(len(others)))
    # The more variables there are, the more points a centre needs.
    for _ in range(1 if size <= 4 else 2):
        centres, probabilities = refine(at_worst, centres, max(pilot, _POINTS_FOR_A_CENTRE * len(centres)), rng)
    if probabilities.any():
        # A region that the pilot runs barely met may matter more than it seems, so it keeps a part.
        shares = np.sqrt(probabilities / probabilities.sum()) + 0.3 * shares
    return Mixture.with_origin(centres[shares > 0.02], shares[shares > 0.02], origin_share)


def adaptation_range(size: int, *, pilot: int, rounds: int = 10, look_around: bool = True) -> tuple[int, int]:
    """The fewest and the most runs of `adapted_density`."""
    refinements = 1 if size <= 4 else 2
    centres = MOST_CENTRES + (most_other_regions(size) if look_around else 0)
    most = rounds * pilot + refinements * max(pilot, _POINTS_FOR_A_CENTRE * centres)
    if look_around:
        most += most_runs_for_other_regions(size, pilot)
    return (1 + refinements) * pilot, most
