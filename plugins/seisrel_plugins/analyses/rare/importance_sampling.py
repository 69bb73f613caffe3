import math
from collections.abc import Iterable
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import Floats, Problem, Ratio, Setup, effective_size, weights_dominate
from seisrel_plugins._failure_regions import (
    adaptation_range,
    adapted_density,
    most_other_regions,
    most_runs_for_other_regions,
    other_regions,
)
from seisrel_plugins._held_numbers import too_many_points
from seisrel_plugins._mixture import Mixture
from seisrel_plugins._series_modes import Margins
from seisrel_plugins.analyses._common import FEW_EFFECTIVE
from seisrel_plugins.analyses.rare._exhibits import describe, point_exhibits, point_values
from seisrel_plugins.analyses.rare._limit_state import LimitState
from seisrel_plugins.analyses.rare._method import Estimate
from seisrel_plugins.analyses.rare._regions import Regions
from seisrel_plugins.analyses.rare.form import Searching

_FEWEST_FAILURES, _FEWEST_EFFECTIVE, _LARGEST_BATCH = 100, 15, 20_000
_OUTWARD = (1.0, 1.1, 1.25, 1.5, 2.0, 3.0)
_USE_SUBSETS = "Use subset_simulation, which also follows the motions that cause failure."


class AdaptiveImportanceSampling(Searching):
    """Pf = mean(I φ/h), with h normal about each design point and adapted to the failures (Bucher 1988; Möller).

    The density is adapted in pilot rounds and then fixed, and only the runs after that count, so the estimate is
    unbiased. A tenth of the points come from a wide normal about the origin. Where the search fails, the failures that
    it met serve instead, and the status says so. Each run draws its own motion. With several motions no design point
    holds for all, so the density comes from the cross-entropy method. If the motions cause most of the scatter, few
    runs fail whatever the density, and the status is `few_effective_samples`.
    """

    name: ClassVar[str] = "adaptive_importance_sampling"
    version: ClassVar[int] = 2

    target_cov: Ratio = Field(0.05, gt=0, lt=1, description="Of the estimate")
    max_samples: int = Field(200_000, ge=10, le=10**9, description="After the pilot rounds")
    rounds: int = Field(2, ge=0, le=50, description="Of adaptation")
    pilot: int = Field(150, ge=10, description="Samples in each of those")

    @property
    def _pilot_under_motions(self) -> int:
        return max(2 * self.pilot, 100)

    @property
    def _fewest_samples(self) -> int:
        """Even about a good design point, a coefficient of variation takes about 1/CoV² runs."""
        return int(min(max(1 / self.target_cov / self.target_cov, _FEWEST_FAILURES), self.max_samples))

    def _has_several_motions(self, setup: Setup) -> bool:
        return setup.motion_count != 1 and not self.surface

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        yield from super().check_setup(setup)
        # The weight of every failure is kept.
        yield from too_many_points(self._fewest_samples, 1, "max_samples")
        if self.rounds or self._has_several_motions(setup):
            yield from too_many_points(self.pilot, self.size(setup), "pilot")

    def estimate_range(self, setup: Setup) -> tuple[int, int]:
        size, search = self.size(setup), self.search_range(setup)
        if self._has_several_motions(setup):
            pilots = adaptation_range(size, pilot=self._pilot_under_motions)
        else:
            around = most_runs_for_other_regions(size, self.check_count(self.is_simulated(setup)))
            around += len(_OUTWARD) * most_other_regions(size)
            pilots = self.rounds * self.pilot, self.rounds * self.pilot + around
        return search[0] + pilots[0] + self._fewest_samples, search[1] + pilots[1] + self.max_samples

    def estimate(self, limit_state: LimitState, rng: np.random.Generator) -> Estimate:
        regions, margins_at = self.regions(limit_state, rng), limit_state.under_any_motion(rng)
        if limit_state.motion_count != 1:
            density = adapted_density(margins_at, limit_state.size, rng, pilot=self._pilot_under_motions)
        elif regions.status == "always_fails":
            return Estimate(status=regions.status, pf=1.0)
        elif regions.inverted:
            density = Mixture.around(np.zeros((1, limit_state.size)))
        elif regions.points or regions.strays:
            density = self._about_design_points(limit_state, regions, rng)
        else:
            return Estimate(status=regions.status)

        fixed_analyses = limit_state.count
        count, failures, lost = self._sample(margins_at, density, rng)
        if not failures.any():
            return Estimate(status="no_failure_region", warnings=[_USE_SUBSETS])
        cov, size = _cov(failures, count), effective_size(failures)
        described = [describe(limit_state, found, -1.0 if regions.inverted else 1.0) for found in regions.points]
        estimate = self.sampled(
            min(failures.sum() / count, 1.0),
            cov,
            lost / count,
            max(size - 1, 1.0),
            fixed_analyses=fixed_analyses,
            values=point_values(described) | {"samples": count, "effective_failures": size, "search": regions.status},
            exhibits=[] if self.surface and not self.union else point_exhibits(limit_state, described),
            warnings=[f"After {count:,} samples the CoV is {cov:.2g}, short of the target."] * (cov > self.target_cov),
        )
        if size < _FEWEST_EFFECTIVE or (weights_dominate(failures) and size < _FEWEST_FAILURES):
            warning = (
                f"The failures are worth {size:.2g} of equal weight, which is too few for an interval. {_USE_SUBSETS}"
            )
            estimate = estimate.discredited(FEW_EFFECTIVE, warning)
        if regions.status != "ok":
            warning = f"The search for a design point ended as {regions.status}, so the sample may miss failures."
            estimate = estimate.doubted("search_failed", f"{warning} Check it by subset_simulation.")
        return estimate

    def _about_design_points(self, limit_state: LimitState, regions: Regions, rng: np.random.Generator) -> Mixture:
        from scipy.special import ndtr

        centres = np.array([*(found.point for found in regions.points), *regions.strays])
        if self.probes != 0 and (count := self.check_count(limit_state.is_simulated)):
            rough = float(ndtr(-np.linalg.norm(centres, axis=1).min()))
            others = _moved_into_failure(other_regions(limit_state, centres, rough, count, rng), limit_state)
            centres = np.vstack([centres, _worth_adding(others, centres)])
        mixture, failures, weights = Mixture.around(centres), [], []
        for _ in range(self.rounds):
            points = mixture.draw(self.pilot, rng)
            if (failed := limit_state(points) <= 0).any():
                failures.append(points[failed])
                weights.append(mixture.weights(failures[-1]))
                mixture = mixture.adapted(np.vstack(failures), np.concatenate(weights))
        return mixture

    def _sample(self, margins_at: Margins, density: Mixture, rng: np.random.Generator) -> tuple[int, Floats, float]:
        """The number of runs, the weights of those that failed, and the summed weight of those with no answer."""
        count, failures, lost, batch, cov = 0, np.zeros(0), 0.0, 250, math.inf
        while count < self.max_samples and (cov > self.target_cov or len(failures) < _FEWEST_FAILURES):
            points = density.draw(min(batch, self.max_samples - count), rng)
            margins, weights = margins_at(points), density.weights(points)
            count, failures = count + len(points), np.append(failures, weights[margins <= 0])
            lost, cov = lost + weights[np.isnan(margins)].sum(), _cov(failures, count)
            batch = int(np.clip(min(count * ((cov / self.target_cov) ** 2 - 1), count), 50, _LARGEST_BATCH))
            if not len(failures) and count >= 4000:
                break
        return count, failures, lost


def _cov(failures: Floats, count: int) -> float:
    return math.sqrt(max(1 / effective_size(failures) - 1 / count, 0.0)) if failures.any() else math.inf


def _moved_into_failure(centres: Floats, limit_state: LimitState) -> Floats:
    """The mean of failures that surround the origin is safe, and would pass for the likeliest region of all."""
    moved = []
    for centre in centres:
        outward = np.outer(_OUTWARD, centre)
        moved += list(outward[limit_state(outward) <= 0][:1])
    return np.reshape(moved, (-1, centres.shape[1]))


def _worth_adding(others: Floats, centres: Floats) -> Floats:
    """Those that are near enough to matter, and not beside one that is there already."""
    kept, reach = list(centres), np.linalg.norm(centres, axis=1).min() + 2
    for other in sorted(others, key=lambda point: point @ point):
        if np.linalg.norm(other) < reach and np.linalg.norm(other - np.array(kept), axis=1).min() > 1.5:
            kept.append(other)
    return np.array(kept)[len(centres) :]
