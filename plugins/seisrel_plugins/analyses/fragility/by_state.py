from dataclasses import replace
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import (
    Chart,
    Curve,
    InputError,
    Measure,
    Outcomes,
    Regression,
    Table,
    censored_regression,
    weighted_moments,
)
from seisrel_plugins.analyses.fragility._route import RunRoute, from_line, log_ratios, ratio_chart


class RegressionByState(RunRoute):
    """Oliva (2017), after the GEM guidelines: a line ln EDP = a ln IM + ln b for each state, through the runs around
    it.

    The median is (limit/b)^(1/a). A state's runs are those whose intensity lies between the medians of its
    neighbours, as one line through all the runs gives them, and at least a third of all. The dispersion is the
    `residual` scatter over a. `oliva` takes stdev(ln IM)/a instead, which measures the levels chosen and not the
    structure. A collapse counts as a demand beyond the others.
    """

    name: ClassVar[str] = "regression_by_state"
    version: ClassVar[int] = 2
    fits_collapses: ClassVar[bool] = True

    dispersion: Literal["residual", "oliva"] = Field("residual", description="What is divided by the slope")

    def _windows(self, outcomes: Outcomes) -> list[Outcomes]:
        floors = {f"floor {state}": log_ratios(outcomes, state)[1] for state in range(len(outcomes.states))}
        outcomes, logs = replace(outcomes, columns=floors), np.log(outcomes.intensity)
        lines = [_regress(outcomes, state).coefficients for state in range(len(outcomes.states))]
        medians = np.clip([-a / max(b, 1e-6) for a, b in lines], logs.min(), logs.max())
        edges, levels, windows = np.r_[-np.inf, medians, np.inf], np.unique(logs[~outcomes.collapsed]), []
        for state, median in enumerate(medians):
            distance = np.abs(logs - median)
            reach = max(np.quantile(distance, 1 / 3), np.sort(np.abs(levels - median))[:3].max())
            windows.append(outcomes.select(((logs >= edges[state]) & (logs <= edges[state + 2])) | (distance <= reach)))
        return windows

    def estimate(self, outcomes: Outcomes) -> list[Curve]:
        curves = []
        for state, (name, window) in enumerate(zip(outcomes.states, self._windows(outcomes), strict=True)):
            try:
                fitted = _regress(window, state)
            except InputError:
                curves.append(Curve(name=name, status="too_few_points"))
                continue
            scatter = fitted.deviation
            if self.dispersion == "oliva":
                scatter = float(weighted_moments(np.log(window.intensity), window.weight)[1])
            curves.append(
                from_line(name, fitted.coefficients[0], fitted.coefficients[1], scatter, r_squared=fitted.r_squared)
            )
        return curves

    def details(self, outcomes: Outcomes, measure: Measure) -> tuple[dict[str, Any], list[Table | Chart]]:
        found, charts = [], list[Table | Chart]()
        for state, (curve, window) in enumerate(zip(self.estimate(outcomes), self._windows(outcomes), strict=True)):
            if curve.fitted:
                line = _regress(window, state).coefficients
                found.append({"name": curve.name, "intercept": line[0], "slope": line[1], "runs": len(window.sample)})
                charts.append(ratio_chart(curve.name, window, state, measure, np.polynomial.Polynomial(line)))
        return {"regressions": found}, charts


def _regress(outcomes: Outcomes, state: int) -> Regression:
    """The collapses' floors are among the columns, since they come from all runs and not from one window's."""
    design = np.column_stack([np.ones(len(outcomes.sample)), np.log(outcomes.intensity)])
    return censored_regression(
        design, -outcomes.log_margin[:, state], outcomes.columns[f"floor {state}"], outcomes.weight
    )
