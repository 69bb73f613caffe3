"""Tables of incremental dynamic analyses whose records share their intensities: in columns, or along the rows."""

from collections.abc import Sequence

import numpy as np

from seisrel.api import Floats, InputError
from seisrel_plugins.analyses.fragility._ida_columns import (
    Role,
    count_of_statistics,
    kinds_of_demand,
    level_in,
    odd_headings,
    outlier_among,
)
from seisrel_plugins.analyses.fragility._ida_sheet import SAY_LAYOUT, IdaSheet, Runs, known_unit


def read_wide(sheet: IdaSheet, levels: Floats, columns: Sequence[int], also_used: Sequence[int]) -> list[Runs]:
    table, demands = sheet.table, [sheet.demands(at) for at in columns]
    if not columns:
        raise InputError(f"{table.file} has no column of demands.", SAY_LAYOUT)
    if len(levels) < len(table.rows):
        cause = f"There are {len(levels)} intensities for {len(table.rows)} rows of demands."
        raise InputError(cause, "Give a rising one for each row.")
    for row in np.flatnonzero(np.diff(levels) <= 0).tolist():
        cause = f"the intensity goes from {levels[row]:g} to {levels[row + 1]:g}, and does not rise."
        remedy = "Give each intensity once, in order. For a row for each run, write layout: long."
        raise table.refuse(min(row + 1, len(table.rows) - 1), cause, remedy)
    stems = [table.names[at - 1].rstrip("0123456789") for at in columns]
    statistics = count_of_statistics(demands)
    # A column that is numbered like the records before it is one of them.
    if statistics and not (table.names[columns[-1] - 1][-1:].isdecimal() and stems[-1] == stems[0]):
        sheet.roles |= dict.fromkeys(columns[-statistics:], Role.SUMMARY)
        columns = columns[:-statistics]
    constant = [at for at, one in zip(columns, demands, strict=False) if _is_constant(one)]
    sheet.roles |= dict.fromkeys(constant, Role.OTHER)
    columns = [at for at in columns if at not in constant]
    demands = [_without_padding(sheet, sheet.demands(at)) for at in columns]
    _require_one_kind(sheet, columns, demands)
    sheet.leave_out_all_but([*columns, *also_used])
    sheet.demand_columns = list(columns)
    padded = [np.pad(one, (0, len(levels) - len(one)), constant_values=np.nan) for one in demands]
    return [Runs(table.heading(at), levels, one) for at, one in zip(columns, padded, strict=False)]


def _is_constant(values: Floats) -> bool:
    """Such as a limit that was added to draw it."""
    return len(values) > 2 and bool(0 < values.min() == values.max() < np.inf)


def _without_padding(sheet: IdaSheet, demands: Floats) -> Floats:
    """No demand falls to zero as the intensity rises: an array of one size was filled up with zeros."""
    end = int(np.flatnonzero(demands > 0).max(initial=-1)) + 1
    if end == 0 or not (demands[end:] == 0).any():
        return demands
    sheet.say("zeros at the end of a record's demands are taken as the end of its curve.")
    return np.where(np.arange(len(demands)) < end, demands, np.nan)


def _require_one_kind(sheet: IdaSheet, columns: Sequence[int], demands: Sequence[Floats]) -> None:
    table = sheet.table
    kinds = kinds_of_demand([table.names[at - 1] for at in columns])
    units = list(dict.fromkeys(unit for at in columns if (unit := known_unit(table, at))))
    if len(kinds) > 1 or len(units) > 1:
        cause = f"{table.file} has demands of several kinds: {', '.join(kinds if len(kinds) > 1 else units)}."
        raise InputError(cause, "Give the word that the wanted headings share, as in demand: drift.")
    if columns and (odd := odd_headings([table.names[at - 1] for at in columns])):
        sheet.say(f"these columns are taken as records, though they are not named like the others: {', '.join(odd)}.")
    if (outlier := outlier_among(demands)) is None:
        return
    finding = f"'{table.heading(columns[outlier])}' differs more than tenfold from the other columns of demands"
    if sheet.choices.layout is None:
        remedy = "Remove it, or name the `intensity`. If it is a record, write layout: wide."
        raise InputError(f"{table.file}: {finding}, so it may be no record.", remedy)
    sheet.say(f"{finding}, but is taken as a record.")


def has_levels_as_headings(sheet: IdaSheet) -> bool:
    columns = sheet.with_role(Role.DEMAND, Role.INTENSITY)
    levels = [level_in(sheet.table.names[at - 1]) for at in columns]
    # The corner may name the measure, over a column of the records' numbers.
    if levels and levels[0] is None and all(map(str.isdecimal, sheet.table.texts(columns[0]))):
        levels = levels[1:]
    known = [level for level in levels if level is not None]
    return len(known) == len(levels) > 2 and known == sorted(set(known)) and any(level % 1 for level in known)


def read_rows(sheet: IdaSheet) -> list[Runs]:
    table = sheet.table
    found = {at: level_in(table.names[at - 1]) for at in sheet.with_role(Role.DEMAND, Role.INTENSITY)}
    levels = {at: level for at, level in found.items() if level is not None}
    if not levels:
        raise InputError(f"{table.file} has no intensities among its headings.", SAY_LAYOUT)
    sheet.intensity_column = next(iter(levels))
    sheet.leave_out_all_but([*levels, *sheet.with_role(Role.RECORD, Role.TEXT, Role.COUNTER)])
    demands = [_without_padding(sheet, row) for row in np.transpose([sheet.demands(at) for at in levels])]
    return [Runs(place, np.array(list(levels.values())), row) for place, row in zip(table.places, demands, strict=True)]
