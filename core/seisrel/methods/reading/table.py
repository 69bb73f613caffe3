"""The one reader of tables, as people, programs and spreadsheets write them.

It parts a file's lines into titles, headings, rows and notes. `read_sheet` and `read_numbers` are two views of that.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from seisrel.interfaces.errors import InputError
from seisrel.methods.reading.bounds import Bounds, UsualRow, is_comment, usual_row
from seisrel.methods.reading.cells import could_be_number, has_word, is_text
from seisrel.methods.reading.dialect import Dialect, dialect_of
from seisrel.methods.reading.headings import (
    find_names,
    is_row_of_units,
    split_heading,
    with_units,
    without_comment_mark,
    words_with_units,
)

# A line of nothing but these is blank, or a rule under the headings.
_FILLING = ' \t,;|"-=_+:\f\v'
_SAMPLE, _SMALL_SAMPLE = 200, 30
_PLAIN_ROWS = re.compile(r"[-+.0-9eE ]*")
_LONGEST_QUOTE = 6
_EXPONENT = re.compile(r"[eEdD][-+]?\d+$")


@dataclass(frozen=True, eq=False)
class Table:
    """`rows` are lines of text, and `line_numbers` says where each is. `warnings` say what was left out or assumed."""

    dialect: Dialect
    usual: UsualRow
    titles: Sequence[str]
    names: Sequence[str]
    rows: Sequence[str]
    line_numbers: Sequence[int]
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class FilledLines:
    """The lines that are not blank, without the empty columns at their left, and where in the file each is."""

    lines: list[str]
    numbers: list[int]
    dialect: Dialect
    usual: UsualRow
    assumptions: list[str]


def filled_lines(lines: Sequence[str], first_line: int = 1, *, needs_numbers: bool = True) -> FilledLines:
    lines = _with_quotes_closed(lines)
    if lines and re.fullmatch(r'"?sep=.\s*"?', lines[0]):
        lines[0] = ""
    # A lone dash is no rule: it marks a missing value.
    is_filled = [bool(line.strip(_FILLING)) or line == "-" for line in lines]
    numbers = list(compress(range(first_line, first_line + len(lines)), is_filled))
    lines = list(compress(lines, is_filled))
    sampled = _sample_of(lines)
    dialect, assumptions = dialect_of([(numbers[at], lines[at]) for at in sampled])
    if margin := _margin([lines[at] for at in sampled], dialect):
        lines = [line.removeprefix(margin) for line in lines]
    usual = usual_row([dialect.cells(lines[at]) for at in sampled])
    if usual is None and needs_numbers:
        raise InputError("there are no rows of numbers.", "Check that it is the right file.")
    return FilledLines(lines, numbers, dialect, usual or UsualRow(frozenset(), frozenset(), 1, 1), assumptions)


def _sample_of(lines: Sequence[str]) -> list[int]:
    """The positions of the first lines, and of some spread over the rest. Few suffice for plain numbers and spaces."""
    spread = lines[_SAMPLE :: len(lines) // _SAMPLE + 1]
    size = _SMALL_SAMPLE if len(spread) > _SMALL_SAMPLE and _PLAIN_ROWS.fullmatch(" ".join(spread)) else _SAMPLE
    positions = [*range(min(len(lines), size)), *range(size, len(lines), len(lines) // size + 1)]
    return [at for at in positions if not is_comment(lines[at])]


def read_table(lines: Sequence[str], first_line: int = 1, heading: str | None = None) -> Table:
    """With a `heading`, the table starts under the line that has this name, and its rows need hold no number."""
    filled = filled_lines(lines, first_line, needs_numbers=heading is None)
    bounds = Bounds(filled.lines, filled.numbers, filled.dialect, filled.usual)
    if heading is None:
        end = bounds.end()
        start = bounds.start(end)
        start += _is_count_of_rows(filled, start, end)
        names, assumptions = _names(filled, start)
    else:
        names, start, end = _under_heading(filled, heading)
        assumptions = []
    rows, line_numbers, passed_over = _without_comments_and_headings(filled, start, end)
    if rows and line_numbers[-1] == first_line + len(lines) - 1:
        _require_whole_last_number(rows, line_numbers[-1], filled.dialect)
    passed_over += _on_lines_below(filled, end)
    warnings = (*filled.assumptions, *bounds.assumptions, *assumptions, *passed_over)
    return Table(filled.dialect, filled.usual, filled.lines[:start], names, rows, line_numbers, warnings)


def _with_quotes_closed(lines: Sequence[str]) -> list[str]:
    """A spreadsheet saves a cell of several lines between quotes. Such a row is put on its first line."""
    joined = list(lines)
    for at in [at for at, line in enumerate(lines) if '"' in line]:
        if joined[at].count('"') % 2 == 0 or not re.search(r'(^|[,;\t|])"[^"]*$', joined[at]):
            continue
        following = range(at + 1, min(at + _LONGEST_QUOTE, len(lines)))
        last = next((below for below in following if '"' in lines[below]), None)
        if last is not None and re.match(r'[^"]*"([,;\t|]|$)', lines[last]):
            joined[at : last + 1] = [" ".join([joined[at], *lines[at + 1 : last + 1]]), *[""] * (last - at)]
            if joined[at].count('"') % 2:
                # The row goes on, with another cell of several lines.
                joined[at], joined[last] = "", joined[at]
    return joined


def _margin(lines: Sequence[str], dialect: Dialect) -> str:
    """A table that starts in a spreadsheet's column B is saved with a delimiter before every row."""
    if dialect.delimiter is None:
        return ""
    empty_cells = []
    for line in lines:
        cells = [cell for cell in dialect.cells(line) if cell]
        if len(cells) > 1 or any(map(could_be_number, cells)):
            empty_cells.append(len(line) - len(line.lstrip(dialect.delimiter)))
    return dialect.delimiter * min(empty_cells, default=0)


def _is_count_of_rows(filled: FilledLines, start: int, end: int) -> bool:
    return filled.usual.width > 1 and filled.dialect.cells(filled.lines[start]) == [str(end - start - 1)]


def _names(filled: FilledLines, start: int) -> tuple[list[str], list[str]]:
    """The headings, and what was assumed about them."""
    first_row = filled.lines[start]
    first_cells = filled.dialect.cells(first_row)
    width = filled.usual.width if filled.dialect.delimiter is None else max(filled.usual.width, len(first_cells))
    names = find_names(filled.lines[:start], filled.dialect, first_row, width)
    if not names and width > 1:
        names = _names_of_filled_columns(filled, start, first_cells)
    if len(names) == width - 1 > 0:
        # R gives no heading to the column that names or numbers its rows.
        if 0 in filled.usual.textual or (first_cells[0] == "1" and first_row.startswith('"')):
            return ["", *names], []
        return names, [f"there are {len(names)} headings for {width} columns; they are counted from the left."]
    while len(names) > width and not names[-1]:
        names.pop()
    return names, []


def _names_of_filled_columns(filled: FilledLines, start: int, first_cells: Sequence[str]) -> list[str]:
    """Two tabs may part the numbers where one parts their headings."""
    columns = [at for at, cell in enumerate(first_cells) if cell]
    if not 1 < len(columns) < len(first_cells):
        return []
    found = find_names(filled.lines[:start], filled.dialect, filled.lines[start], len(columns))
    by_column = dict(zip(columns, found, strict=True)) if len(found) == len(columns) else {}
    return [by_column.get(at, "") for at in range(len(first_cells))] if by_column else []


def _under_heading(filled: FilledLines, heading: str) -> tuple[list[str], int, int]:
    """The names, and the positions of the first row and after the last."""
    lines, dialect = filled.lines, filled.dialect
    for top, line in enumerate(lines):
        text = without_comment_mark(line)
        is_spaced = dialect.delimiter is None and '"' not in text
        names = words_with_units(text) if is_spaced else dialect.cells(text)
        is_wide_enough = len(names) > 1 or not any(len(dialect.cells(row)) > 1 for row in lines[top : top + 5])
        if is_wide_enough and heading in (split_heading(name)[0].casefold() for name in names):
            start = top + 1
            break
    else:
        raise InputError(f"there is no column '{heading}'.", "Start the table with a line of headings.")
    if start < len(lines) and is_row_of_units(units := dialect.cells(lines[start])):
        names, start = with_units(names, units), start + 1
    end = len(lines)
    while end > start and len(names) > 1:
        cells = [cell for cell in dialect.cells(lines[end - 1]) if cell]
        # A note is a sentence, or stands in no column.
        if len(cells) > 1 or any(map(could_be_number, cells)) or (cells and re.fullmatch(r"\S+\.\w+", cells[0])):
            break
        end -= 1
    return names, start, end


def _without_comments_and_headings(filled: FilledLines, start: int, end: int) -> tuple[list[str], list[int], list[str]]:
    """The rows, their line numbers, and what was passed over that could have been meant as data."""
    rows, numbers = filled.lines[start:end], filled.numbers[start:end]
    headings = {line for line in filled.lines[max(start - 3, 0) : start] if has_word(line)}
    text = "\n".join(rows)
    if headings.isdisjoint(rows) and not any(mark in text for mark in "#%/!"):
        return rows, numbers, []
    kept, repeated, commented = [], [], []
    for at, line in enumerate(rows):
        if line in headings:
            repeated.append(f"the headings stand again on line {numbers[at]}; the rows under both are read together.")
        elif not is_comment(line):
            kept.append(at)
        else:
            commented.append(_on_comment(numbers[at], line))
    return [rows[at] for at in kept], [numbers[at] for at in kept], repeated[:1] + commented[:1]


def _is_commented_row(line: str, filled: FilledLines) -> bool:
    return sum(map(could_be_number, filled.dialect.cells(without_comment_mark(line)))) >= filled.usual.count


def _on_comment(number: int, line: str) -> str:
    return f"line {number} starts like a comment, and is not read: '{line.strip()[:40]}'."


def _on_lines_below(filled: FilledLines, end: int) -> list[str]:
    for line, number in zip(filled.lines[end:], filled.numbers[end:], strict=True):
        if not is_comment(line):
            return [f"the text from line {number} on is not read: '{line.strip()[:40]}'."]
        if _is_commented_row(line, filled):
            return [_on_comment(number, line)]
    return []


def _require_whole_last_number(rows: Sequence[str], line_number: int, dialect: Dialect) -> None:
    """A file that is cut within its last number loses the exponent, and 1.2E-04 becomes 1.2."""
    *before, last = [(dialect.cells(row) or [""])[-1] for row in rows[-12:]]
    exponents = {len(match[0]) if (match := _EXPONENT.search(cell)) else 0 for cell in before}
    if len(before) < 5 or len(exponents) > 1 or 0 in exponents or is_text(last) or not re.search("[1-9]", last):
        return
    own = _EXPONENT.search(last)
    if (len(own[0]) if own else 0) < min(exponents) and len({len(cell.lstrip("-+")) for cell in before}) == 1:
        raise InputError(
            f"line {line_number} ends within a number, at '{last}'.", "The file is cut short: fetch or write it again."
        )
