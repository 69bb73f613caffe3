"""Finds where the rows of a table start and end, among its titles and notes."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from seisrel.methods.reading.cells import could_be_number, has_word, is_not_a_value, is_text
from seisrel.methods.reading.dialect import Dialect
from seisrel.methods.reading.headings import COMMENT_MARKS, heading_cells, is_statement

# What a title may give beside one number, with no colon between them.
_KEY = re.compile(
    r"\W*(dt|delta|npts|n|time.?step|paso|sampl|muestr|points|puntos|n[uú]m|magnitud|mw|depth|prof|dist|lat|lon|dura|"
    r"scale|escala|factor|pga|peak|station|estaci|year|año|date|fecha|vs30|damping|period|record|event)",
    re.IGNORECASE,
)
# What stands over a column of names, beside headings that are levels.
_CORNER = re.compile(
    r"|(records?|gm|ground.motion|motion|earthquake|eq|registro|sismo|name|id|site|im|iml|pga|sa|levels?)(?![^\W_])\D*",
    re.IGNORECASE,
)
_DAMAGED_NUMBER = re.compile(r"[-+~<>]{0,2}[.,]?\d")
_MOST_ROWS_AMONG_TITLES = 3


@dataclass(frozen=True)
class UsualRow:
    """Which cells of most rows hold numbers and which hold text, and how many cells and numbers such a row has."""

    numeric: frozenset[int]
    textual: frozenset[int]
    width: int
    count: int

    def misplaced_text(self, cells: Sequence[str]) -> list[str]:
        return [cell for at, cell in enumerate(cells) if at in self.numeric and is_text(cell)]

    def numbers(self, cells: Sequence[str]) -> list[str]:
        return [cell for at, cell in enumerate(cells) if at not in self.textual and could_be_number(cell)]

    def fits(self, cells: Sequence[str]) -> bool:
        has_value = bool(self.numbers(cells)) or any(is_not_a_value(cell) and cell[0] != "*" for cell in cells)
        return has_value and not self.misplaced_text(cells)


def usual_row(rows: Sequence[Sequence[str]]) -> UsualRow | None:
    """Rows are alike if they have their text in the same columns. The kind with the most numbers is the table's."""
    alike: dict[frozenset[int], list[Sequence[str]]] = defaultdict(list)
    weights: dict[frozenset[int], float] = defaultdict(float)
    for cells in rows:
        if count := sum(map(could_be_number, cells)):
            textual = frozenset(at for at, cell in enumerate(cells) if is_text(cell))
            alike[textual].append(cells)
            weights[textual] += count**2 / (count + len(textual))
    if not weights:
        return None
    textual = max(weights, key=lambda kind: weights[kind])
    numeric = frozenset(at for cells in alike[textual] for at, cell in enumerate(cells) if could_be_number(cell))
    shapes = Counter((len(cells), sum(map(could_be_number, cells))) for cells in alike[textual])
    width, count = max(shapes, key=lambda shape: (shapes[shape], shape))
    return UsualRow(numeric, textual, width, count)


def is_comment(line: str) -> bool:
    text = line.lstrip(' \t,;|"')
    return text.startswith(COMMENT_MARKS) and not is_not_a_value(re.split(r"[\s,;|]", text, maxsplit=1)[0])


class Bounds:
    """`lines` has no blank ones, and `numbers` says where in the file each is. `assumptions` grows as they are read."""

    def __init__(self, lines: Sequence[str], numbers: Sequence[int], dialect: Dialect, usual: UsualRow) -> None:
        self.assumptions: list[str] = []
        self._lines, self._numbers, self._dialect, self._usual = lines, numbers, dialect, usual

    def _cells(self, at: int) -> list[str]:
        return self._dialect.cells(self._lines[at])

    def _is_row(self, at: int) -> bool:
        cells = self._cells(at)
        # A title may start with a count or a year, as in "4000 points at 0.01 s".
        words = [cell for cell in cells[self._usual.width :] if has_word(cell)]
        is_sentence = self._dialect.delimiter is None and words and (cells[0].isdecimal() and len(cells[0]) > 1)
        return not is_sentence and not is_comment(self._lines[at]) and self._usual.fits(cells)

    def end(self) -> int:
        """The position after the last row. A row with a damaged cell is kept, to be refused when it is read."""
        end = len(self._lines)
        while end > 1 and not self._is_row(end - 1) and not self._is_damaged_last_row(end - 1):
            end -= 1
        return end

    def _is_damaged_last_row(self, at: int) -> bool:
        line, cells = self._lines[at], self._cells(at)
        if is_comment(line) or is_statement(line) or not cells:
            return False
        if _DAMAGED_NUMBER.match(cells[0]) and not re.search(r"[^\W\d]{4}", line):
            return True
        if cells[0].startswith("**") and len(cells) == self._usual.width and not has_word(line):
            return True
        numbers, texts = self._usual.numbers(cells), self._usual.misplaced_text(cells)
        if not numbers or len(cells) > max(self._usual.width, len(numbers) + len(self._usual.textual) + 1):
            return False
        # A label before its numbers is a note, unless the table is wide enough for that column to hold names.
        starts_with_label = has_word(cells[0]) and cells[0] in texts
        return not starts_with_label or (self._dialect.delimiter is not None and self._usual.width > 2)

    def start(self, end: int) -> int:
        """The position of the first row."""
        start = self._first_row(end)
        if start + 1 < end and self._is_heading_of_numbers(start, end):
            return start + 1
        while start > 0 and self._is_damaged_first_row(start - 1):
            start -= 1
        return start

    def _first_row(self, end: int) -> int:
        start, whole_rows = None, 0
        for at in range(end):
            if self._is_row(at):
                start = at if start is None else start
                whole_rows += len(self._usual.numbers(self._cells(at))) >= self._usual.count
                if whole_rows > _MOST_ROWS_AMONG_TITLES:
                    break
            elif start is not None and not is_comment(self._lines[at]):
                if not self._ends_titles(at, whole_rows, end):
                    break
                if whole_rows:
                    self.assumptions.append(
                        f"the numbers from line {self._numbers[start]} on are taken as titles, because the table "
                        f"starts under line {self._numbers[at]}."
                    )
                start, whole_rows = None, 0
        return end - 1 if start is None else start

    def _ends_titles(self, at: int, whole_rows_above: int, end: int) -> bool:
        """Whether a line of text shows that the numbers above it belong to the titles."""
        line, cells = self._lines[at], self._cells(at)
        if not any(map(is_text, cells)) or end - at - 1 <= whole_rows_above or line in self._lines[:at]:
            return False
        if whole_rows_above == 0:
            return not cells or not _DAMAGED_NUMBER.match(cells[0]) or bool(re.search(r"[^\W\d]{4}", line))
        if self._usual.width == 1:
            return len(cells) > 1 and has_word(cells[0])
        return not self._usual.numbers(cells) and bool(heading_cells(line, self._dialect, self._usual.width))

    def _is_heading_of_numbers(self, at: int, end: int) -> bool:
        """Such as the 0, 1, 2 that pandas writes, or levels over a column of names."""
        cells, below = self._cells(at), [self._cells(row) for row in range(at + 1, min(at + 20, end))]
        numbers = self._usual.numbers(cells)
        if len(numbers) < 2 or self._has_heading_above(at):
            return False
        # Each record's number may stand over the first of its two columns.
        if cells[::2] == [str(n + 1) for n in range(len(numbers))] and not any(cells[1::2]):
            return all(all(row[:2]) for row in below[:3] if len(row) > 1)
        if len(numbers) < 3 or len(cells) < self._usual.width:
            return False
        if numbers in ([str(n) for n in range(first, first + len(numbers))] for first in (0, 1)):
            return not any(row[-1].isdecimal() for row in below[1:] if row)
        is_corner = _CORNER.fullmatch(cells[0]) and all(row and row[0] and row[0] != cells[0] for row in below)
        return bool(is_corner) and self._rise(numbers)

    def _rise(self, numbers: Sequence[str]) -> bool:
        values = [self._dialect.notation.number(cell) or 0.0 for cell in numbers]
        return all(first < second for first, second in pairwise(values))

    def _has_heading_above(self, at: int) -> bool:
        names = heading_cells(self._lines[at - 1], self._dialect, self._usual.width) if at > 0 else []
        return len(names) >= self._usual.width and not any(map(could_be_number, names))

    def _is_damaged_first_row(self, at: int) -> bool:
        """A first row with a bad cell must be refused, and not pass for a title or a heading."""
        line, cells = self._lines[at], self._cells(at)
        numbers, texts = self._usual.numbers(cells), self._usual.misplaced_text(cells)
        if is_comment(line) or is_statement(line) or not cells:
            return False
        # A title may begin with a year, but hardly with a zero or a decimal and no word after it.
        if re.match(r"[-+]?(0(?!\d)|\d*[.,]\d)", cells[0]) and not re.search(r"[^\W\d]{4}", line):
            return bool(numbers) or self._usual.width == 1
        if not numbers or len(cells) != self._usual.width or len(texts) > len(numbers):
            return False
        if len(numbers) > 1 and all(map(str.isdecimal, numbers)) and self._rise(numbers) and has_word(texts[0]):
            return False
        if self._usual.width == 2 and _KEY.match(cells[0]) and has_word(cells[0]) and cells[0] in texts:
            return False
        if self._has_heading_above(at) and self._dialect.delimiter is not None:
            return True
        if len(texts) > 1:
            return False
        if not has_word(texts[0]) or (re.search(r"\d[.,]\d|\b0\b", texts[0]) and "(" not in texts[0]):
            return len(texts[0]) > 1 or not all(map(str.isdecimal, numbers)) or numbers == ["0"]
        if len(numbers) > 1 and _CORNER.fullmatch(cells[0]) and self._rise(numbers):
            return False
        self.assumptions.append(f"line {self._numbers[at]} is taken as a title, not as a row: '{line.strip()[:60]}'.")
        return False
