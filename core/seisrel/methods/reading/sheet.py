"""Tables whose series are found by name: they may hold text and gaps, and run down the columns or along the rows."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import multimode

import numpy as np

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError, suggest
from seisrel.methods.reading.table import Dialect, dialect_of
from seisrel.methods.reading.text import read_lines

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?")
_GAP = re.compile(r"|-|nan|n/?a|#n/a|null", re.IGNORECASE)
_UNIT = re.compile(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]$|_(g|m|cm|mm|in|kN|N|tf|kip|cm_s2|m_s2)$")


def _plain(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()


def _stated_unit(name: str) -> str | None:
    match = _UNIT.search(name)
    return match and (match[1] or match[2].replace("_s2", "/s^2"))


@dataclass(frozen=True)
class Sheet:
    """`rows` of equal length under their `names`, which may be empty. `places` says where in the file each row is."""

    file: str
    names: Sequence[str]
    rows: Sequence[Sequence[str]]
    places: Sequence[str]
    decimal_comma: bool = False
    titles: Sequence[str] = ()

    def refuse(self, row: int, cause: str, remedy: str) -> InputError:
        return InputError(f"{self.file}, {self.places[row]}: {cause}", remedy)

    def index(self, column: str) -> int:
        """By its name, with or without its unit, or by its position from 1."""
        for form in (str.strip, _plain, lambda name: _plain(_UNIT.sub("", name.strip()))):
            found = [at for at, name in enumerate(self.names) if name and form(name) == form(column)]
            if len(found) > 1:
                raise InputError(
                    f"{self.file} has {len(found)} series named '{column}'.", "Choose one by its position."
                )
            if found:
                return found[0]
        if column.isdecimal() and 1 <= int(column) <= len(self.names):
            return int(column) - 1
        choices = [name or str(at) for at, name in enumerate(self.names[:40], 1)]
        raise InputError(f"{self.file} has no column '{column}'.", suggest(column, choices))

    def unit(self, column: str) -> str | None:
        """As its name states it: `Vb [kN]`, `Sa (g)` or `roof_m`."""
        return _stated_unit(self.names[self.index(column)])

    def heading(self, column: str) -> str:
        at = self.index(column)
        return self.names[at] or f"column {at + 1}"

    def texts(self, column: str) -> list[str]:
        at = self.index(column)
        return [row[at] for row in self.rows]

    def number(self, cell: str) -> float | None:
        text = cell.replace(",", ".") if self.decimal_comma else cell
        return float(text.lower().replace("d", "e")) if _NUMBER.fullmatch(text) else None

    def numbers(self, column: str, *, gaps: bool = False) -> Floats:
        """With `gaps`, an empty cell is NaN; otherwise it is refused, like any text."""
        values = []
        for row, cell in enumerate(self.texts(column)):
            value = self.number(cell)
            if (value is None and not (gaps and _GAP.fullmatch(cell))) or value in (np.inf, -np.inf):
                found = f"'{cell[:40]}'" if cell else "nothing"
                remedy = "Write a plain number, with no unit or thousands separator; or remove that row."
                raise self.refuse(row, f"'{self.heading(column)}' has {found} where a number should be.", remedy)
            values.append(np.nan if value is None else value)
        return np.array(values)

    def where(self, wanted: Mapping[str, str]) -> "Sheet":
        """The rows that have these values in these columns."""
        kept = range(len(self.rows))
        for column, value in wanted.items():
            cells, number = self.texts(column), Sheet("", (), (), ()).number(value)
            left = [
                r
                for r in kept
                if _plain(cells[r]) == _plain(value) or (number is not None and self.number(cells[r]) == number)
            ]
            if not left:
                choices = list(dict.fromkeys(cells[row] for row in kept))[:20]
                raise InputError(f"No row of {self.file} has '{value}' under '{column}'.", suggest(value, choices))
            kept = left  # type: ignore[assignment]
        return replace(self, rows=[self.rows[row] for row in kept], places=[self.places[row] for row in kept])


def _dialect(lines: Sequence[str]) -> Dialect:
    """That of the purely numeric lines if they prevail; otherwise the delimiter that most lines share."""
    sample = [line for line in lines[:300] if line.strip(" \t,;|") and not line.lstrip().startswith("#")]
    if 2 * sum(not re.search(r"[^\W\deEdD]", line) for line in sample) > len(sample) and not any(
        "\t\t" in line for line in sample
    ):
        return dialect_of(lines)
    for delimiter in "\t;|,":
        if 2 * sum(len(Dialect(delimiter, False).cells(line)) > 1 for line in sample) > len(sample):
            break
    else:
        delimiter = ""
    cells = [cell for line in sample for cell in Dialect(delimiter or None, False).cells(line)]
    commas, points = (
        any(re.fullmatch(rf"[-+]?\d*{mark}\d+([eE][-+]?\d+)?", cell) for cell in cells) for mark in (",", r"\.")
    )
    return Dialect(delimiter or None, commas and not points)


def read_sheet(
    path: Path, *, sheet: str | None = None, along_rows: bool = False, ragged: bool = False, heading: str | None = None
) -> Sheet:
    """Text, CSV or xlsx. Titles, comments, blank rows and empty leading columns are passed over.

    With `along_rows` each row of the file is a series, named by its first cell if that is text. With `ragged`, columns
    may end early. With a `heading`, the table starts at the line that has this name, and any row may have gaps.
    """
    lines = read_lines(path, sheet)
    if lines and re.fullmatch(r'"?sep=.\s*"?', lines[0]):
        lines[0] = ""
    dialect = _dialect(lines)
    try:
        split = {number: dialect.cells(line) for number, line in enumerate(lines, 1) if line.strip(' \t,;|"')}
    except csv.Error as error:
        raise InputError(f"{path.name} cannot be read as a table: {error}.", "Check its quotes.") from None
    blank = Sheet(path.name, (), (), (), dialect.decimal_comma)
    margin = min(
        (next((at for at, cell in enumerate(row) if cell), 0) for row in split.values() if sum(map(bool, row)) > 1),
        default=0,
    )
    split = {n: row[margin:] if not any(row[:margin]) else row for n, row in split.items()}
    for row in split.values():
        while row and not row[-1]:
            row.pop()
    numeric = {
        n: sum(blank.number(cell) is not None for cell in row)
        for n, row in split.items()
        if not lines[n - 1].lstrip().startswith("#")
    }
    if not any(numeric.values()):
        raise InputError(f"{path.name} has no rows of numbers.", "Check that it is the right file.")
    if along_rows:
        return _along_rows(blank, [split[n] for n, count in numeric.items() if count])

    if heading is not None:
        return _under_heading(blank, lines, split, numeric, heading)

    width = max(Counter(len(split[n]) for n, count in numeric.items() if count).most_common(1)[0][0], 1)
    usual = max(multimode(count for count in numeric.values() if count))
    if ragged:
        width, usual = max(len(split[n]) for n, count in numeric.items() if count), max(numeric.values())
    # A heading may hold numbers, such as levels, but has fewer than the rows under it.
    start = next(
        n for n, count in numeric.items() if count >= usual or _is_spoilt_row(blank, split[n], width, count, usual)
    )
    body = [n for n in numeric if n >= start]
    while not numeric[body[-1]]:
        body.pop()  # notes under the table
    above = [row for n, row in split.items() if n < start]
    names = _names(above, width)
    body = [n for n in body if split[n] != names]
    longest = max(len(names), *(len(split[n]) for n in body))
    for n in body:
        if len(split[n]) > len(names) > 0 and len(split[n]) > width:
            raise InputError(
                f"{path.name}, line {n}: there are more cells than headings.", "Check its delimiters and decimal marks."
            )
    return _filled(blank, names, {n: split[n] for n in body}, longest, [lines[n - 1] for n in split if n < start])


def _filled(blank: Sheet, names: Sequence[str], rows: Mapping[int, list[str]], width: int, titles: list[str]) -> Sheet:
    """`rows` has the cells by the number of their line. They and the names are padded to `width`."""
    return replace(
        blank,
        names=[*names, *[""] * (width - len(names))],
        rows=[[*cells, *[""] * (width - len(cells))] for cells in rows.values()],
        places=[f"line {n}" for n in rows],
        titles=titles,
    )


def _under_heading(
    blank: Sheet, lines: Sequence[str], split: Mapping[int, list[str]], numeric: Mapping[int, int], heading: str
) -> Sheet:
    """`split` has the cells of each line, and `numeric` how many are numbers in each line that is not a comment."""
    found = (n for n, row in split.items() if len(row) > 1 and heading in (_plain(c.lstrip("#% ")) for c in row))
    top = next(found, None)
    if top is None:
        raise InputError(f"{blank.file} has no column '{heading}'.", "Start the table with a line of headings.")
    names = [split[top][0].lstrip("#% "), *split[top][1:]]
    body = [n for n in numeric if n > top and split[n] != split[top]]
    if body and not numeric[body[0]]:
        units = [*split[body.pop(0)], *[""] * len(names)]
        names = [f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in zip(names, units, strict=False)]
    while body and not numeric[body[-1]] and sum(map(bool, split[body[-1]])) == 1:
        body.pop()  # notes under the table
    width = max([len(names), *(len(split[n]) for n in body)])
    return _filled(blank, names, {n: split[n] for n in body}, width, [lines[n - 1] for n in split if n < top])


def _is_spoilt_row(blank: Sheet, row: Sequence[str], width: int, count: int, usual: int) -> bool:
    """A first row with one bad cell must be refused, and not pass for a heading."""
    words = sum(bool(re.search(r"[^\W\d_]{2}", cell)) for cell in row)
    return (
        count > 0
        and count == usual - 1
        and len(row) >= width - 1
        and words <= width - usual + (count > 1 or row[0][:1].isdigit())
    )


def _names(above: Sequence[list[str]], width: int) -> list[str]:
    """The last line over the numbers that has a cell for each column; a row of units is joined to the names."""
    full = [[row[0].lstrip("#% "), *row[1:]] for row in above[-3:] if len(row) >= max(width - 1, min(width, 2))]
    full = [row[1:] if not row[0] and len(row) > width else row for row in full]
    if len(full) > 1 and all(re.fullmatch(r"[(\[].*[)\]]|g|[cm]?m|k?N|%|-|.*/s.*|", cell) for cell in full[-1]):
        units = [*full[-1], *[""] * len(full[-2])]
        return [
            f"{name} ({unit.strip('()[]')})" if unit.strip("-[]()") not in ("", _stated_unit(name)) else name
            for name, unit in zip(full[-2], units, strict=False)
        ]
    return full[-1] if full else []


def _along_rows(blank: Sheet, rows: Sequence[list[str]]) -> Sheet:
    labelled = [blank.number(row[0]) is None for row in rows]
    series = [row[label:] for row, label in zip(rows, labelled, strict=True)]
    longest = max(map(len, series))
    return replace(
        blank,
        names=[row[0] if label else "" for row, label in zip(rows, labelled, strict=True)],
        rows=[[one[at] if at < len(one) else "" for one in series] for at in range(longest)],
        places=[f"value {at + 1} along the rows" for at in range(longest)],
    )
