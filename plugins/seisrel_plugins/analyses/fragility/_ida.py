"""From curves of demand against intensity, one for each record, to capacities, percentiles and fragility."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from seisrel.api import (
    Axis,
    Bootstrap,
    Chart,
    Curve,
    Finding,
    Floats,
    FragilityCurves,
    Integers,
    Measure,
    Series,
    Stripes,
    censored_regression,
    effective_size,
    fragility_finding,
)
from seisrel_plugins.analyses._common import interval_generator
from seisrel_plugins.analyses.fragility._doubts import Doubt, few_weights, with_doubts
from seisrel_plugins.analyses.fragility._route import Route, bounded

_MOST_DRAWN = 60


@dataclass(frozen=True, eq=False)
class Trace:
    """At rising intensities. `ratios` has a column for each state's demand over capacity. Infinity is a collapse, and
    NaN no answer. `mechanism` is the first and the last storey, from 1, that gave way in the lowest collapse."""

    intensities: Floats
    demands: Floats
    ratios: Floats
    mechanism: tuple[int, int] | None = None
    weight: float = 1.0

    def bracket(self, state: int, *, lost_fail: bool = False) -> tuple[float, float, float]:
        """The intensities before and at the first exceedance, and the capacity between them; infinity if there is
        none."""
        ratios = np.append(
            0.0, np.nan_to_num(self.ratios[:, state], nan=np.inf, posinf=np.inf) if lost_fail else self.ratios[:, state]
        )
        intensities, ratios = np.append(0.0, self.intensities)[~np.isnan(ratios)], ratios[~np.isnan(ratios)]
        if not (ratios >= 1).any():
            return float(intensities[-1]), math.inf, math.inf
        pair = np.argmax(ratios >= 1) + np.array([-1, 0])
        low, high = intensities[pair].tolist()
        return (
            low,
            high,
            float(np.interp(1.0, ratios[pair], [low, high])) if np.isfinite(ratios[pair[1]]) else (low + high) / 2,
        )

    def demand_at(self, grid: Floats) -> Floats:
        """Infinity from its first collapse on, and NaN beyond a curve that just ends."""
        standing = (np.cumsum(np.isinf(self.demands)) == 0) & ~np.isnan(self.demands)
        beyond = np.inf if np.isinf(self.demands).any() else np.nan
        return np.interp(
            grid, np.append(0.0, self.intensities[standing]), np.append(0.0, self.demands[standing]), right=beyond
        )


def _fitted(name: str, brackets: Floats, weights: Floats) -> Curve:
    """By the moments of the logarithm; a record that never reaches the state is censored at its last intensity."""
    known = (np.isfinite(brackets[:, 2]) | (brackets[:, 0] > 0)) & (weights > 0)
    brackets, weights = brackets[known], weights[known]
    reached = np.isfinite(brackets[:, 2])
    if reached.sum() < 3:
        return Curve(name=name, status="too_few_points" if reached.any() else "never_exceeded")
    logs = np.log(np.where(reached, brackets[:, 2], brackets[:, 0]))
    fitted = censored_regression(np.ones((len(logs), 1)), logs, np.where(reached, np.nan, logs), weights)
    median, size = math.exp(fitted.coefficients[0]), max(effective_size(weights), 2.0)
    if fitted.deviation == 0:
        return Curve(name=name, status="no_scatter", median_range=(median, median))
    curve = Curve(name=name, median=median, dispersion=fitted.deviation * math.sqrt(size / (size - 1)))
    order = np.argsort(brackets[:, 2])[: reached.sum()]
    misfit = curve.at(brackets[order, 2]) - (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    return replace(curve, fit={"rms_difference": float(np.sqrt(np.average(misfit**2, weights=weights[order])))})


def _within_bounds(curve: Curve, found: Floats, worst: Floats, weights: Floats) -> Curve:
    """A record whose hunt ended at a run without an answer may have failed there, or be as strong as any other."""
    lost = (found != worst).any(axis=1)
    if not lost.any():
        return curve
    weakest = _fitted(curve.name, worst, weights)
    if not curve.fitted and np.isinf(found[lost, 2]).any():
        return Curve(name=curve.name, status="no_answer", median_range=(np.nan_to_num(weakest.median), math.inf))
    best = found.copy()
    if curve.fitted:
        strongest = max(found[np.isfinite(found[:, 2]), 2].max(), found[:, 0].max())
        best[lost & np.isinf(found[:, 2]), 0] = strongest
    return bounded(curve, [_fitted(curve.name, best, weights), weakest])


def _coarse(curve: Curve, brackets: Floats) -> Doubt | None:
    """A collapse is placed in the middle of its bracket, which adds a scatter of the bracket's width over √12."""
    low, high, capacity = brackets[np.isfinite(brackets[:, 2])].T
    widths = np.where(capacity == (low + high) / 2, (high - low) / capacity, 0.0)
    if curve.status != "ok" or np.sqrt(np.mean(widths**2) / 12) < max(curve.dispersion / 3, 0.05):
        return None
    return Doubt(
        "coarse",
        f"The capacities for '{curve.name}' are bracketed too coarsely for their scatter. Raise runs.",
    )


def _percentile_curves(traces: Sequence[Trace], grid: Floats, weights: Floats) -> tuple[Floats, list[Series]]:
    demands = np.array([trace.demand_at(grid) for trace in traces])
    # A curve that has ended ranks above the others, so a percentile is known as long as enough go on.
    ranked, shares = np.where(np.isnan(demands), np.inf, demands), [0.16, 0.5, 0.84]
    if np.ptp(weights) == 0:
        percentiles = np.quantile(ranked, shares, axis=0, method="nearest")
    else:
        percentiles = np.quantile(ranked, shares, axis=0, weights=weights, method="inverted_cdf")
    percentiles = np.where(np.isinf(percentiles), np.nan, percentiles)
    each = np.pad(np.where(np.isinf(demands), np.nan, demands)[:_MOST_DRAWN], ((0, 0), (0, 1)), constant_values=np.nan)
    each[each > 1.3 * np.nanmax(percentiles, initial=0.0)] = np.nan
    series = [
        Series("each record", each.ravel().tolist(), np.tile(np.append(grid, np.nan), len(each)).tolist(), "faint")
    ]
    series += [
        Series(f"{share} %", row.tolist(), grid.tolist()) for share, row in zip((16, 50, 84), percentiles, strict=True)
    ]
    return percentiles, series


def _ended_early(states: Sequence[str], found: Floats, worst: Floats) -> list[str]:
    unreached, warnings = np.isinf(found[-1, :, 2]), []
    stopped = unreached & np.isfinite(worst[-1, :, 2])
    if stopped.any():
        warnings.append(
            f"{stopped.sum()} of {len(stopped)} curves end before '{states[-1]}' at a run without an answer, and count "
            "only as lower bounds. See runs.csv for the cause. If these are collapses, the solver must say so."
        )
    if (unreached & ~stopped).any():
        count = (unreached & ~stopped).sum()
        warnings.append(f"{count} of {len(stopped)} curves end before '{states[-1]}', and count only as lower bounds.")
    return warnings


def ida_finding(
    route: Route,
    traces: Sequence[Trace],
    states: Sequence[str],
    clusters: tuple[str, Integers] | None,
    measure: Measure,
    demand: Axis,
) -> Finding:
    """`clusters` says what is independent among the traces, as `clusters_of` does."""
    found, worst = (
        np.array([[trace.bracket(s, lost_fail=lost) for trace in traces] for s in range(len(states))])
        for lost in (False, True)
    )
    weights = np.array([trace.weight for trace in traces])
    weights, dominated = weights / weights.mean(), few_weights(weights)

    def estimate(rows: Any) -> list[Curve]:
        return [_fitted(name, brackets[rows], weights[rows]) for name, brackets in zip(states, found, strict=True)]

    curves = [_within_bounds(c, found[state], worst[state], weights) for state, c in enumerate(estimate(np.s_[:]))]
    curves, warnings = with_doubts(curves, lambda state, curve: dominated or _coarse(curve, found[state]))
    tops = np.where(np.isfinite(found[-1, :, 1]), found[-1, :, 1], found[-1, :, 0])
    span = float(min(trace.intensities[0] for trace in traces)), float(max(trace.intensities[-1] for trace in traces))
    grid = np.linspace(0.0, max(tops.max(), span[0]), 121)
    percentiles, series = _percentile_curves(traces, grid, weights)
    levels = np.geomspace(*span, 14)
    shown = Stripes(levels, np.full(14, 1.0 * len(traces)), 0 * levels, weights @ (found[:, :, 2, None] <= levels))
    resampled: Bootstrap | bool | None = False
    if not dominated:
        rng = interval_generator()
        resampled = clusters and Bootstrap.of_estimator(*clusters, estimate, route.bootstrap, rng, unbiased=True)
    return fragility_finding(
        FragilityCurves(measure=measure, curves=curves, span=span, confidence=route.confidence),
        stripes=shown,
        resampled=resampled,
        at=route.at or (),
        values={
            "capacities": dict(zip(states, found[:, :, 2], strict=True)),
            "percentile_curves": {"intensities": grid, "shares": [0.16, 0.5, 0.84], "demands": percentiles},
            "analyses": sum(len(trace.intensities) for trace in traces),
        },
        exhibits=[
            Chart("IDA curves", demand, measure.axis, series, "Percentiles are of the demand at each intensity.")
        ],
        warnings=[*warnings, *_ended_early(states, found, worst)],
    )
