"""Tells the layout of a table of incremental dynamic analyses, and reads each record's curve from it."""

from collections.abc import Sequence

import numpy as np

from seisrel.api import Floats, InputError
from seisrel_plugins.analyses.fragility._ida_columns import (
    Role,
    names_a_demand,
)
from seisrel_plugins.analyses.fragility._ida_long import read_long
from seisrel_plugins.analyses.fragility._ida_paired import is_paired, read_paired
from seisrel_plugins.analyses.fragility._ida_sheet import SAY_LAYOUT, IdaSheet, Layout, Runs
from seisrel_plugins.analyses.fragility._ida_wide import has_levels_as_headings, read_rows, read_wide


def read_runs(sheet: IdaSheet, levels: Floats | None = None) -> list[Runs]:
    """`levels` come from another file. The table is then wide, and all its columns are demands."""
    if levels is not None:
        return read_wide(sheet, levels, sheet.with_role(Role.DEMAND, Role.INTENSITY), [])
    layout = sheet.choices.layout or _likely_layout(sheet)
    if layout == "rows":
        return read_rows(sheet)
    if layout == "paired":
        return read_paired(sheet)
    sheet.intensity_column = _column_of_intensities(sheet)
    if layout == "long":
        return read_long(sheet)
    others = sheet.with_role(Role.DEMAND, *([Role.INTENSITY] if sheet.choices.layout else []))
    demands = [at for at in others if at != sheet.intensity_column]
    return read_wide(sheet, sheet.table.numbers(sheet.intensity_column), demands, [sheet.intensity_column])


def _likely_layout(sheet: IdaSheet) -> Layout:
    table, intensities = sheet.table, sheet.with_role(Role.INTENSITY)
    if sheet.choices.record or sheet.choices.demand:
        return "long"
    if has_levels_as_headings(sheet):
        return "rows"
    if sheet.choices.intensity is None and is_paired(sheet):
        return "paired"
    levels = table.numbers(_column_of_intensities(sheet, say=False))
    names = sheet.with_role(Role.RECORD)
    if len(set(levels.tolist())) < len(levels) and (names or len(sheet.with_role(Role.DEMAND)) <= 3):
        return "long"
    if any(len(set(table.texts(at))) < len(levels) for at in names) or sheet.has_unheaded_names():
        return "long"
    if names and (np.diff(levels) <= 0).any():
        return "long"
    if len(intensities) > 2 and sheet.choices.intensity is None:
        raise InputError(f"{table.file} has several columns of intensities: {sheet.headings(intensities)}.", SAY_LAYOUT)
    return "wide"


def _column_of_intensities(sheet: IdaSheet, *, say: bool = True) -> int:
    table, named = sheet.table, sheet.with_role(Role.INTENSITY)
    if sheet.choices.intensity is not None:
        return sheet.column(sheet.choices.intensity)
    of_measure = [at for at in named if sheet.choices.measure in table.heading(at).lower()]
    if len(named) == 1 or len(of_measure) == 1:
        return (of_measure or named)[0]
    if named and not sheet.choices.layout:
        raise InputError(f"{table.file} has several columns of intensities: {sheet.headings(named)}.", SAY_LAYOUT)
    columns = sheet.with_role(Role.DEMAND, Role.INTENSITY)
    columns = columns[1:] if sheet.has_unheaded_names() and sheet.roles[1] is Role.DEMAND else columns
    if not columns:
        raise InputError(f"{table.file} has no column of intensities.", SAY_LAYOUT)
    with_unit = [at for at in columns if (table.unit(at) or "").endswith(("g", "gal", "2", "/s"))]
    if len(with_unit) == 1:
        return with_unit[0]
    chosen = columns[-1] if _last_holds_intensities(sheet, columns) else columns[0]
    if say and (chosen != columns[0] or len(columns) == 2):
        sheet.say(f"{table.heading(chosen)} is taken as the intensities. If it is not, name them under `intensity`.")
    return chosen


def _last_holds_intensities(sheet: IdaSheet, columns: Sequence[int]) -> bool:
    headings = [sheet.table.names[at - 1] for at in columns]
    if names_a_demand(headings[0]) and not names_a_demand(headings[-1]):
        return True
    first, *middle, last = (sheet.demands(at) for at in [*columns, *columns][: max(len(columns), 2)])
    if not np.isfinite(last).all() or (np.diff(last) <= 0).any():
        return False
    if not np.isfinite(first).all():
        return True
    sizes = [one[one > 0][0] for one in middle if (one > 0).any()]

    def stands_apart(values: Floats) -> bool:
        return bool((values > 0).any()) and not min(sizes) / 3 <= values[values > 0][0] <= 3 * max(sizes)

    if sizes and stands_apart(last) != stands_apart(first):
        return stands_apart(last)
    return len(last) > 3 and _is_even(last) and not _is_even(first)


def _is_even(values: Floats) -> bool:
    return bool(np.allclose(np.diff(values), values[1] - values[0], rtol=1e-3))
