"""A fragility's tables and charts."""

from typing import Any

import numpy as np

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.fragility import Curve, FragilityCurves, Range, probabilities_of
from seisrel.methods.fragility.stripes import Stripes
from seisrel_schemas.exhibits import Axis, Cell, Chart, Interval, Series, Table

EXCEEDANCE = Axis("Probability of exceedance")
_DOTTED = "A curve is dotted where it is extrapolated beyond the data."
_FITS = {"rms_difference": "RMS misfit", "deviance_p_value": "p of the deviance", "r_squared": "R²"}


def _interval(ends: Range | None) -> Cell:
    return "" if ends is None else Interval(*(end if 0 < end < np.inf else None for end in ends))


def summary_table(fragility: FragilityCurves, note: str) -> Table:
    rows: list[list[Cell]] = []
    for curve in fragility.curves:
        remarks = [curve.status.replace("_", " ")] * (curve.status != "ok")
        remarks += ["median extrapolated"] * curve.extrapolated + ["not lognormal"] * (not curve.lognormal)
        median = _interval(curve.median_range) if curve.median_range else curve.median
        dispersion = _interval(curve.dispersion_range) if curve.dispersion_range else curve.dispersion
        fits = [round(curve.fit[key], 4) if key in curve.fit else "" for key in _FITS]
        spread = [_interval(curve.median_interval), dispersion, _interval(curve.dispersion_interval)]
        rows.append([curve.name, median, *spread, *fits, ", ".join(remarks)])
    interval, measure = f"{100 * fragility.confidence:g} % interval", fragility.measure
    columns = [Axis("State"), Axis(f"Median {measure.label}", measure.dimension), Axis(interval, measure.dimension)]
    columns += [Axis("Dispersion"), Axis(interval), *map(Axis, _FITS.values()), Axis("Remarks")]
    return Table("Fragility", columns, rows, note, headline=True)


def matrix_table(fragility: FragilityCurves, levels: Floats, matrix: Floats, outside: Any) -> Table:
    columns = [fragility.measure.axis, Axis("none"), *map(Axis, fragility.states), Axis("Remarks")]
    rows: list[list[Cell]] = [
        [level, *(f"{p:.3f}" if np.isfinite(p) else None for p in row), "extrapolated" if beyond else ""]
        for level, row, beyond in zip(levels.tolist(), matrix, outside, strict=True)
    ]
    note = "The probability of being in each state, from the curves; for a state with none, from any counts."
    return Table("Damage probability matrix", columns, rows, note)


def curve_series(label: str, curve: Curve, span: Range | None, end: float) -> list[Series]:
    """From near zero to `end`, dotted outside the span."""
    low, high = span or (end / 300, end)
    start = low / 100 if curve.lognormal else max(low / 100, curve.intensities[0])
    parts = [("dotted", start, min(low, end)), ("line", low, min(end, high)), ("dotted", high, end)]
    grids = [(style, np.geomspace(a, b, 100)) for style, a, b in parts if a < b and curve.fitted]
    return [Series(label, x.tolist(), curve.at(x).tolist(), style) for style, x in grids]  # type: ignore[arg-type]


def _markers(name: str, stripes: Stripes | None, state: int, end: float) -> list[Series]:
    if stripes is None:
        return []
    shown = stripes.levels <= end
    return [
        Series(
            name,
            stripes.levels[shown].tolist(),
            (stripes.counted(share)[state] / stripes.totals)[shown].tolist(),
            "points",
        )
        for share in (0, 1)[: 1 + bool(stripes.unanswered.any())]
    ]


def full_range(end: float) -> Series:
    """Draws nothing, and holds the axes at 0 to 1 whatever the data."""
    return Series("", [0.0, np.nan, float(end)], [0.0, np.nan, 1.0], "dotted")


def charts(fragility: FragilityCurves, stripes: Stripes | None, reach: float) -> list[Chart]:
    """A chart for each state, to be drawn over the other cases', and one of all states with their bands."""
    axis, span, (low, high) = fragility.measure.axis, fragility.span, fragility.extent()
    note = " ".join(["Markers are the fractions that reached the state."] * bool(stripes) + [_DOTTED] * bool(span))
    whole, found, together = max(1.1 * high, reach), [], []
    tail = (1 - fragility.confidence) / 2
    for state, curve in enumerate(fragility.curves):
        # A state's own chart ends soon after its curve has risen.
        end = (
            min(whole, max(curve.median * np.exp(3.5 * curve.dispersion), 1.5 * low)) if curve.dispersion > 0 else whole
        )
        own = [*_markers(curve.name, stripes, state, end), *curve_series(curve.name, curve, span, end), full_range(end)]
        found.append(Chart(curve.name, axis, EXCEEDANCE, own, note, headline=True))
        together += [*_markers(curve.name, stripes, state, whole), *curve_series(curve.name, curve, span, whole)]
        if curve.replicates:
            x = np.geomspace(low, high, 80)
            band = np.quantile(probabilities_of(curve.replicates, x), [tail, 1 - tail], axis=0)
            together.append(Series(curve.name, x.tolist(), band[0].tolist(), "band", band[1].tolist()))
    if any(curve.replicates for curve in fragility.curves):
        note += f" Bands are pointwise {100 * fragility.confidence:g} % intervals."
    return [*found, Chart("Fragility curves", axis, EXCEEDANCE, [*together, full_range(whole)], note)]
