"""A table of incremental dynamic analyses while it is read: the role of each column, and what has been said of it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from seisrel.api import Floats, Sheet
from seisrel_plugins.analyses.fragility._ida_columns import (
    Role,
    is_collapse,
    role_of,
    spanned_by_statistics,
)

Layout = Literal["wide", "paired", "long", "rows"]
_IS_UNIT = re.compile(r"%|[cm]?m|in|ft|g|gal|rad|k?N|.*/s.*")
SAY_LAYOUT = "Say how to read it, with `layout` (wide, paired, long or rows) and `intensity`."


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
    """Once it is read, `intensity_column` is the one whose heading may state the unit, and `warnings` are whole."""

    def __init__(self, table: Sheet, choices: Choices) -> None:
        self.warnings = list(table.warnings)
        self.intensity_column = 1
        self.demand_columns: list[int] = []
        self.table, self.choices = table, choices
        self.roles = {at: role_of(table, at) for at in range(1, len(table.names) + 1)}
        self.roles |= dict.fromkeys(spanned_by_statistics(table), Role.SUMMARY)
        self._take_shared_word()
        for written, role in ((choices.record, Role.RECORD), (self.choices.demand, Role.DEMAND)):
            if written is not None:
                self.roles[self.column(written)] = role

    def _take_shared_word(self) -> None:
        """If `demand` is part of several headings and the whole of none, it chooses the columns of a wide table."""
        word = (self.choices.demand or "").casefold()
        headings = {at: self.table.heading(at).casefold() for at in self.with_role(Role.DEMAND)}
        is_whole = any(heading.partition("(")[0].strip() == word for heading in headings.values())
        if word and not word.isdecimal() and not is_whole and sum(word in one for one in headings.values()) > 1:
            self.roles |= {at: Role.OTHER for at, heading in headings.items() if word not in heading}
            self.choices = replace(self.choices, demand=None)

    def column(self, written: str) -> int:
        """From 1. A number is a position, since headings that are numbers count the records."""
        if written.isdecimal() and 1 <= int(written) <= len(self.table.names):
            return int(written)
        return self.table.index(written) + 1

    def with_role(self, *roles: Role) -> list[int]:
        return [at for at, role in self.roles.items() if role in roles]

    def say(self, sentence: str) -> None:
        if (warning := f"{self.table.file}: {sentence}") not in self.warnings:
            self.warnings.append(warning)

    def headings(self, columns: Sequence[int]) -> str:
        return ", ".join(map(self.table.heading, columns[:12])) + (", and more" if len(columns) > 12 else "")

    def demands(self, column: int) -> Floats:
        cells = [["inf" if is_collapse(cell) else cell] for cell in self.table.texts(column)]
        one = replace(self.table, names=[self.table.heading(column)], rows=cells)
        demands = one.numbers(1, gaps=True, infinite=True)
        for row in np.flatnonzero(demands < 0).tolist():
            raise one.refuse(row, f"the demand under '{one.heading(1)}' is negative.", "Give its magnitude.")
        return demands

    def leave_out_all_but(self, used: Sequence[int]) -> None:
        unused = [at for at, role in self.roles.items() if at not in used and role is not Role.EMPTY]
        for role in dict.fromkeys(self.roles[at] for at in unused):
            columns = [at for at in unused if self.roles[at] is role]
            why = "" if role in (Role.DEMAND, Role.INTENSITY) else f", as {role.value}"
            self.say(f"these columns are left out{why}: {self.headings(columns)}.")

    def has_unheaded_names(self) -> bool:
        """A first column of names or of repeated whole numbers."""
        cells = self.table.texts(1)
        if self.roles[1] not in (Role.TEXT, Role.DEMAND) or (self.table.names[0] and self.roles[1] is Role.DEMAND):
            return False
        is_label = self.roles[1] is Role.TEXT or all(map(str.isdecimal, cells))
        return is_label and 1 < len(set(cells)) <= len(cells) / 2 and len(self.with_role(Role.DEMAND)) <= 4


def known_unit(table: Sheet, column: int) -> str | None:
    """Brackets in a heading may also hold the name of a station."""
    unit = table.unit(column)
    return unit if unit and _IS_UNIT.fullmatch(unit) else None
