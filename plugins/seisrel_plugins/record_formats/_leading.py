"""The count and the step that many programs write as bare numbers over the samples, as DEEPSOIL and eqsig do."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import Floats, NumberTable
from seisrel_plugins.record_formats._statements import LONGEST_STEP

_USUAL_STEPS = (0.001, 0.002, 0.0025, 0.004, 0.005, 0.008, 0.01, 0.02, 0.025, 0.04, 0.05)
_SMALLEST_COUNT, _MOST_LEADING_VALUES = 10, 6


@dataclass(frozen=True)
class Leading:
    """`samples` is the table without those numbers."""

    samples: NumberTable
    count: int | None = None
    step: float | None = None


def split_off_leading(table: NumberTable, lines: Sequence[str]) -> Leading:
    for rows in (2, 1):
        if len(table.widths) >= rows + 3 and (leading := _with_leading_rows(table, rows)):
            return leading
    if len(table.widths) > _SMALLEST_COUNT and _starts_with_step(table, lines):
        return _without(table, 1, None, float(table.values[0]))
    return Leading(table)


def _with_leading_rows(table: NumberTable, rows: int) -> Leading | None:
    size = int(table.widths[:rows].sum())
    head, rest, widths = table.values[:size].tolist(), table.values[size:], table.widths[rows:]
    counts = [value for value in head if value >= _SMALLEST_COUNT and value.is_integer()]
    steps = [value for value in head if 0 < value <= LONGEST_STEP]
    # Two leading rows hold the count and the step, one each.
    if not counts or size > _MOST_LEADING_VALUES or (rows == 2 and (size != 2 or not steps)):
        return None
    width = int(np.bincount(widths).argmax())
    if rows == 2 and width == 1 and not _is_step_above(steps[0], rest):
        return None
    step = steps[0] if len(steps) == 1 else None
    exact = next((count for count in counts if count in (len(widths), len(rest))), None)
    if exact is not None and not (table.widths[0] == width > 1 and _goes_on(head, rest, width)):
        return _without(table, rows, int(exact), step)
    if size <= 2 and _cannot_be_samples(head, counts[0], rest, width, is_own_row=table.widths[0] != width):
        return _without(table, rows, int(counts[0]), step)
    return None


def _goes_on(first_row: list[float], rest: Floats, width: int) -> bool:
    """Whether the times under the first row follow from its own."""
    return len(rest) > width and bool(np.isclose(rest[0] - first_row[0], rest[width] - rest[0], rtol=0.05, atol=0))


def _cannot_be_samples(head: list[float], count: float, rest: Floats, width: int, *, is_own_row: bool) -> bool:
    """Then the count is declared although it is wrong, as in a file that is cut short."""
    if is_own_row:
        return width == 1 or not (len(head) == 1 and _goes_on(head, rest, width))
    if width == 1:
        has_step = len(head) == 2 and min(head) in _USUAL_STEPS
        return has_step or abs(count - rest[0]) > 5 * np.abs(np.diff(rest[:20])).max() > 0 or _exceeds_all(count, rest)
    times = rest[::width]
    return count == head[0] > times[0] and bool((np.diff(times[:20]) > 0).all())


def _exceeds_all(count: float, rest: Floats) -> bool:
    return bool(count > np.abs(rest).max() and abs(count - rest[0]) > np.abs(np.diff(rest)).max())


def _decimals(values: Floats) -> int:
    return next((places for places in range(9) if np.allclose(values, values.round(places), rtol=0, atol=1e-12)), 9)


def _is_step_above(value: float, rest: Floats) -> bool:
    """Between a count and the samples, a small number is the step, unless it may as well be the first sample."""
    return value in _USUAL_STEPS or _stands_out(value, rest)


def _stands_out(value: float, rest: Floats) -> bool:
    """By having more decimals than the samples, or by a jump that they do not make."""
    nearby = rest[:20]
    return _decimals(np.array([value])) > _decimals(rest) or abs(value - rest[0]) > 5 * np.abs(np.diff(nearby)).max()


def _starts_with_step(table: NumberTable, lines: Sequence[str]) -> bool:
    first, rest = float(table.values[0]), table.values[1:]
    if table.widths[0] != 1 or not 0 < first <= LONGEST_STEP:
        return False
    if table.widths[1] > 1:
        return not _goes_on([first], rest, int(table.widths[1]))
    own, *others = (len(lines[number - 1].strip(" \t,;+-")) for number in table.lines[:20])
    is_written_shorter = own + 2 < min(others)
    # A record in gal that starts at 0.01 and then rests at zero jumps too, but only by its last digit.
    is_last_digit = first <= 1.5 * 10.0 ** -_decimals(rest) and _decimals(table.values[:1]) == _decimals(rest)
    return first in _USUAL_STEPS and (is_written_shorter or (_stands_out(first, rest) and not is_last_digit))


def _without(table: NumberTable, rows: int, count: int | None, step: float | None) -> Leading:
    size = int(table.widths[:rows].sum())
    meanings = [f"{count} as the number of samples"] if count else []
    meanings += [f"{step:g} as the step in seconds"] if step else []
    place = f"line {table.lines[0]} is" if rows == 1 else f"lines {table.lines[0]} and {table.lines[1]} are"
    samples = replace(
        table,
        values=table.values[size:],
        widths=table.widths[rows:],
        lines=table.lines[rows:],
        warnings=(*table.warnings, f"{place} not read as samples, but {' and '.join(meanings)}."),
    )
    return Leading(samples, count, step)
