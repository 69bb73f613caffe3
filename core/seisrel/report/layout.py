"""Sets the cases' tables and charts beside each other."""

import csv
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from seisrel.methods.safe_text import quote_formula
from seisrel.report.content import Exhibit, ReportContent
from seisrel.report.display import Units
from seisrel_schemas.exhibits import Axis, Chart, Table

E = TypeVar("E", Table, Chart)

# As many as can be told apart in one chart, and as many charts of one kind as are worth drawing.
_MOST_OVERLAID, _MOST_CHARTS = 6, 24


@dataclass(frozen=True)
class TextTable:
    title: str
    note: str
    headings: list[str]
    numeric: list[bool]
    rows: list[list[str]]
    exact: list[list[str]] = field(default_factory=list)

    def as_csv(self) -> str:
        """With more digits than are shown."""
        text = io.StringIO()
        csv.writer(text).writerows([map(quote_formula, self.headings), *self.exact])
        return text.getvalue()


@dataclass
class Gallery:
    """Charts that share a heading, each with a caption."""

    title: str
    note: str
    charts: list[tuple[str, Chart]] = field(default_factory=list)


@dataclass(frozen=True)
class Block:
    title: str
    tables: list[TextTable]
    galleries: list[Gallery]


def arrange(
    title: str, by_case: Sequence[tuple[str, Iterable[Exhibit]]], units: Units, *, shared_once: bool = False
) -> Block:
    """With `shared_once`, an exhibit that is equal in several cases is shown once."""
    tables: dict[object, list[tuple[str, Table]]] = {}
    charts: dict[object, list[tuple[str, Chart]]] = {}
    for case, exhibits in by_case:
        for exhibit in exhibits:
            if isinstance(exhibit, Table):
                tables.setdefault((exhibit.title, tuple(exhibit.columns)), []).append((case, exhibit))
            else:
                charts.setdefault((exhibit.title, exhibit.x, exhibit.y), []).append((case, exhibit))

    if shared_once:
        tables = {key: _alike_once(group, len(by_case)) for key, group in tables.items()}
        charts = {key: _alike_once(group, len(by_case)) for key, group in charts.items()}

    def is_common(group: Sequence[tuple[str, Exhibit]]) -> bool:
        return len(by_case) == 1 or not group[0][0]

    galleries: dict[str, Gallery] = {}
    for group in charts.values():
        first = group[0][1]
        if first.headline:
            panels = _panels(group)
            gallery = galleries.setdefault(
                first.title * (len(panels) > 1), Gallery(first.title * (len(panels) > 1), first.note)
            )
            for caption, members in panels:
                series = [
                    replace(one, label=case if len(by_case) > 1 else one.label * (one.label != first.title))
                    for case, chart in members
                    for one in chart.series
                ]
                gallery.charts.append((caption or first.title, replace(first, series=series)))
        else:
            heading, caption = first.gallery or first.title, first.title if first.gallery else ""
            captioned = [(f"{case}: {caption}".removesuffix(": "), chart) for case, chart in group]
            galleries.setdefault(heading, Gallery(heading, first.note)).charts += (
                [(caption, first)] if is_common(group) else captioned
            )
    for gallery in galleries.values():
        if len(gallery.charts) > _MOST_CHARTS:
            gallery.note += f" The first {_MOST_CHARTS} of {len(gallery.charts)} are drawn."
            del gallery.charts[_MOST_CHARTS:]
    merged = [
        _merge(group[:1] if is_common(group) else group, units, named=not is_common(group)) for group in tables.values()
    ]
    return Block(title, merged, list(galleries.values()))


def _alike_once(group: Sequence[tuple[str, E]], cases: int) -> list[tuple[str, E]]:
    alike: dict[str, list[tuple[str, E]]] = {}
    texts: dict[int, str] = {}
    for case, exhibit in group:
        if id(exhibit) not in texts:
            texts[id(exhibit)] = repr(exhibit)
        alike.setdefault(texts[id(exhibit)], []).append((case, exhibit))
    once = []
    for same in alike.values():
        label, exhibit = same[0]
        if len(same) == cases:
            label = ""
        elif len(same) > 1:
            label += f" and {len(same) - 1} more"
        once.append((label, exhibit))
    return once


def _panels(group: Sequence[tuple[str, Chart]]) -> list[tuple[str, list[tuple[str, Chart]]]]:
    """Too many cases for one chart are parted by all their choices but the last, which then keeps its colour."""
    if len(group) <= _MOST_OVERLAID:
        return [("", list(group))]
    parted: dict[str, list[tuple[str, Chart]]] = {}
    for case, chart in group:
        shared, _, own = case.rpartition(" / ")
        parted.setdefault(shared, []).append((own, chart))
    return [
        (shared or f"{members[start][0]}, …", members[start : start + _MOST_OVERLAID])
        for shared, members in parted.items()
        for start in range(0, len(members), _MOST_OVERLAID)
    ]


def _joined_notes(notes: Sequence[str]) -> str:
    """A note that is only a part of another is left out."""
    distinct = list(dict.fromkeys(notes))
    return " ".join(note for note in distinct if not any(note in other for other in distinct if other != note))


def _merge(group: Sequence[tuple[str, Table]], units: Units, *, named: bool) -> TextTable:
    first = group[0][1]
    columns, rows = list(first.columns), [list(row) for _, table in group for row in table.rows]
    if named:
        position = 1 if first.headline else 0
        columns.insert(position, Axis("Case"))
        for row, case in zip(rows, (case for case, table in group for _ in table.rows), strict=True):
            row.insert(position, case)
        if first.headline:
            order = list(dict.fromkeys(row[0] for row in rows))
            rows.sort(key=lambda row: order.index(row[0]))
    # A column that is blank throughout, such as one for remarks, is left out.
    kept = [i for i in range(len(columns)) if not rows or any(row[i] != "" for row in rows)]
    return TextTable(
        title=first.title,
        note=_joined_notes([table.note for _, table in group]),
        headings=[units.heading(columns[i]) for i in kept],
        numeric=[not all(isinstance(row[i], str) for row in rows) for i in kept],
        rows=[[units.cell(row[i], columns[i].dimension) for i in kept] for row in rows],
        exact=[[units.exact(row[i], columns[i].dimension) for i in kept] for row in rows],
    )


def finding_blocks(content: ReportContent, units: Units, *, headline: bool) -> list[Block]:
    blocks = []
    for title in dict.fromkeys(section.title for case in content.cases for section in case.findings):
        by_case = [
            (
                case.id,
                [
                    e
                    for section in case.findings
                    if section.title == title
                    for e in section.exhibits
                    if e.headline == headline
                ],
            )
            for case in content.cases
        ]
        blocks.append(arrange(title, by_case, units))
    return [block for block in blocks if block.tables or block.galleries]


def comparison_blocks(content: ReportContent, units: Units) -> list[Block]:
    blocks = [arrange(section.title, [("", section.exhibits)], units) for section in content.comparisons]
    return [block for block in blocks if block.tables or block.galleries]


def has_many_cases(content: ReportContent) -> bool:
    """Then the analyses of the whole study come before each case's own."""
    return len(content.cases) > _MOST_OVERLAID


def response_block(content: ReportContent, units: Units) -> Block:
    return arrange("", [(case.id, case.responses) for case in content.cases], units)
