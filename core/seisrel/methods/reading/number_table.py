"""A table as its numbers alone, in rows of any length."""

import math
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.interfaces.arrays import Floats, Integers
from seisrel.interfaces.errors import InputError
from seisrel.methods.reading.cells import is_gap, is_text, why_no_number
from seisrel.methods.reading.table import Table, read_table
from seisrel.methods.reading.totals import is_row_of_sums, is_total_label, labelled_totals, totals_left_out

# The first rows may hold a count, and the last may be short. They are read apart from the even rows between them.
_UNEVEN_ROWS = 2
_LONG = 5000
# In fixed-width output, a minus sign may touch the number before it.
_TOUCHING = re.compile(r"-(?<=\d-)(?=\d*\.)")


@dataclass(frozen=True, eq=False)
class NumberTable:
    """`values` holds the rows one after another; `widths` and `lines` give each row's length and line number.

    `titles` are the lines above the numbers, and `names` the last of them that has a cell for each column.
    `warnings` say what was left out or assumed.
    """

    titles: Sequence[str]
    names: Sequence[str]
    values: Floats
    widths: Integers
    lines: Integers
    warnings: tuple[str, ...]

    def columns(self) -> Floats:
        """The table with a row for each of its columns; refuses a ragged one."""
        usual = int(np.bincount(self.widths).argmax())
        if len(odd := np.flatnonzero(self.widths != usual)):
            count = self.widths[odd[0]]
            raise InputError(
                f"line {self.lines[odd[0]]} has {count} value{'' if count == 1 else 's'}, but most lines have {usual}.",
                "Complete that line, or remove it." if count < usual else "Check its delimiters and decimal marks.",
            )
        return self.values.reshape(-1, usual).T


def read_numbers(lines: Sequence[str], first_line: int = 1) -> NumberTable:
    """The numbers of a table. Titles, comments, columns of text, notes and totals are passed over; a gap is refused."""
    table = read_table(lines, first_line)
    return _without_row_of_sums(_read_at_once(table) or _read_by_cells(table))


def _row(cells: Sequence[str], line: int, table: Table) -> list[float]:
    values = []
    for cell in cells:
        value = table.dialect.notation.number(cell)
        if value is None or not math.isfinite(value):
            found, remedy = why_no_number(cell, table.dialect.notation)
            raise InputError(f"line {line} has {found}.", remedy)
        values.append(value)
    return values


def _read_at_once(table: Table) -> NumberTable | None:
    """A long table of plain numbers, several times faster than cell by cell. Any other gives None."""
    textual, ends = table.usual.textual, [*range(_UNEVEN_ROWS), *range(-_UNEVEN_ROWS, 0)]
    # Only in a short table is it worth looking at every name, to see whether it is that of a total.
    if len(table.rows) < (_LONG if textual else 10 * _UNEVEN_ROWS) or table.dialect.notation.grouped:
        return None
    rows = [table.dialect.cells(table.rows[at]) for at in ends]
    if any(is_total_label(cell) for cells in rows for cell in cells):
        return None
    try:
        even = _even_rows(table.rows[_UNEVEN_ROWS:-_UNEVEN_ROWS], table)
        uneven = [
            _row([cell for column, cell in enumerate(cells) if column not in textual], table.line_numbers[at], table)
            for at, cells in zip(ends, rows, strict=True)
        ]
    except (ValueError, InputError):
        return None
    if len(even) != len(table.rows) - len(ends) or not np.isfinite(even).all():
        return None
    column_count = even.shape[1] + len(textual)
    if any(table.names[column_count:]):
        return None
    widths = np.full(len(table.rows), even.shape[1])
    widths[ends] = [len(row) for row in uneven]
    values = np.concatenate([*uneven[:_UNEVEN_ROWS], even.ravel(), *uneven[_UNEVEN_ROWS:]])
    names = _names_of([at for at in range(column_count) if at not in textual], table)
    warnings = (*table.warnings, *_on_text_columns(textual, table))
    return NumberTable(table.titles, names, values, widths, np.array(table.line_numbers), warnings)


def _even_rows(rows: Sequence[str], table: Table) -> Floats:
    """Raises ValueError unless every row has the same cells, with plain numbers wherever most rows have them."""
    delimiter, usual = table.dialect.delimiter, table.usual
    if delimiter is not None and rows[0].rstrip(" ").endswith(delimiter):
        rows = [row.rstrip(delimiter + " ") for row in rows]
    text = original = "\n".join(rows)
    if table.dialect.notation.decimal_comma:
        if delimiter == "," or "." in text:
            raise ValueError("there are two decimal marks")
        text = text.replace(",", ".")
    if not usual.textual and "D" in rows[0]:
        text = text.replace("D", "E")
    if delimiter is None and not usual.textual and _TOUCHING.search(text):
        text = _TOUCHING.sub(" -", text)
    columns = sorted(usual.numeric) if usual.textual else None
    if columns and (delimiter is None or text.count(delimiter) != (usual.width - 1) * len(rows)):
        raise ValueError("the rows differ in length")
    lines = rows if text is original else text.split("\n")
    return np.loadtxt(lines, delimiter=delimiter, comments=None, ndmin=2, quotechar='"', usecols=columns)


def _on_text_columns(textual: Collection[int], table: Table) -> list[str]:
    warnings = []
    for at in sorted(textual):
        has_heading = at < len(table.names) and table.names[at] != ""
        name = f"'{table.names[at]}'" if has_heading else str(at + 1)
        warnings.append(f"column {name} is left out: it holds text.")
    return warnings


def _read_by_cells(table: Table) -> NumberTable:
    rows, lines, warnings = [table.dialect.cells(row) for row in table.rows], table.line_numbers, list(table.warnings)
    if totals := set(labelled_totals(rows)):
        warnings.append(totals_left_out([f"line {lines[at]}" for at in sorted(totals)]))
        rows = [row for at, row in enumerate(rows) if at not in totals]
        lines = [line for at, line in enumerate(lines) if at not in totals]
    textual, empty = _columns_without_numbers(rows, table)
    warnings += _on_text_columns(textual, table)
    longest_row = max(map(len, rows), default=0)
    unfilled = [name for at, name in enumerate(table.names) if name and (at in empty or at >= longest_row)]
    warnings += [f"column '{name}' is left out: it has no values." for name in unfilled]
    values: list[float] = []
    widths = []
    for cells, line in zip(rows, lines, strict=True):
        kept = [cell for at, cell in enumerate(cells) if at not in textual and at not in empty]
        values += _row(kept or cells[:1], line, table)
        widths.append(len(kept))
    names = _names_of([at for at in range(table.usual.width) if at not in textual and at not in empty], table)
    return NumberTable(table.titles, names, np.array(values), np.array(widths), np.array(lines), tuple(warnings))


def _columns_without_numbers(rows: Sequence[Sequence[str]], table: Table) -> tuple[set[int], set[int]]:
    """The positions of the columns of text, and of the empty ones."""
    if table.dialect.delimiter is None:
        return set(table.usual.textual), set()
    others = Counter[tuple[int, bool]]()
    for cells in rows:
        others.update(
            (at, is_text(cell)) for at, cell in enumerate(cells) if at not in table.usual.numeric and not is_gap(cell)
        )
    unused = set(range(max(map(len, rows)))) - table.usual.numeric
    textual = {at for at in unused if others[at, True] > others[at, False]}
    return textual, {at for at in unused if not others[at, True] and not others[at, False]}


def _names_of(columns: Sequence[int], table: Table) -> list[str]:
    return [table.names[at] if at < len(table.names) else "" for at in columns] if table.names else []


def _without_row_of_sums(table: NumberTable) -> NumberTable:
    width = int(table.widths[-1])
    if (table.widths != width).any():
        return table
    rows = table.values.reshape(-1, width)
    if not is_row_of_sums(rows[-1].tolist(), lambda column: rows[:-1, column]):
        return table
    warnings = (*table.warnings, totals_left_out([f"line {table.lines[-1]}"]))
    return replace(table, values=rows[:-1].ravel(), widths=table.widths[:-1], lines=table.lines[:-1], warnings=warnings)
