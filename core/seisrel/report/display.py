"""Numbers in the study's own units."""

import math
from collections.abc import Iterable
from numbers import Integral

from seisrel.methods.safe_text import quote_formula
from seisrel_schemas.exhibits import Axis, Cell, Interval
from seisrel_schemas.units import Dimension, unit_factor


class Units:
    """A dimension is shown in the unit in which the study first wrote it."""

    def __init__(self, written: Iterable[tuple[Dimension, str]]) -> None:
        # Ratios of every sort share a dimension, so that one "5 %" should not turn them all into percentages.
        self._written = {dimension: unit for dimension, unit in written if dimension.si_unit or dimension.usual_unit}

    def unit(self, dimension: Dimension) -> str:
        return self._written.get(dimension, dimension.usual_unit)

    def factor(self, dimension: Dimension) -> float:
        return unit_factor(self.unit(dimension), dimension)

    def heading(self, axis: Axis) -> str:
        unit = self.unit(axis.dimension)
        return f"{axis.label} ({unit.replace('^2', '²').replace('*', '·')})" if unit else axis.label

    def cell(self, value: Cell, dimension: Dimension) -> str:
        if isinstance(value, Interval):
            low, high = (self.cell(end, dimension) for end in (value.low, value.high))
            if "–" in (low, high):
                return "–" if low == high else f"below {high}" if low == "–" else f"above {low}"
            return low if value.low == value.high else f"{low} to {high}"
        if isinstance(value, str) or (isinstance(value, Integral) and not self.unit(dimension)):
            return str(value)
        if value is None or not math.isfinite(value):
            return "–"
        return format_number(value / self.factor(dimension))

    def exact(self, value: Cell, dimension: Dimension) -> str:
        if isinstance(value, Interval):
            ends = list(dict.fromkeys(self.exact(end, dimension) for end in (value.low, value.high)))
            return ends[0] if len(ends) == 1 else quote_formula(" to ".join(ends).strip())
        if isinstance(value, str):
            return quote_formula(value)
        return "" if value is None or not math.isfinite(value) else f"{value / self.factor(dimension):.8g}"


def format_number(value: float) -> str:
    """Three significant digits, or all the digits before the point."""
    if value == 0:
        return "0"
    if 999.5 <= abs(value) < 1e9:
        return f"{value:,.0f}"
    return f"{value:#.3g}".rstrip(".") if 1e-3 <= abs(value) < 1e9 else f"{value:.2e}"
