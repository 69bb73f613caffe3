import math
from collections.abc import Iterable
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import Chart, Problem, Setup, Table, reliability_index
from seisrel_plugins._held_numbers import too_many_points
from seisrel_plugins.analyses.rare._bounds import ditlevsen_bounds
from seisrel_plugins.analyses.rare._check import check_around, most_check_runs
from seisrel_plugins.analyses.rare._exhibits import describe, point_exhibits, point_values, search_chart
from seisrel_plugins.analyses.rare._limit_state import LimitState
from seisrel_plugins.analyses.rare._method import Checked, Estimate, Method, set_against
from seisrel_plugins.analyses.rare._regions import (
    Regions,
    direction_count,
    find_regions,
    region_run_range,
    usual_probes,
)
from seisrel_plugins.analyses.rare._search import DesignPoint, Settings

# A search that has not converged by then is going round in a circle.
_MOST_ITERATIONS = 1000


class Searching(Method, Checked):
    step: float | None = Field(
        None, gt=0, le=1, description="Of the differences, in standard deviations; 10⁻⁶, or 0.1 for a structure"
    )
    tolerance: float | None = Field(
        None, gt=0, le=1, description="In standard deviations; 10⁻⁴, or 0.03 for a structure"
    )
    max_iterations: int = Field(60, ge=1, description="Of one search; it gives up after 1,000 in any case")
    probes: int | None = Field(None, ge=0, description="Points around the origin that look for other failure regions")

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        yield from (*super().check_setup(setup), *self.require_variables(setup))
        size = self.size(setup)
        yield from too_many_points(direction_count(size, self.probes or 0), size, "probes")

    def settings(self, is_simulated: bool) -> Settings:
        usual, iterations = Settings.usual(is_simulated), min(self.max_iterations, _MOST_ITERATIONS)
        return Settings(self.step or usual.step, self.tolerance or usual.tolerance, iterations)

    def probe_count(self, size: int, is_simulated: bool) -> int:
        return usual_probes(size, is_simulated) if self.probes is None else self.probes

    def regions(self, limit_state: LimitState, rng: np.random.Generator) -> Regions:
        probes = self.probe_count(limit_state.size, limit_state.is_simulated)
        return find_regions(limit_state, self.settings(limit_state.is_simulated), probes, rng)

    def search_range(self, setup: Setup) -> tuple[int, int]:
        """The fewest and the most runs of `regions`."""
        size, is_simulated, modes = self.size(setup), self.is_simulated(setup), self.mode_count(setup)
        fewest, most = region_run_range(size, self.settings(is_simulated), self.probe_count(size, is_simulated))
        return modes * fewest, modes * most


class Form(Searching):
    """The first-order reliability method (Hasofer and Lind 1974): β is the distance to the limit state in standard
    normal space, negative if the origin fails.

    Probes one deviation beyond β look for other failure regions. If there are several, Pf is Ditlevsen's upper bound
    on their union, β is −Φ⁻¹ of that, and the status is `several_regions`. A small sample then checks the result, which
    is `contradicted` if it is off by more than a factor of two. It sees the first motion alone.
    """

    name: ClassVar[str] = "form"
    version: ClassVar[int] = 2

    def index_of(self, limit_state: LimitState, found: DesignPoint, sign: float) -> float:
        """Of one region; NaN if it is none."""
        return found.beta

    def estimate_range(self, setup: Setup) -> tuple[int, int]:
        (fewest, most), count = self.search_range(setup), self.check_count(self.is_simulated(setup))
        return fewest + count, most + most_check_runs(self.size(setup), count, look_around=self.probes != 0)

    def estimate(self, limit_state: LimitState, rng: np.random.Generator) -> Estimate:
        from scipy.special import ndtr

        regions = self.regions(limit_state, rng)
        sign, warnings = -1.0 if regions.inverted else 1.0, list(regions.warnings)
        exhibits: list[Table | Chart] = [search_chart({"": regions.first.path})] if regions.first else []
        if regions.status == "always_fails":
            return Estimate(status=regions.status, pf=1.0)
        if regions.status != "ok":
            return Estimate(status=regions.status, exhibits=exhibits, warnings=warnings)
        indices = {found: self.index_of(limit_state, found, sign) for found in regions.points}
        if math.isnan(indices[regions.points[0]]):
            return Estimate(status="not_a_minimum", exhibits=exhibits, warnings=warnings)
        points = [found for found in regions.points if not math.isnan(indices[found])]
        beta, alphas = indices[points[0]], np.array([found.alpha for found in points])
        if len(points) > 1:
            beta = reliability_index(ditlevsen_bounds([indices[found] for found in points], alphas @ alphas.T)[1])
        described = [describe(limit_state, found, sign) for found in points]
        exhibits += point_exhibits(limit_state, described)
        estimate = Estimate(
            pf=float(ndtr(-sign * beta)),
            beta=sign * beta,
            values=point_values(described),
            exhibits=exhibits,
            warnings=warnings,
        )
        if count := self.check_count(limit_state.is_simulated):
            centres, smaller = np.array([found.point for found in points]), float(ndtr(-beta))
            check = check_around(
                lambda at: sign * limit_state(at), centres, smaller, count, rng, look_around=self.probes != 0
            )
            estimate = set_against(estimate, check, smaller, of_survival=regions.inverted)
        return _with_doubts(estimate, regions, limit_state)


def _with_doubts(estimate: Estimate, regions: Regions, limit_state: LimitState) -> Estimate:
    if regions.strays:
        warning = "Failures were found that no design point accounts for, so Pf may be too low. Sample instead."
        estimate = estimate.doubted("missed_region", warning)
    if regions.several:
        warning = f"There are {len(regions.points)} design points; Pf is of all their regions. Check it by sampling."
        estimate = estimate.doubted("several_regions", warning)
    if limit_state.motion_count != 1:
        warning = "This holds for the first motion alone. A response surface, or sampling, takes in the others."
        estimate = estimate.doubted("one_motion", warning)
    return estimate
