"""Finds the rows that sum up a table, and so are no data."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from seisrel.interfaces.arrays import Floats
from seisrel.methods.reading.cells import is_text

_LABEL = re.compile(
    r"\W*(?:(?:(?:grand?|sub|overall)[- ]?)?(?:totals?|totale?s?|totaal|toplam|gesamt|tot)(?: general)?|overall"
    r"|sums?|suma|somma|summe|soma|means?|averages?|avg|promedios?|medians?|mediana|std|stdev|std\W+dev"
    r"|standard deviation|[σ∑])\W*",
    re.IGNORECASE,
)
# Two rows add up to a third by chance, as 0.1 and 0.2 do to 0.3.
_FEWEST_TERMS = 3
# So many rows of means and extremes may follow a total.
_MOST_ROWS_AFTER_TOTAL = 4


def is_total_label(cell: str) -> bool:
    return _LABEL.fullmatch(cell) is not None


def labelled_totals(rows: Sequence[Sequence[str]]) -> list[int]:
    """The rows that are called a total or a mean.

    Such a word is also a state of damage, or a grade of quality. So it counts only among numbers, or in the first
    column of text if that names each row, or once in the last row of the table's first column.
    """
    found: set[int] = set()
    is_first_text = True
    for column in range(max(map(len, rows), default=0)):
        cells = [row[column] if column < len(row) else "" for row in rows]
        texts = {cell for cell in set(cells) if is_text(cell)}
        labels = set(filter(is_total_label, texts))
        labelled = [at for at, cell in enumerate(cells) if cell in labels] if labels else []
        are_names = is_first_text and len(texts - labels) >= 0.8 * (len(rows) - len(labelled))
        is_footer = column == 0 and labelled == [len(rows) - 1]
        if 2 * len(labelled) < len(rows) and (texts == labels or are_names or is_footer):
            found.update(labelled)
        is_first_text = is_first_text and texts == labels
    return sorted(found)


def is_row_of_sums(last_row: Sequence[float | None], above: Callable[[int], Floats]) -> bool:
    """Whether each number of the last row is the sum of its column, whose other numbers `above` gives."""
    agreeing = []
    for column, value in enumerate(last_row):
        if value is None:
            continue
        terms = np.nan_to_num(above(column), posinf=0.0, neginf=0.0)
        if not np.isclose(value, terms.sum(), rtol=1e-4, atol=0.0):
            return False
        if value != 0 and np.count_nonzero(terms) >= _FEWEST_TERMS:
            agreeing.append((value, terms))
    if len(agreeing) != 1:
        return bool(agreeing)
    # An accelerogram sums to nearly zero, so its last sample may equal that sum by chance, but not to four digits.
    ((value, terms),) = agreeing
    return len(f"{abs(value):.9e}".partition("e")[0].replace(".", "").rstrip("0")) >= 4 or bool(
        (terms >= 0).all() and np.count_nonzero(terms) > 2 * _FEWEST_TERMS
    )


def totals_of_counts(counts: Floats) -> list[int]:
    """The rows whose counts are all sums: of the whole table, wherever they stand, or of a group beside them."""
    if len(counts) < 3 or not counts[:, 1:].any():
        return []
    grand = np.flatnonzero((2 * counts == counts.sum(axis=0)).all(axis=1)).tolist()[-1:]
    # Above or below subtotals, the grand total is a third of its column.
    grand = grand or [at for at in (0, len(counts) - 1) if (3 * counts[at] == counts.sum(axis=0)).all()][-1:]
    for without in (grand, []):
        others = [at for at in range(len(counts)) if at not in without]
        for order in (others, others[::-1]):
            if len(subtotals := _subtotals(counts, order)) > 1:
                return sorted([*without, *subtotals])
    if grand and (2 * counts[grand[0]] == counts.sum(axis=0)).all():
        return grand
    last = len(counts) - 1
    return _block_of_sums(counts) or [last - at for at in _block_of_sums(counts[::-1])]


def _block_of_sums(counts: Floats) -> list[int]:
    """The last rows, if the first one or several of them add up to all the rows above, as the groups' totals do."""
    running = np.cumsum(counts, axis=0)
    ends = {tuple(sums): row for row, sums in enumerate(running.tolist())}
    for first in range(_FEWEST_TERMS, len(counts)):
        end = ends.get(tuple((2 * running[first - 1]).tolist()), -1)
        # Two buildings with equal stripes may fail equally often, so the block must be the much shorter part.
        is_short = first <= end and 2 * (end - first + 1) <= first and len(counts) - end <= _MOST_ROWS_AFTER_TOTAL + 1
        if is_short and running[first - 1, 1:].any() and _are_summaries(counts[end + 1 :], counts[:first]):
            return list(range(first, len(counts)))
    return []


def _are_summaries(rows: Floats, data: Floats) -> bool:
    """Whether each row is the sum, the mean, the median or an extreme of the data."""
    known = [data.sum(axis=0), data.mean(axis=0), np.median(data, axis=0), data.min(axis=0), data.max(axis=0)]
    return all(any(np.allclose(row, one, rtol=0, atol=0.51, equal_nan=True) for one in known) for row in rows)


def nearly_a_total(counts: Floats) -> int | None:
    """The first or the last row, if its counts are within 5 % of the sums of the others, as after an edit."""
    if len(counts) <= _FEWEST_TERMS + 1 or not counts[:, 1:].any():
        return None
    for at in (len(counts) - 1, 0):
        if np.allclose(counts[at], counts.sum(axis=0) - counts[at], rtol=0.05, atol=0):
            return at
    return None


def _subtotals(counts: Floats, order: Sequence[int]) -> list[int]:
    """The rows that close the groups, if the whole table falls into groups that each end with their sum."""
    found, running, members, largest_group = [], np.zeros(counts.shape[1]), 0, 0
    for at in order:
        if members and (counts[at] == running).all():
            found.append(at)
            largest_group = max(largest_group, members)
            running, members = np.zeros(counts.shape[1]), 0
        else:
            running, members = running + counts[at], members + 1
    return found if members == 0 and largest_group > 1 else []


def totals_left_out(places: Sequence[str]) -> str:
    if len(places) == 1:
        return f"{places[0]} is left out: it sums up the other rows."
    listed = ", ".join(places[:8]) + (f" and {len(places) - 8} more" if len(places) > 8 else "")
    return f"{listed} are left out: they sum up other rows."
