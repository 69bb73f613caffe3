"""Tables of incremental dynamic analyses with a row for each run."""

from collections.abc import Sequence

import numpy as np

from seisrel.api import Floats, InputError
from seisrel_plugins.analyses.fragility._ida_columns import (
    Role,
    is_collapse,
    is_statistic,
    is_true,
    names_a_demand,
    splitting_column,
)
from seisrel_plugins.analyses.fragility._ida_sheet import IdaSheet, Runs


def read_long(sheet: IdaSheet) -> list[Runs]:
    table, levels = sheet.table, sheet.table.numbers(sheet.intensity_column)
    names, name_columns = _record_names(sheet, levels)
    demand = _column_of_demands(sheet, name_columns)
    demands, flags = sheet.demands(demand), sheet.with_role(Role.COLLAPSE, Role.CONVERGENCE)
    for at in sorted(flags, key=lambda at: sheet.roles[at] is Role.COLLAPSE):
        if sheet.roles[at] is Role.COLLAPSE:
            is_status = table.heading(at).lower() in ("status", "estado")
            marked, value = list(map(is_collapse if is_status else is_true, table.texts(at))), np.inf
        else:
            marked, value = [bool(cell) and not is_true(cell) for cell in table.texts(at)], np.nan
        demands[np.array(marked)] = value
        if any(marked):
            meaning = "collapsed" if np.isinf(value) else "having no demand"
            sheet.say(f"by '{table.heading(at)}', {sum(marked)} runs are taken as {meaning}.")
    sheet.demand_columns = [demand]
    sheet.leave_out_all_but([sheet.intensity_column, demand, *name_columns, *flags])
    rows_of: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows_of.setdefault(name, []).append(row)
    unused = [at for at in sheet.roles if at not in (sheet.intensity_column, demand, *name_columns, *flags)]
    if (column := splitting_column(table, unused, list(rows_of.values()), levels)) is not None:
        cause = f"{table.file}: '{table.heading(column)}' parts each record's rows into several curves."
        raise InputError(cause, "Choose one of its values with `where`.")
    if statistics := [name for name in rows_of if is_statistic(name)]:
        sheet.say(f"these rows are left out, as {Role.SUMMARY.value}: {', '.join(statistics)}.")
    return [Runs(name, levels[rows], demands[rows]) for name, rows in rows_of.items() if name not in statistics]


def _record_names(sheet: IdaSheet, levels: Floats) -> tuple[list[str], list[int]]:
    """Each row's record, and the column that says so."""
    table = sheet.table
    columns = sheet.with_role(Role.RECORD) or ([1] if sheet.has_unheaded_names() else sheet.with_role(Role.TEXT))
    if sheet.choices.record is not None:
        columns = [sheet.column(sheet.choices.record)]
    if not columns:
        sheet.say("no column names the records, so a new one is taken to start wherever the intensity falls.")
        return [f"record {number}" for number in np.cumsum(np.diff(levels, prepend=np.inf) <= 0)], []
    # An earthquake has several records, and a row's own id names none.
    counts = {at: len(set(table.texts(at))) for at in columns}
    column = max(columns, key=lambda at: counts[at] if counts[at] < len(levels) else 0)
    names = table.texts(column)
    for row in range(1, len(names)):
        # A spreadsheet's merged cell holds the name in its first row alone.
        names[row] = names[row] or names[row - 1]
    return names, [column]


def _column_of_demands(sheet: IdaSheet, name_columns: Sequence[int]) -> int:
    table = sheet.table
    if sheet.choices.demand is not None:
        return sheet.column(sheet.choices.demand)
    columns = [at for at in sheet.with_role(Role.DEMAND) if at not in (sheet.intensity_column, *name_columns)]
    named = [at for at in columns if names_a_demand(table.heading(at))]
    if len(columns) == 1 or len(named) == 1:
        return (named or columns)[0]
    cause = f"{table.file} has a row for each run, and {len(columns)} columns that may be the demand"
    raise InputError(f"{cause}: {sheet.headings(columns)}." if columns else f"{cause}.", "Name it under `demand`.")
