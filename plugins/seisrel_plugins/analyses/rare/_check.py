"""A cheap second estimate by importance sampling, which can contradict a method that has gone astray."""

import math
from dataclasses import dataclass

import numpy as np

from seisrel.api import Floats, effective_size
from seisrel_plugins._failure_regions import most_runs_for_other_regions, other_regions
from seisrel_plugins._mixture import Mixture
from seisrel_plugins._series_modes import Margins

_FACTOR = 2.0


@dataclass(frozen=True)
class Check:
    """`size` is the effective number of failures behind `pf`. `elsewhere` is the part of it in other regions."""

    pf: float
    size: float
    elsewhere: float
    with_lost: float

    def is_above(self, pf: float, cov: float = 0.0) -> bool:
        """A sample's mean is seldom far above the truth, however uneven its weights, so a few failures are enough."""
        return self.size > 0 and self.pf > pf * max(_FACTOR, math.exp(2 * math.sqrt(cov**2 + 1 / self.size)))

    def is_below(self, pf: float, cov: float = 0.0) -> bool:
        error = math.sqrt(cov**2 + 1 / max(self.size, 1.0))
        return self.with_lost < pf / max(_FACTOR, math.exp(3 * error))


def check_around(
    margins_at: Margins, centres: Floats, pf: float, count: int, rng: np.random.Generator, *, look_around: bool = True
) -> Check:
    """Samples about the `centres` of the failure regions that a method found, and about any others."""
    others = other_regions(margins_at, centres, pf, count, rng) if look_around else centres[:0]
    shares = np.concatenate([np.full(len(part), 1 / len(part)) for part in (centres, others) if len(part)])
    density = Mixture.with_origin(np.vstack([centres, others]), shares, 0.1)
    points = density.draw(count * (2 if len(others) else 1), rng)
    margins, weights = margins_at(points), density.weights(points) / len(points)
    distances = np.linalg.norm(centres, axis=1)
    away = (points @ centres.T < distances * (distances - 1.5)).all(axis=1)
    failed = margins <= 0
    return Check(
        pf=float(weights[failed].sum()),
        size=effective_size(weights[failed]),
        elsewhere=float(weights[failed & away].sum()),
        with_lost=float(weights[~(margins > 0)].sum()),
    )


def most_check_runs(size: int, count: int, *, look_around: bool = True) -> int:
    """That `check_around` can ask for."""
    return most_runs_for_other_regions(size, count) + 2 * count if count and look_around else count
