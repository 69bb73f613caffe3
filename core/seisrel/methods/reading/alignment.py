"""Finds the blank cells of a table that spaces align."""

import re
from collections.abc import Sequence

_Span = tuple[int, int]


def _spans(line: str) -> list[_Span]:
    return [match.span() for match in re.finditer(r"\S+", line.expandtabs())]


def with_blank_cells(lines: Sequence[str], rows: Sequence[list[str]]) -> list[list[str]]:
    """A short row's cells go under those of a whole row, if a wide space shows that one before them is blank."""
    width = max(map(len, rows), default=0)
    whole = next((line for line in lines if len(_spans(line)) == width), None)
    if whole is None:
        return list(rows)
    columns = _spans(whole)
    return [
        cells if len(cells) == width else _placed(cells, _spans(line), columns)
        for line, cells in zip(lines, rows, strict=True)
    ]


def _placed(cells: list[str], spans: Sequence[_Span], columns: Sequence[_Span]) -> list[str]:
    if len(spans) != len(cells):
        return cells
    placed: list[str] = []
    previous_end = 0
    for count, (cell, (start, end)) in enumerate(zip(cells, spans, strict=True)):
        # A blank cell leaves room for itself, and the cell after it starts beyond that column.
        while len(columns) - len(placed) > len(cells) - count:
            column_start, column_end = columns[len(placed)]
            if start <= column_end or start - previous_end <= column_end - column_start:
                break
            placed.append("")
        placed.append(cell)
        previous_end = end
    return placed
