"""Finds how a table was written: what parts its cells, and the notation of its numbers."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from seisrel.interfaces.errors import InputError
from seisrel.methods.reading.cells import Notation, could_be_number, decimal_mark_of, has_word, is_ambiguous, is_text

_DECIMAL = r"(?:\d+\.\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_SIGNED_DECIMAL = re.compile(rf"[-+]?{_DECIMAL}")
_TOUCHING = re.compile(rf"[-+]?{_DECIMAL}(?:[-+]{_DECIMAL})+")
_WIDE_SPACE = re.compile(r"\s{2,}|\t")
_QUOTED_OR_WORD = re.compile(r'"[^"]*"|\S+')
_ALPHANUMERIC = re.compile(r"[^\W_]")
# A cell that holds several numbers shows that the line was split at the wrong mark.
_PENALTY_FOR_JOINED_NUMBERS = 0.25
# A row may hold a whole record. Its start tells enough about how it was written.
_LONGEST_SAMPLE = 2000


@dataclass(frozen=True)
class Dialect:
    """`delimiter` is None for white space. With `spaced_names`, a single space does not part two words."""

    delimiter: str | None
    notation: Notation = field(default_factory=Notation)
    spaced_names: bool = False

    def cells(self, line: str) -> list[str]:
        """Empty cells at the end of the line are left out."""
        cells = self.all_cells(line)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def all_cells(self, line: str) -> list[str]:
        if self.delimiter is None:
            return self._between_spaces(line)
        cells = line.split(self.delimiter)
        if '"' in line and len(line) < csv.field_size_limit():
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True), [])
        return [cell.strip().strip("'") for cell in cells]

    def _between_spaces(self, line: str) -> list[str]:
        if self.spaced_names:
            words: list[str] = []
            for part in _WIDE_SPACE.split(line.strip()):
                words += [part] if has_word(part) else part.split()
        else:
            words = _QUOTED_OR_WORD.findall(line) if '"' in line else line.split()
        cells: list[str] = []
        for word in words:
            cell = word.rstrip(",;").strip("\"'")
            # Fixed-width output lets a minus sign touch the number before it.
            cells += _SIGNED_DECIMAL.findall(cell) if _TOUCHING.fullmatch(cell) else [cell]
        return [cell for cell in cells if cell]


def dialect_of(sample: Sequence[tuple[int, str]]) -> tuple[Dialect, list[str]]:
    """From some lines of a file, each after its number. Also returns what was assumed."""
    lines = [_shortened(line) for _, line in sample]
    dialect = _with_delimiter(lines)
    rows = [(number, dialect.cells(line)) for (number, _), line in zip(sample, lines, strict=True)]
    notation, assumptions = _notation(_rows_of_numbers(rows), dialect.delimiter)
    return replace(dialect, notation=notation), assumptions


def _shortened(line: str) -> str:
    if len(line) <= _LONGEST_SAMPLE:
        return line
    return line[: max(line.rfind(mark, 0, _LONGEST_SAMPLE) for mark in " \t;|,")]


def _with_delimiter(lines: Sequence[str]) -> Dialect:
    """The delimiter is the one that turns most of the lines into numbers."""
    present = [mark for mark in "\t;|," if any(mark in line for line in lines)]
    scores = {mark: sum(_share_of_numbers(line, Dialect(mark)) for line in lines if mark in line) for mark in present}
    by_spaces = sum(_share_of_numbers(line, Dialect(None)) for line in lines)
    best = max([by_spaces, *scores.values()])
    if best == 0:
        return Dialect(max(present, key=lambda mark: sum(mark in line for line in lines), default=None))
    # A name such as "Frame 12" gives the spaces a number too, so these three need not be the very best.
    for mark in "\t;|":
        if scores.get(mark, 0.0) > 0.5 * best and not (mark == "\t" and _tabs_only_align(lines)):
            return Dialect(mark)
    if scores.get(",", 0.0) > 0.8 * best and not _is_one_column_with_commas(lines):
        return Dialect(",")
    return Dialect(None, spaced_names=_has_spaced_names(lines))


def _share_of_numbers(line: str, dialect: Dialect) -> float:
    """Of the line's letters and digits, the share that stands in numbers."""
    cells = dialect.cells(line)
    numbers = [cell for cell in cells if could_be_number(cell)]
    if not numbers:
        return 0.0
    share = len(_ALPHANUMERIC.findall("".join(numbers))) / len(_ALPHANUMERIC.findall(line))
    if len(numbers) < len(cells) and any(map(_holds_several_numbers, cells)):
        return _PENALTY_FOR_JOINED_NUMBERS * share
    return share


def _holds_several_numbers(cell: str) -> bool:
    parts = re.findall(r"[^\s,;]+", cell)
    return bool(parts) and not could_be_number(cell) and all(map(could_be_number, parts))


def _tabs_only_align(lines: Sequence[str]) -> bool:
    """A typed row has as many tabs as make it look straight. A spreadsheet's empty cell takes a number away."""
    rows = [line.rstrip() for line in lines if len(line.split()) > 1 and all(map(could_be_number, line.split()))]
    if not any("\t\t" in row.strip() for row in rows):
        return False
    return len({len(row.split()) for row in rows}) == 1 and len({row.count("\t") for row in rows}) > 1


def _is_one_column_with_commas(lines: Sequence[str]) -> bool:
    """Or else it is two columns of whole numbers: 0,07 and -0,3 can only be decimals."""
    rows = [line.strip() for line in lines if "," in line and not re.search(r"[^\W\deE]", line)]
    if not all(could_be_number(row) and "." not in row and row.count(",") == 1 for row in rows):
        return False
    if any(re.search(r"\d\d,\d+[eE]", row) for row in rows):
        return False
    return any(re.search(r",0\d|-0,|,\d\d+[eE]", row) for row in rows)


def _has_spaced_names(lines: Sequence[str]) -> bool:
    """In a table that is aligned by spaces, a name such as PUSH X is one cell."""
    rows = [(Dialect(None).cells(line), Dialect(None, spaced_names=True).cells(line)) for line in lines]
    rows = [(words, cells) for words, cells in rows if sum(map(could_be_number, cells)) > 1]
    if not rows or not any(len(words) > len(cells) for words, cells in rows[len(rows) // 2 :]):
        return False
    _, rows_of_one_width = Counter(len(cells) for _, cells in rows).most_common(1)[0]
    return rows_of_one_width > 0.8 * len(rows)


def _rows_of_numbers(rows: Sequence[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """Titles are left out, since they may write their numbers in another way than the table does."""
    counts = [sum(map(is_text, cells)) for _, cells in rows if any(map(could_be_number, cells))]
    usual_texts = Counter(counts).most_common(1)[0][0] if counts else 0
    return [(number, cells) for number, cells in rows if sum(map(is_text, cells)) <= usual_texts]


def _notation(rows: Sequence[tuple[int, list[str]]], delimiter: str | None) -> tuple[Notation, list[str]]:
    marks = Counter(mark for _, cells in rows for cell in cells if (mark := decimal_mark_of(cell)))
    ambiguous = [(number, at, cell) for number, cells in rows for at, cell in enumerate(cells) if is_ambiguous(cell)]
    if not marks:
        # Where semicolons part the cells, a point is as often a thousands separator as a decimal mark.
        for number, _, cell in ambiguous:
            if "," in cell or delimiter == ";":
                raise InputError(
                    f"line {number} has '{cell}', and nothing shows whether that mark is a decimal mark or a "
                    "thousands separator.",
                    "Save the numbers without thousands separators, or with more or fewer than three decimals.",
                )
        return Notation(), []
    decimal_mark = marks.most_common(1)[0][0]
    grouped = [(number, at, cell) for number, at, cell in ambiguous if decimal_mark not in cell]
    if len(marks) > 1 or any(_has_three_decimals(rows, at, decimal_mark) for at in {at for _, at, _ in grouped}):
        return Notation(decimal_mark == ","), []
    notation = Notation(decimal_mark == ",", grouped=bool(grouped))
    assumptions = [
        f"'{cell}' on line {number} is read as {notation.number(cell):g}, with a thousands separator, because other "
        f"numbers have a decimal {'comma' if notation.decimal_comma else 'point'}."
        for number, _, cell in grouped[:1]
    ]
    return notation, assumptions


def _has_three_decimals(rows: Sequence[tuple[int, list[str]]], column: int, decimal_mark: str) -> bool:
    """Among numbers such as 0.875 and 1.250, a 1,125 is more likely a slip than a thousand."""
    fractions = [cells[column].partition(decimal_mark)[2] for _, cells in rows if column < len(cells)]
    return 2 * sum(len(fraction) == 3 for fraction in fractions) > len(fractions)
