"""The intensity measure that a column's heading names."""

import math
import re

from seisrel.api import IntensityMeasure, Sheet

_MEASURE = re.compile(
    r"(?<![a-z])(?P<name>pg[avd]|p?sa|sd)(?![a-z])(?:\s*\((?:T\s*=\s*)?(?P<period>\d*\.?\d+)\s*s?\b)?", re.I
)
_FAMILIES = {"pga": "pga", "pgv": "pgv", "pgd": "pgd", "sa": "sa", "average_sa": "sa", "max_sa": "sa", "sd": "sd"}


def names_a_measure(heading: str) -> bool:
    return _MEASURE.search(heading) is not None


def other_measure(table: Sheet, column: str | int, measure: IntensityMeasure) -> list[str]:
    """A warning, if the heading speaks of another measure than the study does."""
    heading = table.heading(column)
    match = _MEASURE.search(heading)
    if match is None or measure.name not in _FAMILIES:
        return []
    period = getattr(measure, "period", None) if measure.name in ("sa", "sd") else None
    same_name = match["name"].lower().replace("psa", "sa") == _FAMILIES[measure.name]
    if same_name and (
        not match["period"] or period is None or math.isclose(float(match["period"]), period, rel_tol=0.05)
    ):
        return []
    return [f"{table.file}: '{heading}' is read as {measure.label}, although its heading suggests another measure."]
