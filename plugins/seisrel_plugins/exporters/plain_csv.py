import csv
import io
import math
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import Exporter, FragilityCurves, quote_formula

_LEADING = ("fragility", "state", "status", "measure", "unit")


class PlainCsv(Exporter):
    """A row for each state with its median and dispersion or, with `points`, for each point of each curve. All is in
    SI."""

    name: ClassVar[str] = "csv"
    version: ClassVar[int] = 1
    default: ClassVar[bool] = True

    points: int | None = Field(None, ge=2, le=100_000, description="Write this many points of each curve instead")

    def recognises(self, existing: str) -> bool:
        return existing.startswith(",".join(_LEADING))

    def render(self, title: str, fragilities: Mapping[str, FragilityCurves]) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        own = (
            ["intensity", "probability", "extrapolated"]
            if self.points
            else ["median", "dispersion", "lognormal", "median_low", "median_high"]
        )
        writer.writerow([*_LEADING, *own])
        for label, fragility in fragilities.items():
            grid, (low, high) = np.geomspace(*fragility.extent(), self.points or 2), fragility.span or (0, math.inf)
            for curve in fragility.curves:
                start = [
                    *map(quote_formula, (label, curve.name, curve.status, fragility.measure.label)),
                    fragility.measure.dimension.si_unit,
                ]
                rows: list[list[Any]] = [
                    [curve.median, curve.dispersion, curve.lognormal, *(curve.median_interval or (None, None))]
                ]
                if self.points:
                    rows = [
                        [x, p, not low <= x <= high]
                        for x, p in zip(grid.tolist(), curve.at(grid).tolist(), strict=True)
                    ]
                writer.writerows([*start, *("" if cell != cell else cell for cell in row)] for row in rows)
        return text.getvalue()
