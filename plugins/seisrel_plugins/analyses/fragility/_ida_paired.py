"""Tables of incremental dynamic analyses with an intensity and a demand for each record."""

from collections.abc import Sequence

import numpy as np

from seisrel.api import Floats, InputError
from seisrel_plugins.analyses.fragility._ida_columns import Role, names_a_demand
from seisrel_plugins.analyses.fragility._ida_sheet import SAY_LAYOUT, IdaSheet, Runs, known_unit


def is_paired(sheet: IdaSheet) -> bool:
    columns = sheet.with_role(Role.DEMAND, Role.INTENSITY)
    if len(columns) < 4 or len(columns) % 2:
        return False
    first, second = columns[::2], columns[1::2]
    if sheet.with_role(Role.INTENSITY) in (first, second) and not sheet.with_role(Role.RECORD):
        return True
    headed = [[names_a_demand(sheet.table.names[at - 1]) for at in half] for half in (first, second)]
    if any(all(one) and not any(other) for one, other in (headed, headed[::-1])):
        return not sheet.with_role(Role.RECORD)
    if len(sheet.with_role(Role.INTENSITY)) == 1 and all(sheet.table.names[at - 1] for at in columns):
        return False
    halves = [[sheet.demands(at) for at in half] for half in (first, second)]
    if any(map(_all_agree, halves)):
        return True
    if not sheet.with_role(Role.RECORD) and _look_like_pairs(*halves):
        raise InputError(f"{sheet.table.file} may hold an intensity and a demand for each record.", SAY_LAYOUT)
    return False


def _look_like_pairs(first: Sequence[Floats], second: Sequence[Floats]) -> bool:
    """Large and small columns alternate, or the columns end two by two."""
    first_ends, second_ends = ([int(np.isfinite(column).sum()) for column in half] for half in (first, second))
    if first_ends == second_ends and len(set(first_ends)) > 2:
        return True
    first_sizes, second_sizes = ([_median(column) for column in half] for half in (first, second))
    return min(first_sizes) > 2 * max(second_sizes) or min(second_sizes) > 2 * max(first_sizes)


def _median(column: Floats) -> float:
    finite = column[np.isfinite(column)]
    return float(np.median(finite)) if len(finite) else 0.0


def read_paired(sheet: IdaSheet) -> list[Runs]:
    table, columns = sheet.table, sheet.with_role(Role.DEMAND, Role.INTENSITY)
    if len(columns) % 2 or not columns:
        raise InputError(f"{table.file} has {len(columns)} columns of numbers, which are no pairs.", SAY_LAYOUT)
    pairs = list(zip(columns[::2], columns[1::2], strict=True))
    if _demand_comes_first(sheet, pairs):
        pairs = [(second, first) for first, second in pairs]
    sheet.intensity_column, sheet.demand_columns = pairs[0][0], [demand for _, demand in pairs]
    for at in [at for at, _ in pairs if len({known_unit(table, at), known_unit(table, pairs[0][0])} - {None}) > 1]:
        cause = f"{table.file} has intensities in different units: {sheet.headings([pairs[0][0], at])}."
        raise InputError(cause, "Give them one unit.")
    sheet.leave_out_all_but(columns)
    runs = []
    for intensity, demand in pairs:
        levels, demands = table.numbers(intensity, gaps=True), sheet.demands(demand)
        for row in np.flatnonzero(np.isnan(levels) & np.isfinite(demands)).tolist():
            raise table.refuse(row, f"'{table.heading(demand)}' has a demand with no intensity.", "Give it one.")
        # Arrays of one size are filled up with zeros.
        is_run = ~np.isnan(levels) & (levels != 0)
        runs.append(Runs(table.heading(demand), levels[is_run], demands[is_run]))
    return runs


def _demand_comes_first(sheet: IdaSheet, pairs: Sequence[tuple[int, int]]) -> bool:
    first, second = pairs[0]
    if sheet.choices.intensity is not None:
        return any(sheet.column(sheet.choices.intensity) == pair[1] for pair in pairs)
    if Role.INTENSITY in (sheet.roles[first], sheet.roles[second]):
        return sheet.roles[first] is not Role.INTENSITY
    by_heading = [names_a_demand(sheet.table.names[at - 1]) for at in (first, second)]
    if any(by_heading):
        return by_heading[0]
    is_second = len(pairs) > 1 and _all_agree([sheet.demands(at) for _, at in pairs])
    sheet.say(f"it is read in pairs, with the intensity {'second' if is_second else 'first'} in each.")
    return is_second


def _all_agree(columns: Sequence[Floats]) -> bool:
    """Wherever both have a number."""
    longest = max(columns, key=lambda column: np.count_nonzero(column > 0))
    return all((column > 0).any() and (column[column > 0] == longest[column > 0]).all() for column in columns)
