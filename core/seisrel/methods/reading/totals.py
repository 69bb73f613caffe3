"""Finds the rows that sum up a table, and so are no data."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from seisrel.interfaces.arrays import Floats

_LABEL = re.compile(
    r"(?:(?:grand?|sub|overall)[- ]?)?(?:totals?|totales|totale|totaal|toplam|gesamt)\b.*"
    r"|(?:sum|suma|somma|summe|soma)\b.*"
    r"|.*\btotal|(?:means?|averages?|avg|promedios?|medians?|mediana|std|stdev|std\W+dev|standard deviation)\W*|[σ∑]",
    re.IGNORECASE,
)
# Two rows add up to a third by chance, as 0.1 and 0.2 do to 0.3.
_FEWEST_TERMS = 3


def labelled_totals(rows: Sequence[Sequence[str]], columns: Iterable[int]) -> list[int]:
    """The rows that one of these columns calls a total or a mean. A word that half of the rows have is their name."""
    found: set[int] = set()
    for column in columns:
        labels = {cell for cell in {row[column] for row in rows if column < len(row)} if _LABEL.fullmatch(cell)}
        labelled = [at for at, row in enumerate(rows) if column < len(row) and row[column] in labels] if labels else []
        if 2 * len(labelled) < len(rows):
            found.update(labelled)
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
    return [at for at in grand if (2 * counts[at] == counts.sum(axis=0)).all()]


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
