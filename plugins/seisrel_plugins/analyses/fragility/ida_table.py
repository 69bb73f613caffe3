from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import (
    Axis,
    Evidence,
    Finding,
    Floats,
    InputError,
    Measure,
    Problem,
    Ratio,
    Sheet,
    read_lines,
    read_numbers,
    read_sheet,
)
from seisrel_plugins._headed_measures import other_measure
from seisrel_plugins.analyses.fragility._elsewhere import FromElsewhere
from seisrel_plugins.analyses.fragility._ida import Trace, ida_finding
from seisrel_plugins.analyses.fragility._ida_layouts import read_runs
from seisrel_plugins.analyses.fragility._ida_sheet import Choices, IdaSheet, Layout, Runs
from seisrel_plugins.structures._building import Positive

# No state of damage has a limit below 0.2 %.
_SMALLEST_PERCENTAGE = 0.2


class IdaTable(FromElsewhere):
    """Fragility from an incremental dynamic analysis made elsewhere.

    The table is `wide` (a row for each intensity and a column for each record), `paired` (an intensity and a demand
    for each record), `long` (a row for each run) or in `rows` (a row for each record, under the intensities). The
    layout is told from the headings and the numbers. Columns of text, of medians or of deviations are left out.

    A record's curve may end early, or hold NaN. That is taken as a collapse or, with `ends: unknown`, as no more
    than a lower bound on its capacities. A demand of inf is always a collapse.
    """

    name: ClassVar[str] = "ida_table"
    version: ClassVar[int] = 3

    file: Path = Field(description="The demands: text, CSV or xlsx")
    sheet: str | None = Field(None, description="Of a workbook that has several")
    where: dict[str, str] = Field({}, description="Keep the rows that have these values in these columns")
    layout: Layout | None = Field(None, description="If it cannot be told from the table")
    intensity: str | None = Field(None, description="The column of intensities, if its heading does not tell")
    demand: str | None = Field(
        None, description="The column of demands; in a wide table, a word that their headings share"
    )
    record: str | None = Field(None, description="In a long table, the column that names the records")
    intensities: Path | None = Field(None, description="For a wide table without them, a file of one row or column")
    unit: str | None = Field(None, description="Of the intensities, if their heading does not say")
    limits: dict[str, Positive[Ratio]] = Field(
        min_length=1, description="Of each state, in the unit of the file's demands"
    )
    ends: Literal["collapse", "unknown"] = Field("collapse", description="What it means that a curve ends")

    def check(self) -> Iterable[Problem]:
        if (np.diff(list(self.limits.values())) <= 0).any():
            yield Problem("The limits do not rise.", "List the states from the least severe.", ("limits",))
        yield from (Problem(warning, warning=True) for warning in self._read()[1])

    def traces(self) -> list[Trace]:
        return self._read()[0]

    def _read(self) -> tuple[list[Trace], list[str]]:
        table = read_sheet(self.file, sheet=self.sheet, ragged=True).where(self.where)
        sheet = IdaSheet(table, Choices(self.layout, self.intensity, self.demand, self.record, self.measure.name))
        if self.intensities:
            levels, warnings = _levels_in(self.intensities)
            records, factor = read_runs(sheet, levels), self.factor(self.unit, self.intensities)
        else:
            records = read_runs(sheet)
            factor, warnings = table.to_si(sheet.intensity_column, self.measure.dimension, self.unit)
            warnings += other_measure(table, sheet.intensity_column, self.measure)
        warnings = [*sheet.warnings, *warnings, *self._on_percentages(table, sheet.demand_columns)]
        records = [_in_order(runs, table.file) for runs in records]
        grid = _common_levels(records)
        traces = [self._trace(runs, grid, factor) for runs in records]
        if empty := [runs.record for runs, trace in zip(records, traces, strict=True) if trace is None]:
            warnings.append(f"{table.file}: these records have no demand, and are left out: {', '.join(empty)}.")
        if len(empty) == len(records):
            raise InputError(f"{table.file} has no demand at a positive intensity.", "Check it.")
        return [trace for trace in traces if trace], [*warnings, *self._on_ends(table.file, records, grid)]

    def _trace(self, runs: Runs, grid: Floats | None, factor: float) -> Trace | None:
        """On a common `grid`, a curve that ends collapses at the next level. Otherwise it collapses where it ends."""
        levels, demands = runs.intensities, runs.demands
        if grid is not None:
            levels = np.append(levels, grid[grid > levels.max(initial=0.0)])
        count = int(np.flatnonzero(~np.isnan(demands)).max(initial=-1)) + 1
        demands = demands[:count]
        if self.ends == "collapse" and (count < len(levels) or (grid is None and count and demands[-1] < np.inf)):
            levels, demands = np.append(levels, levels[-1]), np.append(demands, np.inf)
        if not len(demands):
            return None
        return Trace(factor * levels[: len(demands)], demands, demands[:, None] / list(self.limits.values()))

    def _on_ends(self, file: str, records: Sequence[Runs], grid: Floats | None) -> Iterable[str]:
        """The meaning of an end matters only for a record that has not reached every state by then."""
        highest, top = max(self.limits.values()), np.inf if grid is None else grid[-1]
        ended = [
            runs
            for runs in records
            if not (runs.demands >= highest).any() and runs.intensities[~np.isnan(runs.demands)].max(initial=0.0) < top
        ]
        if ended and "ends" not in self.model_fields_set:
            yield (
                f"{file}: {len(ended)} of {len(records)} curves end below the last limit, and are taken to collapse "
                "there. If their analyses merely stopped, write ends: unknown. To silence this, write ends: collapse."
            )

    def _on_percentages(self, table: Sheet, columns: Sequence[int]) -> Iterable[str]:
        if any("%" in table.heading(column) for column in columns) and max(self.limits.values()) < _SMALLEST_PERCENTAGE:
            yield (
                f"{table.file} has its demands in per cent, and the limits are compared with those numbers as they "
                "stand. For a limit of 2 %, write 2."
            )

    def analyse(self, evidence: Evidence) -> Finding:
        traces = self.traces()
        return ida_finding(
            self,
            traces,
            list(self.limits),
            ("motions", np.arange(len(traces))),
            Measure.of(self.measure),
            Axis("Demand, as in the file"),
        )


def _levels_in(path: Path) -> tuple[Floats, list[str]]:
    lines = read_lines(path)
    try:
        table = read_numbers(lines)
    except InputError as error:
        raise InputError(f"{path.name}: {error.cause}", error.remedy) from None
    if (np.diff(table.values) <= 0).any():
        raise InputError(f"{path.name}: the intensities do not rise.", "Give a rising one for each row of demands.")
    return table.values, [f"{path.name}: {warning}" for warning in table.warnings]


def _in_order(runs: Runs, file: str) -> Runs:
    """By rising intensity, without the origin. A search for the capacity writes its runs in the order of making."""
    if (runs.intensities < 0).any():
        raise InputError(f"{file}: {runs.record} has a negative intensity.", "Correct it.")
    order = [at for at in np.argsort(runs.intensities, kind="stable") if runs.intensities[at] > 0]
    levels, demands = runs.intensities[order], runs.demands[order]
    is_first = np.diff(levels, prepend=0.0) > 0
    # A flat line to a very large demand is how a collapse is drawn, so the last intensity may stand twice.
    for at in [at for at in np.flatnonzero(~is_first) if at < len(levels) - 1 or is_first.sum() < 2]:
        if not np.array_equal(demands[at], demands[at - 1], equal_nan=True):
            cause = f"{file}: {runs.record} has two demands at the intensity {levels[at]:g}."
            raise InputError(cause, "If the table holds several buildings or directions, choose one with `where`.")
    is_first[-1:] = True
    return Runs(runs.record, levels[is_first], demands[is_first])


def _common_levels(records: Sequence[Runs]) -> Floats | None:
    """The levels of the longest curve, if every other curve has the first of them."""
    grid = max((runs.intensities for runs in records), key=len, default=np.array([]))
    is_common = all(np.isin(runs.intensities, grid).all() for runs in records)
    return grid if is_common and len(grid) else None
