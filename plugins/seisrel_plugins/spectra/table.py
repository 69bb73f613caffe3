import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import (
    Acceleration,
    Floats,
    InputError,
    Problem,
    TargetSpectrum,
    Time,
    read_lines,
    read_numbers,
    suggest,
    units,
)


class TabulatedSpectrum(TargetSpectrum):
    """A 5 % damped spectrum from lists or a text file. Periods are in seconds, in the column so headed or the first.

    It is interpolated in the logarithms, and never extrapolated.
    """

    name: ClassVar[str] = "table"
    version: ClassVar[int] = 1

    periods: tuple[Time, ...] = Field((), description="Rising")
    accelerations: tuple[Acceleration, ...] = Field((), description="One for each period")
    file: Path | None = Field(None, description="In place of the lists")
    column: str | None = Field(None, description="The heading, or the position from 1, of the accelerations")
    unit: str | None = Field(None, description="Of the file's accelerations, if their heading gives none")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.file is None) == (not self.periods) or len(self.periods) != len(self.accelerations):
            raise ValueError("The table must be given once. Give a file, or periods with as many accelerations.")
        return self

    @cached_property
    def _points(self) -> tuple[Floats, Floats]:
        try:
            periods, values = self._read(self.file) if self.file else map(np.array, (self.periods, self.accelerations))
            if len(periods) < 2 or periods[0] < 0 or (np.diff(periods) <= 0).any():
                raise InputError(
                    "the spectrum's periods do not rise steadily.", "List two or more, each once, in order."
                )
            if (values <= 0).any():
                raise InputError(
                    f"the spectrum is not positive at {periods[values <= 0][0]:g} s.", "Correct that value."
                )
        except (InputError, units.UnitError) as error:
            raise InputError(
                f"{self.file.name if self.file else 'In the lists'}: {error.cause}", error.remedy
            ) from None
        return periods, values

    def _read(self, path: Path) -> tuple[Floats, Floats]:
        table = read_numbers(read_lines(path))
        columns = table.columns()
        names = list(table.names) or [""] * len(columns)
        first = next((at for at, name in enumerate(names) if re.match(r"(?i)per[ií]od|T\b", name)), 0)
        order = [first, *(at for at in range(len(names)) if at != first)]
        columns, names = columns[order], [names[at] for at in order]
        if len(columns) < 2:
            cause = " Also, ".join(["it has only one column of numbers.", *table.warnings])
            raise InputError(cause, "Give periods and accelerations.")
        if re.search(r"fre[qc]|\bHz\b", names[0], re.IGNORECASE):
            raise InputError("its first column is a frequency.", "Give periods in seconds.")
        if len(columns) > 2 and self.column is None:
            raise InputError(
                f"it has {len(columns)} columns, not period and acceleration alone.", "Choose with column."
            )
        choices = {str(order[at] + 1): at for at in range(1, len(names))} | {
            name: at for at, name in enumerate(names) if at and name
        }
        if self.column is not None and self.column not in choices:
            raise InputError(f"it has no column '{self.column}'.", suggest(self.column, choices))
        index = choices[self.column] if self.column else 1
        stated = re.search(r"[(\[]\s*(g|gal|[^()\[\]]*/s[^()\[\]]*?|[cm]?m)\s*[)\]]\s*$", names[index], re.IGNORECASE)
        unit = stated[1].lower().replace("sec", "s") if stated else self.unit
        if unit is None:
            raise InputError("it does not state its unit.", "Give it, as in unit: g; nothing is guessed.")
        values = columns[index] * units.unit_factor(unit, units.ACCELERATION)
        if values.max() > 20 * units.GRAVITY:
            raise InputError(
                f"it reaches {values.max() / units.GRAVITY:.3g} g, which is implausible.", "Check its unit."
            )
        falling = (np.diff(columns[0]) < 0).all()
        return (columns[0][::-1], values[::-1]) if falling else (columns[0], values)

    def check(self) -> Iterable[Problem]:
        self.period_range()
        if self.file is None:
            return ()
        warnings = read_numbers(read_lines(self.file)).warnings
        return [Problem(f"{self.file.name}: {warning}", warning=True) for warning in warnings]

    def period_range(self) -> tuple[float, float]:
        return float(self._points[0][0]), float(self._points[0][-1])

    def acceleration(self, periods: Floats) -> Floats:
        (known, values), (shortest, longest) = self._points, self.period_range()
        if ((periods < shortest * (1 - 1e-9)) | (periods > longest * (1 + 1e-9))).any():
            raise InputError(f"The spectrum is tabulated only from {shortest:g} to {longest:g} s.", "Extend the table.")
        positive = known > 0
        logarithmic = np.exp(
            np.interp(np.log(np.maximum(periods, 1e-300)), np.log(known[positive]), np.log(values[positive]))
        )
        # A period of zero has no logarithm.
        return np.where(periods < known[positive][0], np.interp(periods, known, values), logarithmic)
