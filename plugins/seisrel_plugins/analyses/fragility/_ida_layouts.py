"""Reads each record's curve from a table of incremental dynamic analyses, in any of four layouts."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisrel.api import Floats, InputError, Sheet
from seisrel_plugins.analyses.fragility._ida_columns import (
    Role,
    count_of_statistics,
    is_collapse,
    is_statistic,
    is_true,
    kinds_of_demand,
    level_in,
    names_a_demand,
    odd_headings,
    outlier_among,
    role_of,
    spanned_by_statistics,
    splitting_column,
)

Layout = Literal["wide", "paired", "long", "rows"]
_IS_UNIT = re.compile(r"%|[cm]?m|in|ft|g|gal|rad|k?N|.*/s.*")
_SAY_LAYOUT = "Say how to read it, with `layout` (wide, paired, long or rows) and `intensity`."


@dataclass(frozen=True, eq=False)
class Runs:
    """One record's, in the units of the file. A demand of NaN is a gap, and infinity a collapse."""

    record: str
    intensities: Floats
    demands: Floats


@dataclass(frozen=True)
class Choices:
    """What the study says about its table. The columns are headings, or positions from 1."""

    layout: Layout | None
    intensity: str | None
    demand: str | None
    record: str | None
    measure: str


class IdaSheet:
    """After `read`, `intensity_column` is the one whose heading may state the unit, and `warnings` are whole."""

    def __init__(self, table: Sheet, choices: Choices) -> None:
        self.warnings = list(table.warnings)
        self.intensity_column = 1
        self.demand_columns: list[int] = []
        self._table, self._choices = table, choices
        self._roles = {at: role_of(table, at) for at in range(1, len(table.names) + 1)}
        self._roles |= dict.fromkeys(spanned_by_statistics(table), Role.SUMMARY)
        self._take_shared_word()
        for written, role in ((choices.record, Role.RECORD), (self._choices.demand, Role.DEMAND)):
            if written is not None:
                self._roles[self._column(written)] = role

    def _take_shared_word(self) -> None:
        """If `demand` is part of several headings and the whole of none, it chooses the columns of a wide table."""
        word = (self._choices.demand or "").casefold()
        headings = {at: self._table.heading(at).casefold() for at in self._with_role(Role.DEMAND)}
        is_whole = any(heading.partition("(")[0].strip() == word for heading in headings.values())
        if word and not word.isdecimal() and not is_whole and sum(word in one for one in headings.values()) > 1:
            self._roles |= {at: Role.OTHER for at, heading in headings.items() if word not in heading}
            self._choices = replace(self._choices, demand=None)

    def _column(self, written: str) -> int:
        """From 1. A number is a position, since headings that are numbers count the records."""
        if written.isdecimal() and 1 <= int(written) <= len(self._table.names):
            return int(written)
        return self._table.index(written) + 1

    def _with_role(self, *roles: Role) -> list[int]:
        return [at for at, role in self._roles.items() if role in roles]

    def _say(self, sentence: str) -> None:
        if (warning := f"{self._table.file}: {sentence}") not in self.warnings:
            self.warnings.append(warning)

    def _headings(self, columns: Sequence[int]) -> str:
        return ", ".join(map(self._table.heading, columns[:12])) + (", and more" if len(columns) > 12 else "")

    def _demands(self, column: int) -> Floats:
        cells = [["inf" if is_collapse(cell) else cell] for cell in self._table.texts(column)]
        one = replace(self._table, names=[self._table.heading(column)], rows=cells)
        demands = one.numbers(1, gaps=True, infinite=True)
        for row in np.flatnonzero(demands < 0).tolist():
            raise one.refuse(row, f"the demand under '{one.heading(1)}' is negative.", "Give its magnitude.")
        return demands

    def _leave_out_all_but(self, used: Sequence[int]) -> None:
        unused = [at for at, role in self._roles.items() if at not in used and role is not Role.EMPTY]
        for role in dict.fromkeys(self._roles[at] for at in unused):
            columns = [at for at in unused if self._roles[at] is role]
            why = "" if role in (Role.DEMAND, Role.INTENSITY) else f", as {role.value}"
            self._say(f"these columns are left out{why}: {self._headings(columns)}.")

    def read(self, levels: Floats | None = None) -> list[Runs]:
        """`levels` come from another file. The table is then wide, and all its columns are demands."""
        if levels is not None:
            return self._wide(levels, self._with_role(Role.DEMAND, Role.INTENSITY), [])
        layout = self._choices.layout or self._likely_layout()
        if layout == "rows":
            return self._along_rows()
        if layout == "paired":
            return self._paired()
        self.intensity_column = self._column_of_intensities()
        if layout == "long":
            return self._long()
        others = self._with_role(Role.DEMAND, *([Role.INTENSITY] if self._choices.layout else []))
        demands = [at for at in others if at != self.intensity_column]
        return self._wide(self._table.numbers(self.intensity_column), demands, [self.intensity_column])

    def _likely_layout(self) -> Layout:
        table, intensities = self._table, self._with_role(Role.INTENSITY)
        if self._choices.record or self._choices.demand:
            return "long"
        if self._has_levels_as_headings():
            return "rows"
        if self._choices.intensity is None and self._is_paired():
            return "paired"
        levels = table.numbers(self._column_of_intensities(say=False))
        names = self._with_role(Role.RECORD)
        if len(set(levels.tolist())) < len(levels) and (names or len(self._with_role(Role.DEMAND)) <= 3):
            return "long"
        if any(len(set(table.texts(at))) < len(levels) for at in names) or self._has_unheaded_names():
            return "long"
        if names and (np.diff(levels) <= 0).any():
            return "long"
        if len(intensities) > 2 and self._choices.intensity is None:
            raise InputError(
                f"{table.file} has several columns of intensities: {self._headings(intensities)}.", _SAY_LAYOUT
            )
        return "wide"

    def _has_levels_as_headings(self) -> bool:
        columns = self._with_role(Role.DEMAND, Role.INTENSITY)
        levels = [level_in(self._table.names[at - 1]) for at in columns]
        # The corner may name the measure, over a column of the records' numbers.
        if levels and levels[0] is None and all(map(str.isdecimal, self._table.texts(columns[0]))):
            levels = levels[1:]
        known = [level for level in levels if level is not None]
        return len(known) == len(levels) > 2 and known == sorted(set(known)) and any(level % 1 for level in known)

    def _has_unheaded_names(self) -> bool:
        """A first column of names or of repeated whole numbers."""
        cells = self._table.texts(1)
        if self._roles[1] not in (Role.TEXT, Role.DEMAND) or (self._table.names[0] and self._roles[1] is Role.DEMAND):
            return False
        is_label = self._roles[1] is Role.TEXT or all(map(str.isdecimal, cells))
        return is_label and 1 < len(set(cells)) <= len(cells) / 2 and len(self._with_role(Role.DEMAND)) <= 4

    def _is_paired(self) -> bool:
        columns = self._with_role(Role.DEMAND, Role.INTENSITY)
        if len(columns) < 4 or len(columns) % 2:
            return False
        first, second = columns[::2], columns[1::2]
        if self._with_role(Role.INTENSITY) in (first, second) and not self._with_role(Role.RECORD):
            return True
        headed = [[names_a_demand(self._table.names[at - 1]) for at in half] for half in (first, second)]
        if any(all(one) and not any(other) for one, other in (headed, headed[::-1])):
            return not self._with_role(Role.RECORD)
        values = {at: self._demands(at) for at in columns}
        if any(_all_agree([values[at] for at in half]) for half in (first, second)):
            return True
        if len(self._with_role(Role.INTENSITY)) == 1 and all(self._table.names[at - 1] for at in columns):
            return False
        sizes = [
            [np.median(values[at][np.isfinite(values[at])].tolist() or [0]) for at in half] for half in (first, second)
        ]
        ends = {at: np.isfinite(values[at]).sum() for at in columns}
        end_together = all(abs(ends[one] - ends[other]) == 0 for one, other in zip(first, second, strict=True))
        alternate = min(sizes[0]) > 2 * max(sizes[1]) or min(sizes[1]) > 2 * max(sizes[0])
        if not self._with_role(Role.RECORD) and (alternate or (end_together and len(set(ends.values())) > 2)):
            raise InputError(f"{self._table.file} may hold an intensity and a demand for each record.", _SAY_LAYOUT)
        return False

    def _column_of_intensities(self, *, say: bool = True) -> int:
        table, named = self._table, self._with_role(Role.INTENSITY)
        if self._choices.intensity is not None:
            return self._column(self._choices.intensity)
        of_measure = [at for at in named if self._choices.measure in table.heading(at).lower()]
        if len(named) == 1 or len(of_measure) == 1:
            return (of_measure or named)[0]
        if named and not self._choices.layout:
            raise InputError(f"{table.file} has several columns of intensities: {self._headings(named)}.", _SAY_LAYOUT)
        columns = self._with_role(Role.DEMAND, Role.INTENSITY)
        columns = columns[1:] if self._has_unheaded_names() and self._roles[1] is Role.DEMAND else columns
        if not columns:
            raise InputError(f"{table.file} has no column of intensities.", _SAY_LAYOUT)
        with_unit = [at for at in columns if (table.unit(at) or "").endswith(("g", "gal", "2", "/s"))]
        if len(with_unit) == 1:
            return with_unit[0]
        chosen = columns[-1] if self._last_holds_intensities(columns) else columns[0]
        if say and (chosen != columns[0] or len(columns) == 2):
            self._say(
                f"{table.heading(chosen)} is taken as the intensities. If it is not, name them under `intensity`."
            )
        return chosen

    def _last_holds_intensities(self, columns: Sequence[int]) -> bool:
        headings = [self._table.names[at - 1] for at in columns]
        if names_a_demand(headings[0]) and not names_a_demand(headings[-1]):
            return True
        first, *middle, last = (self._demands(at) for at in [*columns, *columns][: max(len(columns), 2)])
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

    def _wide(self, levels: Floats, columns: Sequence[int], also_used: Sequence[int]) -> list[Runs]:
        table, demands = self._table, [self._demands(at) for at in columns]
        if not columns:
            raise InputError(f"{table.file} has no column of demands.", _SAY_LAYOUT)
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
            self._roles |= dict.fromkeys(columns[-statistics:], Role.SUMMARY)
            columns = columns[:-statistics]
        constant = [
            at
            for at, one in zip(columns, demands, strict=False)
            if len(one) > 2 and 0 < one.min() == one.max() < np.inf
        ]
        self._roles |= dict.fromkeys(constant, Role.OTHER)
        columns = [at for at in columns if at not in constant]
        demands = [self._without_padding(self._demands(at)) for at in columns]
        self._require_one_kind(columns, demands)
        self._leave_out_all_but([*columns, *also_used])
        self.demand_columns = list(columns)
        padded = [np.pad(one, (0, len(levels) - len(one)), constant_values=np.nan) for one in demands]
        return [Runs(table.heading(at), levels, one) for at, one in zip(columns, padded, strict=False)]

    def _without_padding(self, demands: Floats) -> Floats:
        """No demand falls to zero as the intensity rises: an array of one size was filled up with zeros."""
        end = int(np.flatnonzero(demands > 0).max(initial=-1)) + 1
        if end == 0 or not (demands[end:] == 0).any():
            return demands
        self._say("zeros at the end of a record's demands are taken as the end of its curve.")
        return np.where(np.arange(len(demands)) < end, demands, np.nan)

    def _require_one_kind(self, columns: Sequence[int], demands: Sequence[Floats]) -> None:
        table = self._table
        kinds = kinds_of_demand([table.names[at - 1] for at in columns])
        units = list(dict.fromkeys(unit for at in columns if (unit := _known_unit(table, at))))
        if len(kinds) > 1 or len(units) > 1:
            cause = f"{table.file} has demands of several kinds: {', '.join(kinds if len(kinds) > 1 else units)}."
            raise InputError(cause, "Give the word that the wanted headings share, as in demand: drift.")
        if columns and (odd := odd_headings([table.names[at - 1] for at in columns])):
            self._say(
                f"these columns are taken as records, though they are not named like the others: {', '.join(odd)}."
            )
        if (outlier := outlier_among(demands)) is None:
            return
        finding = f"'{table.heading(columns[outlier])}' differs more than tenfold from the other columns of demands"
        if self._choices.layout is None:
            remedy = "Remove it, or name the `intensity`. If it is a record, write layout: wide."
            raise InputError(f"{table.file}: {finding}, so it may be no record.", remedy)
        self._say(f"{finding}, but is taken as a record.")

    def _along_rows(self) -> list[Runs]:
        table = self._table
        found = {at: level_in(table.names[at - 1]) for at in self._with_role(Role.DEMAND, Role.INTENSITY)}
        levels = {at: level for at, level in found.items() if level is not None}
        if not levels:
            raise InputError(f"{table.file} has no intensities among its headings.", _SAY_LAYOUT)
        self.intensity_column = next(iter(levels))
        self._leave_out_all_but([*levels, *self._with_role(Role.RECORD, Role.TEXT, Role.COUNTER)])
        demands = [self._without_padding(row) for row in np.transpose([self._demands(at) for at in levels])]
        return [
            Runs(place, np.array(list(levels.values())), row) for place, row in zip(table.places, demands, strict=True)
        ]

    def _paired(self) -> list[Runs]:
        table, columns = self._table, self._with_role(Role.DEMAND, Role.INTENSITY)
        if len(columns) % 2 or not columns:
            raise InputError(f"{table.file} has {len(columns)} columns of numbers, which are no pairs.", _SAY_LAYOUT)
        pairs = list(zip(columns[::2], columns[1::2], strict=True))
        if self._demand_comes_first(pairs):
            pairs = [(second, first) for first, second in pairs]
        self.intensity_column, self.demand_columns = pairs[0][0], [demand for _, demand in pairs]
        for at in [
            at for at, _ in pairs if len({_known_unit(table, at), _known_unit(table, pairs[0][0])} - {None}) > 1
        ]:
            cause = f"{table.file} has intensities in different units: {self._headings([pairs[0][0], at])}."
            raise InputError(cause, "Give them one unit.")
        self._leave_out_all_but(columns)
        runs = []
        for intensity, demand in pairs:
            levels, demands = table.numbers(intensity, gaps=True), self._demands(demand)
            for row in np.flatnonzero(np.isnan(levels) & np.isfinite(demands)).tolist():
                raise table.refuse(row, f"'{table.heading(demand)}' has a demand with no intensity.", "Give it one.")
            # Arrays of one size are filled up with zeros.
            is_run = ~np.isnan(levels) & (levels != 0)
            runs.append(Runs(table.heading(demand), levels[is_run], demands[is_run]))
        return runs

    def _demand_comes_first(self, pairs: Sequence[tuple[int, int]]) -> bool:
        first, second = pairs[0]
        if self._choices.intensity is not None:
            return any(self._column(self._choices.intensity) == pair[1] for pair in pairs)
        if Role.INTENSITY in (self._roles[first], self._roles[second]):
            return self._roles[first] is not Role.INTENSITY
        by_heading = [names_a_demand(self._table.names[at - 1]) for at in (first, second)]
        if any(by_heading):
            return by_heading[0]
        is_second = len(pairs) > 1 and _all_agree([self._demands(at) for _, at in pairs])
        self._say(f"it is read in pairs, with the intensity {'second' if is_second else 'first'} in each.")
        return is_second

    def _long(self) -> list[Runs]:
        table, levels = self._table, self._table.numbers(self.intensity_column)
        names, name_columns = self._record_names(levels)
        demand = self._column_of_demands(name_columns)
        demands, flags = self._demands(demand), self._with_role(Role.COLLAPSE, Role.CONVERGENCE)
        for at in sorted(flags, key=lambda at: self._roles[at] is Role.COLLAPSE):
            if self._roles[at] is Role.COLLAPSE:
                is_status = table.heading(at).lower() in ("status", "estado")
                marked, value = list(map(is_collapse if is_status else is_true, table.texts(at))), np.inf
            else:
                marked, value = [bool(cell) and not is_true(cell) for cell in table.texts(at)], np.nan
            demands[np.array(marked)] = value
            if any(marked):
                meaning = "collapsed" if np.isinf(value) else "having no demand"
                self._say(f"by '{table.heading(at)}', {sum(marked)} runs are taken as {meaning}.")
        self.demand_columns = [demand]
        self._leave_out_all_but([self.intensity_column, demand, *name_columns, *flags])
        rows_of: dict[str, list[int]] = {}
        for row, name in enumerate(names):
            rows_of.setdefault(name, []).append(row)
        unused = [at for at in self._roles if at not in (self.intensity_column, demand, *name_columns, *flags)]
        if (column := splitting_column(table, unused, list(rows_of.values()), levels)) is not None:
            cause = f"{table.file}: '{table.heading(column)}' parts each record's rows into several curves."
            raise InputError(cause, "Choose one of its values with `where`.")
        if statistics := [name for name in rows_of if is_statistic(name)]:
            self._say(f"these rows are left out, as {Role.SUMMARY.value}: {', '.join(statistics)}.")
        return [Runs(name, levels[rows], demands[rows]) for name, rows in rows_of.items() if name not in statistics]

    def _record_names(self, levels: Floats) -> tuple[list[str], list[int]]:
        """Each row's record, and the column that says so."""
        table = self._table
        columns = self._with_role(Role.RECORD) or ([1] if self._has_unheaded_names() else self._with_role(Role.TEXT))
        if self._choices.record is not None:
            columns = [self._column(self._choices.record)]
        if not columns:
            self._say("no column names the records, so a new one is taken to start wherever the intensity falls.")
            return [f"record {number}" for number in np.cumsum(np.diff(levels, prepend=np.inf) <= 0)], []
        # An earthquake has several records, and a row's own id names none.
        counts = {at: len(set(table.texts(at))) for at in columns}
        column = max(columns, key=lambda at: counts[at] if counts[at] < len(levels) else 0)
        names = table.texts(column)
        for row in range(1, len(names)):
            # A spreadsheet's merged cell holds the name in its first row alone.
            names[row] = names[row] or names[row - 1]
        return names, [column]

    def _column_of_demands(self, name_columns: Sequence[int]) -> int:
        table = self._table
        if self._choices.demand is not None:
            return self._column(self._choices.demand)
        columns = [at for at in self._with_role(Role.DEMAND) if at not in (self.intensity_column, *name_columns)]
        named = [at for at in columns if names_a_demand(table.heading(at))]
        if len(columns) == 1 or len(named) == 1:
            return (named or columns)[0]
        cause = f"{table.file} has a row for each run, and {len(columns)} columns that may be the demand"
        raise InputError(f"{cause}: {self._headings(columns)}." if columns else f"{cause}.", "Name it under `demand`.")


def _known_unit(table: Sheet, column: int) -> str | None:
    """Brackets in a heading may also hold the name of a station."""
    unit = table.unit(column)
    return unit if unit and _IS_UNIT.fullmatch(unit) else None


def _all_agree(columns: Sequence[Floats]) -> bool:
    """Wherever both have a number."""
    longest = max(columns, key=lambda column: np.count_nonzero(column > 0))
    return all((column > 0).any() and (column[column > 0] == longest[column > 0]).all() for column in columns)


def _is_even(values: Floats) -> bool:
    return bool(np.allclose(np.diff(values), values[1] - values[0], rtol=1e-3))
