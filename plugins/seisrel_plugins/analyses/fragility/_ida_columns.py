"""Tells what each column of a table of incremental dynamic analyses holds, by its heading and its numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum

import numpy as np

from seisrel.api import Floats, Sheet


class Role(Enum):
    INTENSITY = "intensity"
    RECORD = "the record's name"
    COUNTER = "a count of the rows"
    SUMMARY = "a statistic of the records"
    COLLAPSE = "a mark of collapse"
    CONVERGENCE = "a mark of convergence"
    OTHER = "no demand of a record"
    TEXT = "text"
    EMPTY = "nothing"
    DEMAND = "demand"


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


_INTENSITY = _words(r"ims?|iml|pg[avd]|p?sa(?:t|_?avg|avg)?|avgsa|intensit\w*|intensidad\w*|levels?|nivel\w*|arias|cav")
_DEMAND = _words(
    r"edps?|\w*drift\w*|m?is?dr?|idr\w*|deriva\w*|disp\w*|despl\w*|demand\w*|pfa|rot\w*|ductil\w*|dm|theta"
)
_SUMMARY = _words(
    r"means?|medians?|medi(?:a|ana)|promedio|average|avg|geo_?mean|std\w*|st\W?dev|sigma|disper\w*|desv\w*|beta|cov"
    r"|percent\w*|fractil\w*|quantile\w*|total|sum|p\s?(?:0?5|16|50|84|95)|(?:0?5|16|50|84|95)\s?(?:th|%)|[μµσ]|^mu$"
)
# The short words must be the whole heading, since a record may be named Poe Road or SF Presidio.
_OTHER = re.compile(
    r"^(?:sf|f\.?e\.?|t_?r|pf|poe|maf|rate|count|weight)\s*(?:[(\[].*)?$|(?<![a-z])(?:scal(?:e|ing)|factor|escala|return"
    r"|retorno|stripes?|limits?|l[ií]mite|threshold|capacit\w+|prob\w*|fraction|per[ií]odo?"
    r"|(?:no|n|num|number)\W*(?:of)?\W*(?:collapse|fail|exceed|record|run)\w*)(?![a-z])",
    re.IGNORECASE,
)
_EXTREME = re.compile(r"(?:max|min)(?:imum|imo)?|envelope", re.IGNORECASE)
_RECORD = re.compile(
    r"(?:(?:records?|rec|gm|gmr|eq|ground|motion|earthquake|accelerogram|rsn|event|registro|sismo|file)[ _.#-]*){1,3}"
    r"(?:id|no|num|number|name|index|idx)?\W*|name|id",
    re.IGNORECASE,
)
_COUNTER = re.compile(r"|#|n|no\.?|i|index|idx|step|run|row|paso|unnamed: 0", re.IGNORECASE)
_COLLAPSE = re.compile(r"(?:is[ _]?)?(?:collapsed?|colapso)(?:[ _]?(?:flag|case))?\W*|status|estado", re.IGNORECASE)
_CONVERGENCE = re.compile(r"(?:is[ _]?)?converge(?:d|nce)?(?:[ _]?flag)?\W*", re.IGNORECASE)
_FEWEST_RECORDS = 3
# Between one record's demand and the next larger one's, at the same intensity.
_LARGEST_RATIO = 10


def role_of(table: Sheet, column: int) -> Role:
    """`column` counts from 1."""
    heading, cells = table.names[column - 1].strip(), table.texts(column)
    if not any(cells):
        return Role.EMPTY
    for role, pattern in ((Role.COLLAPSE, _COLLAPSE), (Role.CONVERGENCE, _CONVERGENCE)):
        if pattern.fullmatch(heading) and all(table.number(cell) in (None, 0, 1) for cell in cells):
            return role
    if _RECORD.fullmatch(heading) and not any("." in cell and (table.number(cell) or 0) % 1 for cell in cells):
        return Role.RECORD
    if not any(table.number(cell) is not None or is_collapse(cell) or _is_meant_as_number(cell) for cell in cells):
        return Role.TEXT
    counts = any(cells == [str(first + row) for row in range(len(cells))] for first in (0, 1))
    if counts and _COUNTER.fullmatch(heading) and any(table.names):
        return Role.COUNTER
    if _INTENSITY.search(heading) and not _DEMAND.search(re.sub(r"\(.*", "", heading)):
        is_average_sa = re.search(r"(?i)sa[ _,]?avg|avg[ _]?sa|sa\W*\(.*5\s?%", heading)
        return Role.SUMMARY if _SUMMARY.search(heading) and not is_average_sa else Role.INTENSITY
    if _SUMMARY.search(heading) or _EXTREME.fullmatch(heading):
        return Role.SUMMARY
    return Role.OTHER if _OTHER.search(heading) and not _DEMAND.search(heading) else Role.DEMAND


def _is_meant_as_number(cell: str) -> bool:
    """Such as 0.2 %, which is then refused with its line."""
    return re.fullmatch(r"nan|\d*[.,]?\d+\s*(?:%|[cm]?m|g|rad)", cell, re.IGNORECASE) is not None


def kinds_of_demand(headings: Sequence[str]) -> list[str]:
    """The different words for a demand that the headings use, such as drift and PFA."""
    return list(dict.fromkeys(match[0].lower() for heading in headings if (match := _DEMAND.search(heading))))


def is_statistic(name: str) -> bool:
    return _SUMMARY.fullmatch(name) is not None


def spanned_by_statistics(table: Sheet) -> list[int]:
    """The columns, from 1, under a heading such as Median that spans a pair, in any row of the headings."""
    above = [[cell.strip(' "') for cell in re.split(r"[\t,;|]", title)] for title in table.titles[-3:]]
    columns = []
    for cells in [list(table.names), *above]:
        if len(cells) in (len(table.names) - 1, len(table.names)) and any(cells[::2]) and not any(cells[1::2]):
            columns += [at + step for at, cell in enumerate(cells, 1) if _SUMMARY.search(cell) for step in (0, 1)]
    return [column for column in columns if column <= len(table.names)]


def odd_headings(headings: Sequence[str]) -> list[str]:
    """Those that are not numbered like most of the others, as IDA50 is not among GM1 and GM2."""
    stems = [re.sub(r"\d+", "#", heading) for heading in headings]
    usual, count = Counter(stems).most_common(1)[0]
    if "#" not in usual or count < max(2, 0.6 * len(stems)):
        return []
    return [heading for heading, stem in zip(headings, stems, strict=True) if stem != usual]


def splitting_column(
    table: Sheet, columns: Sequence[int], records: Sequence[Sequence[int]], levels: Floats
) -> int | None:
    """One of the columns that parts most records' rows into several curves over the same range, as a direction does."""
    for column in columns:
        cells, split = table.texts(column), 0
        for rows in records:
            groups: dict[str, list[float]] = {}
            for row in rows:
                groups.setdefault(cells[row], []).append(levels[row])
            spans = sorted((min(group), max(group)) for group in groups.values())
            is_curves = len(groups) > 1 and all(len(group) > 1 for group in groups.values())
            split += is_curves and spans[1][0] < spans[0][1]
        if 2 * split > len(records):
            return column
    return None


def outlier_among(demands: Sequence[Floats]) -> int | None:
    """The position of a column that is far larger or smaller than any other, at an intensity that all have reached."""
    table = np.array(demands)
    common = np.flatnonzero((np.isfinite(table) & (table > 0)).all(axis=0))
    if len(demands) < 2 or not len(common):
        return None
    sizes = np.median(table[:, common[:3]], axis=1)
    order = np.argsort(sizes)
    ratios = sizes[order][1:] / sizes[order][:-1]
    widest = int(ratios.argmax())
    if ratios[widest] < _LARGEST_RATIO:
        return None
    return int(order[widest + 1] if 2 * (widest + 1) >= len(sizes) else order[widest])


def names_a_demand(heading: str) -> bool:
    return _DEMAND.search(heading) is not None


def is_collapse(cell: str) -> bool:
    return re.fullmatch(r"c|collapsed?|colapso|\+?inf(?:inity)?", cell, re.IGNORECASE) is not None


def is_true(cell: str) -> bool:
    return re.fullmatch(r"1(?:[.,]0*)?|true|yes|y|s[ií]|verdadero|x|c|collapsed?|colapso", cell, re.I) is not None


def level_in(heading: str) -> float | None:
    """The intensity that a heading such as `0.3`, `0.3 g` or `Sa=0.3g` gives."""
    match = re.fullmatch(r"(?:(?:pga|sa(?:\([^()]*\))?|im)[ _=:]*)?(\d*[.,]?\d+)\s*g?", heading, re.IGNORECASE)
    return float(match[1].replace(",", ".")) if match else None


def count_of_statistics(demands: Sequence[Floats]) -> int:
    """How many of the last columns are statistics of the ones before them, such as their median."""
    for records in range(max(_FEWEST_RECORDS, len(demands) - 8), len(demands)):
        whole = np.isfinite(demands[:records]).all(axis=0) & (np.array(demands[:records]) > 0).all(axis=0)
        if whole.sum() < 3:
            return 0
        known = _statistics(np.array(demands[:records])[:, whole])
        if all(any(_agrees(column[whole], one) for one in known) for column in demands[records:]):
            return len(demands) - records
    return 0


def _statistics(demands: Floats) -> list[Floats]:
    logs = np.log(demands)
    found = [demands.mean(axis=0), demands.sum(axis=0), np.exp(logs.mean(axis=0))]
    found += list(np.percentile(demands, [16, 50, 84], axis=0))
    for degrees in (0, 1):
        deviation = demands.std(axis=0, ddof=degrees)
        found += [deviation, deviation / found[0], logs.std(axis=0, ddof=degrees)]
        found += [found[0] + deviation, found[0] - deviation]
    return found


def _agrees(column: Floats, statistic: Floats) -> bool:
    """To the three digits that such a column is printed with."""
    return bool(np.allclose(column, statistic, rtol=2e-3, atol=1e-3 * np.abs(statistic).max()))
