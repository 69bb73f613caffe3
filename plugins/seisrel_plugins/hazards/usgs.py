import re
from pathlib import Path
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import GRAVITY, InputError, IntensityMeasure, read_lines, read_sheet, units
from seisrel_plugins.hazards._points import (
    PointCurve,
    Points,
    checked_points,
    chosen_site,
    named_measure,
    row_of_values,
    site_row,
)
from seisrel_plugins.hazards._usgs_json import served_curves


class UsgsCurve(PointCurve):
    """A hazard curve of the USGS national model: nshmp-haz's CSV, or the JSON of its dynamic or static services.

    The CSV does not state its measure, which is taken from its folder or its name, such as SA1P0, unless it is given.
    Rates at the nodes of a grid are interpolated to the site. The layout of the current JSON is known to us only from
    other clients.
    """

    name: ClassVar[str] = "usgs"
    version: ClassVar[int] = 2

    file: Path = Field(description="CSV or JSON")
    measure: IntensityMeasure | None = Field(
        None, description="Chooses a curve of the JSON, or says what the CSV is in"
    )
    site: str | None = Field(
        None, description="If there are several: its name or position from 1, or the site class in a JSON"
    )
    holds: Literal["annual_rates", "probabilities"] = Field(
        "annual_rates", description="A CSV may hold one-year probabilities"
    )

    def read(self) -> Points:
        text = "\n".join(read_lines(self.file))
        is_json = text.lstrip().startswith("{") or '"response"' in text
        return self._from_json(text) if is_json else self._from_csv()

    def _from_csv(self) -> Points:
        table = read_sheet(self.file, keep_totals=True)
        names = re.findall(
            r"(?<![A-Z])(SA\d+P\d+|PG[AV])(?![A-Z])", f"{self.file.parent.name} {self.file.name}".upper()
        )
        named = named_measure(names[-1]) if names else None
        measure = self.measure or (named and named[0])
        if measure is None:
            raise InputError(f"{table.file} does not say what its intensities measure.", "Give `measure`.")
        if named and named[0].label != measure.label:
            raise InputError(
                f"By its name {table.file} is in {named[0].label}, not {measure.label}.", "Choose another file."
            )
        levels = {at: level for at, name in enumerate(table.names, 1) if (level := table.number(name)) is not None}
        if not levels:
            raise InputError(f"{table.file} has no heading of intensity levels.", "Read it with use: table.")
        row, warnings = site_row(table, self.site)
        factor = GRAVITY if measure.dimension == units.ACCELERATION else 0.01
        return checked_points(
            measure,
            factor * np.array(list(levels.values())),
            row_of_values(table, row, list(levels)),
            1.0 if self.holds == "probabilities" else None,
            [f"{table.file}, {table.places[row]}, level {level:g}" for level in levels.values()],
            [*table.warnings, *warnings],
        )

    def _from_json(self, text: str) -> Points:
        name = self.file.name
        curves = [(curve, known) for curve in served_curves(name, text) if (known := named_measure(curve.imt))]
        labels = list(dict.fromkeys(measure.label for _, (measure, _) in curves))
        wanted = [self.measure.label] if self.measure else labels
        if len(wanted) != 1 or wanted[0] not in labels:
            cause = f"{name} has curves in: {', '.join(labels) or 'nothing known'}."
            raise InputError(cause, "Choose one with `measure`.")
        curves = [(curve, known) for curve, known in curves if known[0].label == wanted[0]]
        at, warnings = 0, list[str]()
        if len(curves) > 1:
            at, warnings = chosen_site(name, [curve.site for curve, _ in curves], len(curves), self.site)
        curve, (measure, factor) = curves[at]
        if curve.levels.shape != curve.rates.shape or not len(curve.levels):
            cause = f"{name} has {len(curve.levels)} levels of {wanted[0]}, but {len(curve.rates)} rates."
            raise InputError(cause, "Download it again.")
        places = [f"{name}, level {level:g}" for level in curve.levels]
        return checked_points(measure, factor * curve.levels, curve.rates, None, places, [*warnings, *curve.warnings])
