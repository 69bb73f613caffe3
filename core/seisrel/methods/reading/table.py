"""Tables of numbers in text files, as people, programs and spreadsheets write them."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seisrel.interfaces.arrays import Floats, Integers
from seisrel.interfaces.errors import InputError

_COMMENT = ("#", "%", "//", "!")
NUMERIC_LINE = re.compile(r"""[\s"',;|]*[-+]?[.,]?\d(?:[-+\d.,;|\s"'eEdD])*""")
_NOT_A_VALUE = re.compile(r"[-+]?(nan|inf(inity)?)|n/?a|null|#[A-Z/0]+[!?]?|\*{2,}", re.IGNORECASE)
_DECIMAL = r"(?:\d+\.\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_TOUCHING = re.compile(rf"[-+]?{_DECIMAL}(?:[-+]{_DECIMAL})+")


@dataclass(frozen=True, eq=False)
class NumberTable:
    """`values` holds the rows one after another; `widths` and `lines` give each row's length and line number.

    `titles` are the lines above the numbers, and `names` the last of them that has a cell for each column.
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
                "Complete that line, or remove it.",
            )
        return self.values.reshape(-1, usual).T


@dataclass(frozen=True)
class Dialect:
    """`delimiter` is None for white space."""

    delimiter: str | None
    decimal_comma: bool

    def cells(self, line: str) -> list[str]:
        if '"' in line and len(line) < csv.field_size_limit():
            line = line.strip() if self.delimiter is None else line
            cells = next(csv.reader([line], delimiter=self.delimiter or " ", skipinitialspace=True), [])
        else:
            cells = line.split(self.delimiter)
        return [cell.strip().strip("'") for cell in cells]

    def numbers(self, line: str) -> list[float]:
        """Raises ValueError with the offending cell."""
        line = line.replace(",", ".") if self.decimal_comma and self.delimiter != "," else line
        try:
            if "_" not in line:
                return list(map(float, line.split(self.delimiter)))
        except ValueError:
            pass
        cells = self.cells(line)
        while cells and not cells[-1]:
            cells.pop()
        return [number for cell in cells for number in self._cell_numbers(cell)]

    def _cell_numbers(self, cell: str) -> list[float]:
        text = cell.replace(",", ".") if self.decimal_comma else cell
        if _NOT_A_VALUE.fullmatch(text):
            return [np.nan]
        # Fixed-width output lets a minus sign touch the number before it.
        pieces = re.findall(rf"[-+]?{_DECIMAL}", text) if _TOUCHING.fullmatch(text) else [text]
        try:
            return [float(piece.lower().replace("d", "e").replace("_", "?")) for piece in pieces]
        except ValueError:
            raise ValueError(cell) from None


def dialect_of(lines: Sequence[str]) -> Dialect:
    numeric = [
        line.strip(" ") for line in (*lines[:400], *lines[400 :: len(lines) // 400 + 1]) if NUMERIC_LINE.fullmatch(line)
    ]

    def mostly(test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(line)) for line in numeric) > len(numeric)

    def somewhere(pattern: str) -> bool:
        return any(re.search(pattern, line) for line in numeric)

    comma_for_point = somewhere(r"\d,\d") and not somewhere(r"\.")
    for mark in ";|":
        if mostly(re.compile(re.escape(mark)).search):
            return Dialect(mark, comma_for_point)
    if somewhere(r'"[-+]?\d+,\d[^",]*"') and mostly(re.compile(r'",|,"').search):
        return Dialect(",", comma_for_point)
    spaced = mostly(re.compile(r"""[\d."]\s+[-+\d."]""").search)
    if spaced or not mostly(re.compile(",").search):
        tabs_only = mostly(re.compile("\t").search) and not somewhere(r"\d +[-+\d.]|\t\t+\S")
        return Dialect("\t" if tabs_only else None, comma_for_point)
    # One column with decimal commas, or columns of whole numbers: 0,07 and -0,3 can only be decimals.
    single = comma_for_point and not somewhere(r",.*,|,\s|,[-+]") and somewhere(r",0\d|-0,|,\d+[eE]")
    return Dialect(None, True) if single else Dialect(",", False)


def read_numbers(lines: Sequence[str], first_line: int = 1) -> NumberTable:
    """Read the numbers under any titles. Blank rows and comments are passed over; nothing else is guessed."""
    lines = _without_text_columns(list(lines))
    dialect = dialect_of(lines)
    lines = _without_empty_first_columns(lines, dialect.delimiter)
    titles: list[str] = []
    values: list[float] = []
    widths: list[int] = []
    row_lines: list[int] = []
    interruption: tuple[int, str] | None = None
    for number, line in enumerate(lines, first_line):
        stripped = line.strip(' \t,;|"')
        if not stripped or (stripped.startswith(_COMMENT) and not _NOT_A_VALUE.match(stripped)):
            titles += [line] if stripped and not widths else []
            continue
        try:
            row = dialect.numbers(line)
        except (ValueError, csv.Error) as error:
            if not widths and not _is_damaged_row(stripped):
                titles.append(line)
            elif re.match(r"[-+.]{0,2}\d", stripped):
                raise _not_a_number(number, str(error)) from None
            else:
                interruption = interruption or (number, str(error))
            continue
        if interruption:
            raise _not_a_number(*interruption)
        values += row
        widths.append(len(row))
        row_lines.append(number)
    if not widths:
        raise InputError("there are no rows of numbers.", "Check that it is the right file.")
    if titles and _is_nearly_a_row(titles[-1], dialect, widths[0]):
        raise _not_a_number(first_line + lines.index(titles[-1]), titles[-1].strip())
    table = np.array(values)
    if not np.isfinite(table).all():
        row_index = int(np.searchsorted(np.cumsum(widths), np.flatnonzero(~np.isfinite(table))[0], side="right"))
        bad = row_lines[row_index]
        raise InputError(
            f"line {bad} has a missing or infinite value: '{lines[bad - first_line].strip()[:60]}'.", "Mend the file."
        )
    warnings = (f"the text from line {interruption[0]} on is not read.",) if interruption else ()
    return NumberTable(
        titles, _names(titles, dialect, widths[0]), table, np.array(widths), np.array(row_lines), warnings
    )


def _is_damaged_row(text: str) -> bool:
    """A title may begin with a year, but hardly with a zero or a decimal and no word after it."""
    return bool(re.match(r"[-+]?(0|\d*[.,]\d+)([\s,;|]|$|[eE][-+]?\d)", text)) and not re.search(r"[^\W\d]{4}", text)


def _is_nearly_a_row(title: str, dialect: Dialect, width: int) -> bool:
    """A first row with one spoilt cell must not pass for a title, and be lost."""
    cells = dialect.cells(title)
    decimals = [bool(re.fullmatch(r"0|[-+]?\d*[.,]\d+([eE][-+]?\d+)?", cell)) for cell in cells]
    if title.lstrip().startswith(_COMMENT) or len(cells) != width or width < 2:
        return False
    return decimals.count(False) == 1 and bool(re.search(r"\d[.,]\d|\b0\b", cells[decimals.index(False)]))


def _without_text_columns(lines: list[str]) -> list[str]:
    """A column of names, dates or notes is passed over, with its heading."""
    last = [line for line in lines[-200:] if line.strip(' \t,;|"')]
    last = last[len(last) // 2 :]
    if not last or any(map(NUMERIC_LINE.fullmatch, last)):
        return lines
    for delimiter in ";\t|,":
        dialect = Dialect(delimiter, False)
        rows = [dialect.cells(line) for line in last]
        numeric = [[bool(NUMERIC_LINE.fullmatch(cell)) for cell in column] for column in zip(*rows, strict=False)]
        kept = [index for index, column in enumerate(numeric) if any(column)]
        if len(set(map(len, rows))) == 1 and 0 < len(kept) < len(numeric):
            split = [dialect.cells(line) for line in lines]
            return [
                delimiter.join(f'"{cells[index]}"' if delimiter in cells[index] else cells[index] for index in kept)
                if len(cells) == len(numeric)
                else line
                for line, cells in zip(lines, split, strict=True)
            ]
    return lines


def _not_a_number(line: int, cell: str) -> InputError:
    if not cell:
        return InputError(f"line {line} has an empty cell.", "Fill it in.")
    return InputError(
        f"line {line} has '{cell[:40]}' where a number should be.",
        "Mend the file; use one decimal mark, and no thousands separator.",
    )


def _without_empty_first_columns(lines: list[str], delimiter: str | None) -> list[str]:
    """A table that starts in a spreadsheet's column B is saved with a delimiter before every row."""
    while delimiter and (numeric := [line for line in lines[:2000] if NUMERIC_LINE.fullmatch(line)]):
        if not all(line.startswith(delimiter) for line in numeric):
            break
        lines = [line.removeprefix(delimiter) for line in lines]
    return lines


def _names(titles: Sequence[str], dialect: Dialect, width: int) -> list[str]:
    """The heading of each column; a row of units under the names is joined to them."""
    rows = []
    for title in titles[-2:]:
        text = title.strip().lstrip("#%/! ")
        if dialect.delimiter is None:
            cells = re.split(r"\s*\t\s*|\s{2,}", text)
            cells = cells if len(cells) == width else re.split(r"\s+(?![\s(\[])", text)
        else:
            cells = dialect.cells(text)
        cells = [cell.strip('"') for cell in (cells if width > 1 else [text])]
        rows.append(cells[:width] if len(cells) >= width and not any(cells[width:]) else [])
    if (
        len(rows) == 2
        and all(rows)
        and all(
            re.fullmatch(r"[(\[].*[)\]]|s|sec|ms|g|gal|[cm]?m|kN|%|-|.*/s.*|", cell, re.IGNORECASE) for cell in rows[1]
        )
    ):
        return [
            f"{name} ({unit.strip('()[]')})" if unit.strip("-") and not name.endswith((")", "]")) else name
            for name, unit in zip(*rows, strict=True)
        ]
    return rows[-1] if rows else []
