"""Damage that was observed or tested: counts at each intensity, or a row for each building."""

from dataclasses import replace
from pathlib import Path
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.interfaces.analysis import Finding
from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError, suggest
from seisrel.interfaces.fitting import FragilityFit
from seisrel.interfaces.fragility import FragilityCurves, Measure
from seisrel.methods.fragility.bootstrap import Bootstrap
from seisrel.methods.fragility.finding import fragility_finding
from seisrel.methods.fragility.stripes import Stripes, fit_stripes
from seisrel.methods.reading.sheet import Sheet, read_sheet, without_rows, without_totals
from seisrel.methods.reading.totals import is_total_label, nearly_a_total, totals_of_counts
from seisrel_schemas.quantities import OneOrMany, Parameters, Ratio

_MOST_STATES, _MOST_LEVELS_RESAMPLED = 30, 300
# Two rows add up to a third too often by chance.
_FEWEST_ROWS_WITH_TOTALS = 3


class Observations(Parameters):
    """Columns are chosen by their heading, or by their position from 1."""

    file: Path = Field(description="Text, CSV or xlsx")
    sheet: str | None = Field(None, description="Of a workbook that has several")
    where: dict[str, str] = Field({}, description="Keep the rows that have these values in these columns")
    im: str = Field(description="The column of intensities")
    total: str | None = Field(None, description="The column of cases; without it each row is one")
    exceed: OneOrMany[str] | None = Field(None, description="For each state, the column of cases that reached it")
    state: str | None = Field(None, description="Instead, the column of each row's damage state")
    order: OneOrMany[str] | None = Field(
        None, description="Those states from no damage up; by default they are numbers from 0"
    )
    fractions: bool = Field(False, description="Whether `exceed` holds fractions of `total`, which are made counts")
    keep_totals: bool = Field(False, description="Take as data even the rows that look like totals of the others")
    confidence: Ratio = Field(0.95, gt=0, lt=1, description="Of the intervals")
    bootstrap: int = Field(1000, ge=100, le=100_000, description="Replicates")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.exceed is None) == (self.state is None):
            raise ValueError("The damage must be given once. Give either exceed or state.")
        if self.fractions and not (self.exceed and self.total):
            raise ValueError("Fractions need the number of cases. Give exceed and total.")
        return self

    def table(self) -> Sheet:
        whole = read_sheet(self.file, sheet=self.sheet, keep_totals=True).where(self.where)
        if self.keep_totals:
            return whole
        # The last state of damage may itself be called Total.
        names_states = self.state is not None and any(map(is_total_label, self.order or ()))
        table = whole if names_states else without_totals(whole)
        if not (self.total and self.exceed):
            return table
        # Fractions do not add up, so there the count of cases alone must tell.
        columns = (self.total, self.total) if self.fractions else (self.total, *self.exceed)
        counts = np.transpose([table.numbers(column, gaps=True) for column in columns])
        totals = totals_of_counts(counts)
        remedy = "Remove it; or if it is data, write keep_totals: true, or --keep-totals."
        if totals and np.count_nonzero(counts[:, 0]) <= _FEWEST_ROWS_WITH_TOTALS:
            raise table.refuse(
                totals[0], "its counts are the sums of the other two rows, so it may be their total.", remedy
            )
        if not totals and (suspect := nearly_a_total(counts)) is not None:
            raise table.refuse(
                suspect, "its counts are nearly the sums of the other rows, so it may be their total.", remedy
            )
        return without_rows(table, totals)

    def counts(self, table: Sheet) -> tuple[list[str], Stripes, list[str]]:
        """The states, their counts in the file's own unit of intensity, and warnings."""
        levels = table.numbers(self.im)
        totals = _counts(table, self.total) if self.total else np.ones(len(levels))
        if self.exceed:
            states = [table.heading(column) for column in self.exceed]
            if self.fractions:
                exceeded = np.round(totals * np.array([_fractions(table, column) for column in self.exceed]))
            else:
                exceeded = np.array([_counts(table, column) for column in self.exceed])
        else:
            states, ranks = self._ranks(table)
            exceeded = totals * (ranks > np.arange(len(states))[:, None])
        for row in np.flatnonzero(levels < 0).tolist():
            raise table.refuse(row, f"the intensity {levels[row]:g} is negative.", "Mend that row.")
        for row, state in np.argwhere((exceeded > totals).T):
            cause = f"{exceeded[state, row]:g} reached '{states[state]}', out of {totals[row]:g}."
            raise table.refuse(
                row, cause, "Check that row, and the columns chosen." if self.total else "Name the column of totals."
            )
        for row in np.flatnonzero((levels == 0) & exceeded.any(axis=0)).tolist():
            raise table.refuse(
                row, "there is damage at an intensity of zero, which no curve can give.", "Mend that row."
            )
        kept = (levels > 0) & (totals > 0)
        if not kept.any():
            raise InputError(f"{table.file} has no case at a positive intensity.", "Check the columns chosen.")
        warnings = [
            f"{table.file}, {table.places[row]}: more reached '{states[state + 1]}' than '{states[state]}'. "
            "Counts are of that state or worse, from the least severe."
            for row, state in np.argwhere((np.diff(exceeded, axis=0) > 0).T)[:1]
        ]
        warnings = [*table.warnings, *warnings]
        unique, level = np.unique(levels[kept], return_inverse=True)
        summed = np.array([np.bincount(level, counts[kept]) for counts in (totals, *exceeded)], dtype=float)
        return states, Stripes(unique, summed[0], 0 * unique, summed[1:]), warnings

    def _ranks(self, table: Sheet) -> tuple[list[str], Floats]:
        assert self.state is not None
        if self.order:
            rank = {name.casefold(): at for at, name in enumerate(self.order)}
            cells = [f"{n:g}" if (n := table.number(cell)) is not None else cell for cell in table.texts(self.state)]
            for row, cell in enumerate(cells):
                if cell.casefold() not in rank:
                    raise table.refuse(row, f"'{cell}' is not one of the states.", suggest(cell, self.order))
            return list(self.order[1:]), np.array([rank[cell.casefold()] for cell in cells], dtype=float)
        try:
            ranks = _counts(table, self.state)
        except InputError as error:
            raise InputError(error.cause, "If the states have names, give their order.") from None
        if ranks.max() > _MOST_STATES:
            raise table.refuse(int(ranks.argmax()), f"{ranks.max():g} is no damage state.", "Check the column chosen.")
        return [f"{self.state} {rank}" for rank in range(1, max(int(ranks.max()), 1) + 1)], ranks

    def finding(
        self,
        method: FragilityFit,
        measure: Measure | None,
        factor: float,
        rng: np.random.Generator,
        at: tuple[float, ...] = (),
    ) -> Finding:
        """`factor` turns the file's intensities into the measure's. Without a measure, their heading names one."""
        table = self.table()
        states, stripes, warnings = self.counts(table)
        measure = measure or Measure(table.heading(self.im))
        stripes = replace(stripes, levels=factor * stripes.levels)
        span = float(stripes.levels[0]), float(stripes.levels[-1])
        curves = FragilityCurves(
            measure=measure, curves=fit_stripes(method, states, stripes), span=span, confidence=self.confidence
        )
        resampled = Bootstrap.of_counts(_on_a_grid(stripes), method, self.bootstrap, rng)
        return fragility_finding(
            curves, stripes=stripes, resampled=resampled, at=at, note=f"By {method.name}.", warnings=warnings
        )


def _on_a_grid(stripes: Stripes) -> Stripes:
    """Thousands of distinct intensities would make resampling slow, and a fine grid gives the same intervals."""
    if len(stripes.levels) <= _MOST_LEVELS_RESAMPLED:
        return stripes
    logs = np.log(stripes.levels)
    cell = np.unique(np.round((logs - logs[0]) / np.ptp(logs) * _MOST_LEVELS_RESAMPLED), return_inverse=True)[1]
    summed = np.array(
        [np.bincount(cell, row) for row in (stripes.totals * logs, stripes.totals, *stripes.exceeded)], float
    )
    return Stripes(np.exp(summed[0] / summed[1]), summed[1], 0 * summed[1], summed[2:])


def _counts(table: Sheet, column: str) -> Floats:
    values = table.numbers(column)
    for row in np.flatnonzero((values < 0) | (np.abs(values - values.round()) > 1e-6) | (values > 1e12)).tolist():
        raise table.refuse(
            row,
            f"'{column}' is {values[row]:g}, which is no count.",
            "Give whole numbers; or write fractions: true, or --fractions.",
        )
    return values.round()


def _fractions(table: Sheet, column: str) -> Floats:
    values = table.numbers(column) / (100 if table.unit(column) == "%" else 1)
    for row in np.flatnonzero((values < 0) | (values > 1)).tolist():
        cause = f"'{column}' is {table.texts(column)[row]}, which is no fraction."
        raise table.refuse(row, cause, "Give values from 0 to 1, or write (%) in the heading.")
    return values
