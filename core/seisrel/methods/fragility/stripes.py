"""Counts of exceedance at each level, and the curves that fit them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.interfaces.arrays import Floats, Integers
from seisrel.interfaces.fitting import Fits, FragilityFit
from seisrel.interfaces.fragility import Curve
from seisrel.interfaces.outcomes import Outcomes


@dataclass(frozen=True, eq=False)
class Stripes:
    """`exceeded` is (states, levels); the others have an entry for each level. Levels rise."""

    levels: Floats
    totals: Floats
    unanswered: Floats
    exceeded: Floats

    @classmethod
    def of(cls, outcomes: Outcomes) -> "Stripes":
        levels, (counts,) = tally(outcomes, np.zeros(len(outcomes.intensity), dtype=np.int64))
        return cls(levels, counts[0], counts[1], counts[2:])

    def counted(self, share: float) -> Floats:
        """Exceedances, if this share of the runs without an answer had failed."""
        return self.exceeded + share * self.unanswered

    def binned(self, most: int = 25) -> "Stripes":
        """For display, when nearly every case has an intensity of its own: bins of about equal counts."""
        if len(self.levels) <= most:
            return self
        count = int(np.clip(self.totals.sum() // 15, 4, most))
        bins = np.unique((np.cumsum(self.totals) - self.totals / 2) * count // self.totals.sum(), return_inverse=True)[
            1
        ]
        totals = np.bincount(bins, self.totals)
        levels = np.exp(np.bincount(bins, self.totals * np.log(self.levels)) / totals)
        exceeded = np.array([np.bincount(bins, row) for row in self.exceeded])
        return Stripes(
            levels, totals.astype(float), np.bincount(bins, self.unanswered).astype(float), exceeded.astype(float)
        )


def tally(outcomes: Outcomes, cluster: Integers) -> tuple[Floats, Floats]:
    """The levels, and counts shaped (clusters, 2 + states, levels): runs, unanswered runs, then each state.

    A run counts by its weight over the mean weight.
    """
    levels, level = np.unique(outcomes.intensity, return_inverse=True)
    counts = np.zeros((cluster.max() + 1, len(levels), 2 + len(outcomes.states)))
    kinds = np.column_stack([np.ones(len(level)), outcomes.unanswered, outcomes.reached])
    np.add.at(counts, (cluster, level), kinds * (outcomes.weight / outcomes.weight.mean())[:, None])
    return levels, counts.transpose(0, 2, 1)


def curve_of(fits: Fits, row: int, state: int, name: str) -> Curve:
    status, table = str(fits.status[row, state]), fits.tabulated if fits.status[row, state] == "ok" else None
    return Curve(
        name=name,
        status=status,
        median=float(fits.median[row, state]),
        dispersion=float(fits.dispersion[row, state]),
        intensities=table and table[0],
        probabilities=table and table[1][row, state],
    )


def fit_stripes(method: FragilityFit, states: Sequence[str], stripes: Stripes) -> list[Curve]:
    """With runs that have no answer the status is `bounded`: ranges count them both ways, single values as half."""
    shares = (0.5, 0.0, 1.0) if stripes.unanswered.any() else (0.0,)
    counts = np.array([stripes.counted(share) for share in shares])
    fits, curves = method.fit(stripes.levels, np.tile(stripes.totals, (len(shares), 1)), counts), []
    for state, name in enumerate(states):
        curve, *ends = (curve_of(fits, row, state, name) for row in range(len(shares)))
        open_range = float(fits.low[-2:, state].min()), float(fits.high[-2:, state].max())
        if not ends:
            curve = curve if curve.fitted else replace(curve, median_range=open_range)
        elif all(one.fitted for one in (curve, *ends)):
            spread = float(fits.dispersion[:, state].min()), float(fits.dispersion[:, state].max())
            curve = replace(curve, status="bounded", median_range=open_range, dispersion_range=spread, envelope=ends)
        else:
            alike = ends[0].status == ends[1].status != "ok"
            curve = Curve(name=name, status=ends[0].status if alike else "no_answer", median_range=open_range)
        curves.append(replace(curve, fit=goodness(curve, stripes, state, method.parameter_count)))
    return curves


def goodness(curve: Curve, stripes: Stripes, state: int, parameter_count: int) -> dict[str, float]:
    """The root-mean-square difference from the counted fractions and, for binned counts, the p-value of the
    deviance."""
    from scipy.special import chdtrc, xlogy

    if not curve.fitted:
        return {}
    # Single cases are binned (Hosmer and Lemeshow 1980); a bin expects the sum of its cases' probabilities.
    both = np.array([stripes.counted(0.5)[state], stripes.totals * curve.at(stripes.levels)])
    bins = replace(stripes, exceeded=both).binned()
    totals, (seen, expected) = bins.totals, bins.exceeded
    expected = np.clip(expected, 1e-12 * totals, (1 - 1e-12) * totals)
    deviance = 2 * (xlogy(seen, seen / expected) + xlogy(totals - seen, (totals - seen) / (totals - expected))).sum()
    freedom = len(totals) - parameter_count
    return {
        "rms_difference": float(np.sqrt(np.mean(((seen - expected) / totals) ** 2))),
        "deviance_p_value": float(chdtrc(freedom, max(deviance, 0.0))) if freedom > 0 else np.nan,
    }
