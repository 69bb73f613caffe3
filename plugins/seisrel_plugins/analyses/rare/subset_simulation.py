import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import Axis, Chart, Floats, Integers, Problem, Ratio, Series, Setup
from seisrel_plugins._clustering import fit_centres
from seisrel_plugins._held_numbers import too_many_points
from seisrel_plugins.analyses._common import FEW_EFFECTIVE
from seisrel_plugins.analyses.rare._check import check_around, most_check_runs
from seisrel_plugins.analyses.rare._limit_state import LimitState
from seisrel_plugins.analyses.rare._method import Checked, Estimate, Method, exact_interval, set_against

_NEW_MOTION, _ACCEPTANCE = 0.4, 0.4
_FEWEST_FAMILIES, _FEWEST_CHECKED = 5, 15


@dataclass(frozen=True, eq=False)
class _Samples:
    """`roots` are their ancestors in the first level. A run without an answer has the margin infinity."""

    points: Floats
    motions: Integers
    margins: Floats
    roots: Integers

    def select(self, rows: Any) -> "_Samples":
        return _Samples(*(values[rows] for values in vars(self).values()))


class SubsetSimulation(Method, Checked):
    """Au and Beck (2001): Pf is a product of conditional probabilities, each sampled by Markov chains.

    The chains move by conditional sampling in standard normal space (Papaioannou et al. 2015), and now and then try
    another motion. It needs no gradient and suits many variables. The CoV comes from the scatter between the first
    level's samples in their failed descendants (Chan and Lai 2013), so it includes the correlation within and between
    levels.

    The chains follow the margin downhill, and so can miss a region that it does not lead to. Wide probes look for one
    afterwards, and a small importance sample checks the result. The status is then `missed_region` or `contradicted`.
    """

    name: ClassVar[str] = "subset_simulation"
    version: ClassVar[int] = 2

    samples: int = Field(2000, ge=50, le=10**7, description="In each level")
    share: Ratio = Field(0.1, ge=0.01, le=0.5, description="Of a level that seeds the next")
    max_levels: int = Field(15, ge=1, le=100, description="Before it gives up")

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        return [*super().check_setup(setup), *too_many_points(self.samples, self.size(setup), "samples")]

    def estimate_range(self, setup: Setup) -> tuple[int, int]:
        for_the_check = most_check_runs(self.size(setup), self.check_count(self.is_simulated(setup)))
        return self.samples, self.max_levels * self.samples + for_the_check

    def estimate(self, limit_state: LimitState, rng: np.random.Generator) -> Estimate:
        count, probability, spread = self.samples, 1.0, 0.6
        points, motions = rng.standard_normal((count, limit_state.size)), limit_state.draw_motions(count, rng)
        margins = limit_state(points, motions)
        level, lost = (
            _Samples(points, motions, np.where(np.isnan(margins), np.inf, margins), np.arange(count)),
            float(np.isnan(margins).mean()),
        )
        thresholds, probabilities = [], []
        for depth in range(self.max_levels):
            # Seeds lie strictly below the next sample's margin, which keeps the estimate unbiased when margins tie.
            threshold = float(np.sort(level.margins)[max(round(self.share * count), 1)])
            seeds = np.flatnonzero(level.margins < threshold)
            if threshold <= 0 or not len(seeds) or depth == self.max_levels - 1 or (level.margins[seeds] <= 0).all():
                break
            probability *= len(seeds) / count
            level, acceptance, missing = self._grow(
                limit_state, level.select(rng.permutation(seeds)), threshold, spread, rng
            )
            spread, lost = (
                min(spread * math.exp(1.5 * (acceptance - _ACCEPTANCE) - 0.2), 1.0),
                lost + probability * missing,
            )
            thresholds.append(threshold)
            probabilities.append(probability)
        failed = level.margins <= 0
        if not failed.any():
            return Estimate(status="no_failure_region", values={"pf_below": 3 * probability / count + lost})
        descendants = np.bincount(level.roots[failed]) / failed.sum()
        pf, concentration = probability * float(failed.mean()), float(descendants @ descendants)
        families = 1 / concentration
        cov = math.sqrt(max(concentration - 1 / count, 0.0) / max(1 - concentration, 0.1))
        x, y = [*thresholds, 0.0], [*probabilities, pf]
        margin = Axis("Least margin, over its value at the origin" if self.union else "Margin (SI)")
        chart = Chart(
            "Levels",
            margin,
            Axis("Probability of a smaller margin", log=True),
            [Series("", x, y), Series("", x, y, "points")],
        )
        values = {"thresholds": thresholds, "families": families}
        estimate = self.sampled(pf, cov, lost, max(families - 1, 1.0), values=values, exhibits=[chart])
        if not thresholds:
            # The first level is plain Monte Carlo, and has met any region that matters.
            return replace(
                estimate, interval=exact_interval(int(failed.sum()), round(lost * count), count, self.confidence)
            )
        if limit_state.size and (check_count := self.check_count(limit_state.is_simulated)):
            points, before_check = np.unique(level.points[failed], axis=0), limit_state.count
            centres = fit_centres(rng.permutation(points)[:300], np.ones(min(len(points), 300)))[0]
            check = check_around(limit_state.under_any_motion(rng), centres, pf, check_count, rng)
            # A small sample that meets few failures proves nothing against a method that met many.
            trusted = check if check.size >= _FEWEST_CHECKED else replace(check, with_lost=math.inf)
            estimate = set_against(replace(estimate, fixed_analyses=limit_state.count - before_check), trusted, pf)
        if families < _FEWEST_FAMILIES:
            warning = (
                "The failures descend from only a few samples, so the estimate is rough and has no interval. "
                "Raise samples, or use adaptive_importance_sampling."
            )
            estimate = estimate.discredited(FEW_EFFECTIVE, warning)
        return estimate

    def _grow(
        self, limit_state: LimitState, seeds: _Samples, threshold: float, spread: float, rng: np.random.Generator
    ) -> tuple[_Samples, float, float]:
        """A full level; the share of plain moves that were accepted, and of all moves that had no answer."""
        steps, accepted, missing = [seeds], [], []
        while (left := self.samples - sum(len(step.roots) for step in steps)) > 0:
            now = steps[-1].select(np.s_[:left])
            points = math.sqrt(1 - spread**2) * now.points + spread * rng.standard_normal(now.points.shape)
            renewed = (rng.random(len(points)) < _NEW_MOTION if limit_state.size else np.ones(len(points), bool)) & (
                limit_state.motion_count != 1
            )
            motions = np.where(renewed, limit_state.draw_motions(len(points), rng), now.motions)
            margins = limit_state(points, motions)
            kept = margins < threshold
            steps.append(
                _Samples(
                    np.where(kept[:, None], points, now.points),
                    np.where(kept, motions, now.motions),
                    np.where(kept, margins, now.margins),
                    now.roots,
                )
            )
            accepted += kept[~renewed].tolist()
            missing += np.isnan(margins).tolist()
        level = _Samples(
            *(np.concatenate(parts) for parts in zip(*(vars(step).values() for step in steps), strict=True))
        )
        return level, float(np.mean(accepted or _ACCEPTANCE)), float(np.mean(missing))
