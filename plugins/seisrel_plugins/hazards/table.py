import re
from pathlib import Path
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import Floats, Inherited, InputError, Ratio, Sheet, read_sheet
from seisrel_plugins._headed_measures import names_a_measure, other_measure
from seisrel_plugins.hazards._points import PointCurve, Points, checked_points
from seisrel_plugins.hazards._stated import StatedMeasure

# Read the wrong way round, a hazard curve still falls, so the headings must tell which column comes second.
_VALUES = re.compile(
    r"rate|prob|poe|return|freq|exce[ed]|annual|anual|tasa|retorno|lambda|years|años|[λν]"
    r"|(?<![a-z])(maf\w?|t_?r|rp|ari|mri|afe|ape|aep)(?![a-z])",
    re.IGNORECASE,
)
_INTENSITIES = re.compile(r"intensi|(?<![a-z])iml?(?![a-z])|acel|accel|[(\[](g|gal|c?m/s.*)[)\]]", re.IGNORECASE)
_MULTIPLIER = re.compile(r"[x×*·]\s*(10|1e)|10\s*(\^|\*\*|⁻)|[(\[]\s*1e[-+]?\d|‰", re.IGNORECASE)
_KINDS = {
    "annual_rates": r"rate|freq|frec|tasa|annual|anual",
    "probabilities": r"prob|poe",
    "return_periods": "ret[ou]rn",
}


class HazardTable(StatedMeasure, PointCurve):
    """A hazard curve through points, in the study or in a file; straight between them on logarithmic axes."""

    name: ClassVar[str] = "table"
    version: ClassVar[int] = 2

    holds: Literal["annual_rates", "probabilities", "return_periods"] = Field(description="What the values are")
    years: float | None = Field(None, gt=0, description="The time to which probabilities refer")
    intensities: tuple[Inherited, ...] | None = Field(None, description="Give these and the values, or a file")
    values: tuple[Ratio, ...] | None = Field(None, description="One for each intensity")
    file: Path | None = Field(None, description="Text, CSV or xlsx")
    sheet: str | None = Field(None, description="Of a workbook that has several")
    columns: tuple[str, str] | None = Field(
        None, description="Of the intensities and the values, if the file has more than two"
    )
    unit: str | None = Field(None, description="Of the file's intensities, if their heading does not say")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.holds == "probabilities") != (self.years is not None):
            raise ValueError("Probabilities need their years, and nothing else does. Check holds and years.")
        if (self.file is None) == (self.intensities is None) or len(self.intensities or ()) != len(self.values or ()):
            raise ValueError("The points must be given once. Give a file, or intensities with a value for each.")
        return self

    def read(self) -> Points:
        warnings: list[str] = []
        if self.file is None:
            intensities, values = np.array(self.intensities, dtype=float), np.array(self.values, dtype=float)
            places = [f"point {number}" for number in range(1, len(values) + 1)] or ["the table"]
        else:
            table = read_sheet(self.file, sheet=self.sheet)
            intensities, values, warnings = self._from_table(table)
            places = [f"{table.file}, {place}" for place in table.places]
        if self.holds == "return_periods":
            values = np.divide(1.0, values, out=np.full(len(values), -1.0), where=values > 0)
        return checked_points(self.measure, intensities, values, self.years, places, warnings)

    def _from_table(self, table: Sheet) -> tuple[Floats, Floats, list[str]]:
        warnings = list(table.warnings)
        first, second = self.columns or _two_columns(table)
        intensities, values = table.numbers(first), table.numbers(second)
        # Intensities are listed rising, so a falling first column is suspect. Return periods rise too.
        is_suspect = self.holds == "return_periods" or intensities[0] > intensities[-1]
        if self.columns is None and is_suspect and _order(table.heading(first)) == _order(table.heading(second)):
            warnings.append(
                f"{table.file}: {table.heading(first)} is taken as the intensities. If not, give `columns`."
            )
        if _MULTIPLIER.search(table.heading(second)):
            cause = f"{table.file}: the heading '{table.heading(second)}' has a multiplier, which is not applied."
            raise InputError(cause, "Write the values themselves.")
        if table.unit(second) == "%" and self.holds != "return_periods":
            values = values / 100
        factor, on_unit = table.to_si(first, self.dimension, self.unit)
        warnings += [*on_unit, *other_measure(table, first, self.measure), *_against_heading(table, second, self.holds)]
        return factor * intensities, values, warnings


def _order(heading: str) -> int:
    """Less for a heading that speaks of intensities, and more for one that speaks of their values."""
    if _VALUES.search(heading):
        return 1
    return -1 if names_a_measure(heading) or _INTENSITIES.search(heading) else 0


def _two_columns(table: Sheet) -> tuple[int, int]:
    """Those of the intensities and of the values, from 1."""
    numeric = [at for at in range(1, len(table.names) + 1) if table.is_numeric(at)]
    if len(numeric) == 3 and _counts_rows(table, numeric[0]):
        numeric = numeric[1:]
    if len(numeric) != 2:
        held = f"{len(numeric)} column{'' if len(numeric) == 1 else 's'} of numbers"
        listed = ", ".join(map(table.heading, numeric[:20]))
        remedy = "Name the two under `columns`." if len(numeric) > 2 else "Give intensities and their values."
        raise InputError(f"{table.file} has {held}: {listed}.", remedy)
    first, second = sorted(numeric, key=lambda at: _order(table.heading(at)))
    return first, second


def _counts_rows(table: Sheet, column: int) -> bool:
    cells = table.texts(column)
    return any(cells == [str(first + row) for row in range(len(cells))] for first in (0, 1))


def _against_heading(table: Sheet, column: str | int, holds: str) -> list[str]:
    heading = table.heading(column)
    named = [kind for kind, words in _KINDS.items() if re.search(words, heading, re.IGNORECASE)]
    if not named or holds in named:
        return []
    return [f"{table.file}: '{heading}' is read as {holds.replace('_', ' ')}, although its heading suggests otherwise."]
