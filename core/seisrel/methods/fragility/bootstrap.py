"""Confidence intervals for fragility curves, which hold also for a few records.

A jackknife finds how far each cluster of runs moves the curves. `Pivots` turns those shifts into replicates: curves
that could be the true ones. Percentiles of the replicates, or of anything computed from them, are confidence limits.

The jackknife leaves out half of a cluster at a time. That never separates failures from survivals, and it corrects the
variance for the cluster's leverage (Bell and McCaffrey 2002).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisrel.interfaces.arrays import Floats, Integers, Truths
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.fitting import Fits, FragilityFit
from seisrel.interfaces.fragility import Curve
from seisrel.interfaces.outcomes import Outcomes
from seisrel.methods.estimates.errors import FEWEST_CLUSTERS
from seisrel.methods.estimates.pivots import Pivots
from seisrel.methods.fragility.stripes import Stripes, curve_of, tally

MOST_CLUSTERS = 100
_MOST_KEPT, _MOST_CELLS = 1000, 500_000


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """Replicates of a set of curves, from so many `clusters` of some `basis`, such as motions.

    `jackknife` and `copies` are accepted, and are not needed.
    """

    basis: str
    clusters: int
    replicates: Fits
    jackknife: Fits | None = None
    copies: Integers | None = None

    @property
    def note(self) -> str:
        left_out = ", and hold for their one motion alone" if self.basis == "samples" else ""
        return f"Intervals are from the scatter of the {self.clusters:,} {self.basis}{left_out}."

    @classmethod
    def of_stripes(
        cls, outcomes: Outcomes, method: FragilityFit, count: int, rng: np.random.Generator
    ) -> "Bootstrap | None":
        """Runs without an answer count half."""
        if not (found := clusters_of(outcomes)):
            return None
        basis, cluster = found
        levels, counts = tally(outcomes, cluster % MOST_CLUSTERS)
        present = counts[:, 0].sum(axis=1) > 0
        sets = counts.sum(axis=0) - np.concatenate([0 * counts[:1], counts[present] / 2])
        fits = method.fit(levels, sets[:, 0], sets[:, 2:] + sets[:, 1:2] / 2)
        whole, *moved = _curves(fits)
        jackknife = _Jackknife(whole, moved, 2.0, present)
        return cls(basis, len(np.unique(cluster)), jackknife.replicates(int(present.sum()), count, rng))

    @classmethod
    def of_counts(
        cls, stripes: Stripes, method: FragilityFit, count: int, rng: np.random.Generator
    ) -> "Bootstrap | None":
        """Of independent cases, such as buildings. At each level the first so many have reached each state."""
        total = round(stripes.totals.sum())
        if total < FEWEST_CLUSTERS:
            return None
        edges = np.sort(np.vstack([0 * stripes.totals, stripes.exceeded, stripes.totals]), axis=0)
        cells, reached = np.diff(edges, axis=0), edges[None, 1:] <= stripes.exceeded[:, None]
        (whole,) = _curves(method.fit(stripes.levels, stripes.totals[None], stripes.exceeded[None]))
        # The n cases of a cell are alike, so leaving out √n halves at once stands for n steps of the jackknife.
        occupied, size, moved = np.flatnonzero(cells), max(1, _MOST_CELLS // cells.size), []
        for start in range(0, len(occupied), size):
            chosen = occupied[start : start + size]
            sets = np.tile(cells.ravel(), (len(chosen), 1))
            sets[np.arange(len(chosen)), chosen] -= np.sqrt(cells.ravel()[chosen]) / 2
            sets = sets.reshape(-1, *cells.shape)
            moved += _curves(method.fit(stripes.levels, sets.sum(axis=1), np.einsum("rcl,scl->rsl", sets, reached)))
        jackknife = _Jackknife(whole, moved, 2.0, np.ones(len(moved), bool), centred=False)
        return cls("cases", total, jackknife.replicates(total, count, rng))

    @classmethod
    def of_estimator(
        cls,
        basis: str,
        cluster: Integers,
        estimate: Callable[[Integers], Sequence[Curve]],
        count: int,
        rng: np.random.Generator,
        *,
        unbiased: bool = False,
        line_fit: bool = False,
    ) -> "Bootstrap | None":
        """`estimate` takes a list of rows, which may repeat. `cluster` numbers each row's, from 0.

        With `unbiased`, the estimate's variances divide by n − 1 already. With `line_fit`, it is a regression with
        one point from each cluster.
        """
        clusters, rows, group = len(np.unique(cluster)), np.arange(len(cluster)), cluster % MOST_CLUSTERS
        if clusters < FEWEST_CLUSTERS:
            return None
        present, whole, moved = np.bincount(group) > 0, estimate(rows), []
        # Half of a cluster is left out by taking all the others twice. Among many, a whole one can be spared.
        few = present.sum() < MOST_CLUSTERS / 2
        for left_out in np.flatnonzero(present):
            kept = rows[group != left_out]
            try:
                moved.append(estimate(np.concatenate([rows, kept]) if few else kept))
            except InputError:
                moved.append([Curve(name=curve.name, status="no_fit") for curve in whole])
        jackknife = _Jackknife(whole, moved, 2.0 if few else 1.0, present, unbiased=unbiased, line_fit=line_fit)
        return cls(basis, clusters, jackknife.replicates(int(present.sum()), count, rng))

    def with_intervals(self, curves: Sequence[Curve], confidence: float) -> list[Curve]:
        found = []
        for state, curve in enumerate(curves):
            rows = np.flatnonzero(self.replicates.status[:, state] == "ok")
            if not curve.fitted or not len(rows):
                found.append(curve)
                continue
            fits = self.replicates
            replicates = [curve_of(fits, row, state, "") for row in rows[:_MOST_KEPT]]
            curve = curve.with_intervals(fits.low[:, state], fits.high[:, state], fits.dispersion[:, state], confidence)
            found.append(replace(curve, replicates=replicates))
        return found


def clusters_of(outcomes: Outcomes) -> tuple[str, Integers] | None:
    """What is independent among the runs, and each run's number of it. None if there are too few for an interval.

    The runs of one motion are alike at every level. With a single motion, an interval holds for that motion alone.
    """
    motions, samples, groups = (len(np.unique(one)) for one in (outcomes.motion, outcomes.sample, outcomes.group))
    if motions in (1, samples) and FEWEST_CLUSTERS <= groups < samples:
        return "groups of samples", np.unique(outcomes.group, return_inverse=True)[1]
    if motions >= FEWEST_CLUSTERS:
        return "motions", outcomes.motion
    if motions == 1 and samples >= FEWEST_CLUSTERS:
        return "samples", outcomes.sample
    return None


def _curves(fits: Fits) -> list[list[Curve]]:
    sets, states = fits.status.shape
    return [[curve_of(fits, row, state, "") for state in range(states)] for row in range(sets)]


@dataclass(frozen=True, eq=False)
class _Jackknife:
    """`moved` has the curves without a part of each cluster that is `present`; `factor` makes that part a whole."""

    whole: Sequence[Curve]
    moved: Sequence[Sequence[Curve]]
    factor: float
    present: Truths
    centred: bool = True
    unbiased: bool = False
    line_fit: bool = False

    def _shifts(self, whole: Floats | float, moved: Floats) -> Floats:
        """With a row for each cluster's number, so that cases which share their motions get matching replicates."""
        shifts = np.zeros((len(self.present), *moved.shape[1:]))
        shifts[self.present] = self.factor * ((moved.mean(axis=0) if self.centred else whole) - moved)
        return shifts

    def replicates(self, clusters: int, count: int, rng: np.random.Generator) -> Fits:
        pivots = Pivots.draw(clusters, len(self.present), count, rng, line_fit=self.line_fit)
        grid: Any = next((curve.intensities for curve in self.whole if not curve.lognormal), None)
        shape = pivots.multipliers.shape[2], len(self.whole)
        status, median, dispersion = np.full(shape, "no_fit"), np.full(shape, np.nan), np.full(shape, np.nan)
        table = None if grid is None else np.full((*shape, len(grid)), np.nan)
        for state, curve in enumerate(self.whole):
            moved = [curves[state] for curves in self.moved]
            if not all(one.fitted for one in (curve, *moved)):
                continue
            status[:, state] = "ok"
            if table is not None and not all(map(_is_whole, (curve, *moved))):
                table[:, state] = self._point_by_point(curve, moved, grid, pivots)
                drawn = [Curve.tabulated("", grid, row) for row in table[:, state]]
                median[:, state], dispersion[:, state] = np.transpose([(c.median, c.dispersion) for c in drawn])
                continue
            mean = float(np.log(curve.median))
            means, dispersion[:, state] = pivots.normal_parameters(
                mean,
                curve.dispersion,
                self._shifts(mean, np.log([one.median for one in moved])),
                self._shifts(curve.dispersion, np.array([one.dispersion for one in moved])),
                unbiased=self.unbiased,
            )
            median[:, state] = np.exp(np.clip(means, -300, 300))
            if table is not None:
                # The curve keeps its shape, and is moved and stretched.
                scores = (np.log(grid) - means[:, None]) / dispersion[:, state, None]
                table[:, state] = curve.at(np.exp(np.clip(mean + curve.dispersion * scores, -300, 300)))
        low, high = (np.where(np.isnan(median), end, median) for end in (0.0, np.inf))
        return Fits(status, median, dispersion, low, high, None if table is None else (grid, table))

    def _point_by_point(self, curve: Curve, moved: Sequence[Curve], grid: Floats, pivots: Pivots) -> Floats:
        """For a curve that is given over a part of its rise only."""
        from scipy.special import ndtr, ndtri

        scores = ndtri(np.clip([one.at(grid) for one in (curve, *moved)], 1e-12, 1 - 1e-12))
        return ndtr(scores[0] + pivots.errors(self._shifts(scores[0], scores[1:])))


def _is_whole(curve: Curve) -> bool:
    """Whether it rises from 0 to 1 on a fine grid, so that it is known between and beyond its points."""
    if curve.lognormal:
        return True
    return bool(curve.dispersion > 0 and len(curve.intensities) > 50)
