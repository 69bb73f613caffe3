from collections.abc import Iterable
from pathlib import Path
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import (
    Axis,
    Evidence,
    Finding,
    InputError,
    Measure,
    Problem,
    Ratio,
    read_lines,
    read_numbers,
    read_sheet,
)
from seisrel_plugins.analyses.fragility._elsewhere import FromElsewhere
from seisrel_plugins.analyses.fragility._ida import Trace, ida_finding
from seisrel_plugins.structures._building import Positive


class IdaTable(FromElsewhere):
    """Fragility from an incremental dynamic analysis made elsewhere: a row for each intensity, a column for each
    record.

    A record's column may end early, or hold NaN. That is taken as a collapse or, with `ends: unknown`, as no more
    than a lower bound on its capacities.
    """

    name: ClassVar[str] = "ida_table"
    version: ClassVar[int] = 2

    file: Path = Field(description="The demands: text, CSV or xlsx")
    sheet: str | None = Field(None, description="Of a workbook that has several")
    intensities: Path | None = Field(
        None, description="A file of one row or column; by default they are the first column"
    )
    unit: str | None = Field(None, description="Of the intensities, if their heading does not say")
    limits: dict[str, Positive[Ratio]] = Field(
        min_length=1, description="Of each state, in the unit of the file's demands"
    )
    ends: Literal["collapse", "unknown"] = Field("collapse", description="What it means that a column ends")

    def check(self) -> Iterable[Problem]:
        if (np.diff(list(self.limits.values())) <= 0).any():
            yield Problem("The limits do not rise.", "List the states from the least severe.", ("limits",))
        self.traces()

    def traces(self) -> list[Trace]:
        table = read_sheet(self.file, sheet=self.sheet, ragged=True)
        columns = [table.numbers(str(at + 1), gaps=True) for at in range(len(table.names))]
        if self.intensities:
            levels = read_numbers(read_lines(self.intensities)).values * self.factor(self.unit, self.intensities)
        else:
            levels, columns = table.numbers("1") * self.factor(self.unit or table.unit("1"), self.file), columns[1:]
        if len(levels) < len(table.rows) or (np.diff(levels) <= 0).any() or levels[0] < 0 or not columns:
            raise InputError(
                f"There are {len(levels)} intensities for {len(table.rows)} rows of demands.",
                "Give a rising one for each row.",
            )
        traces = []
        for number, column in enumerate(columns, 1):
            for row in np.flatnonzero(column < 0).tolist():
                raise table.refuse(row, f"the demand of record {number} is negative.", "Give its magnitude.")
            demands = np.pad(column, (0, len(levels) - len(column)), constant_values=np.nan)[levels > 0]
            last = int(np.flatnonzero(~np.isnan(demands)).max(initial=-1))
            demands = np.append(demands[: last + 1], [np.inf] * (self.ends == "collapse"))[: (levels > 0).sum()]
            if len(demands):
                traces.append(
                    Trace(levels[levels > 0][: len(demands)], demands, demands[:, None] / list(self.limits.values()))
                )
        if not traces:
            raise InputError(f"{table.file} has no demand at a positive intensity.", "Check it.")
        return traces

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
