"""Sets a study's results beside the published values that it carries."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from seisrel.interfaces.errors import InputError, suggest
from seisrel.report.content import Section
from seisrel.study.published import WHOLE_STUDY, PublishedValue
from seisrel_schemas.exhibits import Axis, Cell, Table


def _descend(data: Any, keys: Sequence[str]) -> Any:
    """An entry of a list is found by its position or its name; any other key is taken from each entry."""
    if not keys or data is None:
        return data
    key = keys[0]
    if isinstance(data, list):
        named = {str(at): item for at, item in enumerate(data)}
        named |= {item["name"]: item for item in data if isinstance(item, Mapping) and "name" in item}
        if key not in named and all(isinstance(item, Mapping) and key in item for item in data):
            return [_descend(item, keys) for item in data]
        data = named
    if not isinstance(data, Mapping):
        raise InputError(f"there is nothing under '{key}'.")
    for count in range(1, len(keys) + 1):  # a name may hold a dot
        if ".".join(keys[:count]) in data:
            return _descend(data[".".join(keys[:count])], keys[count:])
    raise InputError(f"there is no '{key}'.", suggest(key, data))


def _pairs(entry: PublishedValue, results: Mapping[str, Any]) -> Iterator[tuple[str, float | None, float]]:
    cases = {case["id"]: case["analyses"] for case in results["cases"]} | {WHOLE_STUDY: results["comparisons"]}
    ours = _descend(cases[entry.case], entry.path.split("."))
    if ours is None:
        ours = [None] * len(entry.values)
    elif not isinstance(ours, list):
        ours = [ours]
    if len(ours) != len(entry.values) or not all(value is None or isinstance(value, int | float) for value in ours):
        noun = "numbers" if len(entry.values) > 1 else "number"
        raise InputError(f"that is not {len(entry.values)} {noun}.")
    for index, (mine, theirs) in enumerate(zip(ours, entry.values, strict=True)):
        if theirs is not None:
            path = f"{entry.path}[{index}]" if len(ours) > 1 else entry.path
            yield path, mine, theirs


def compare_published(
    entries: Sequence[PublishedValue], results: Mapping[str, Any], warnings: list[str]
) -> tuple[list[dict[str, Any]], list[Section]]:
    """For `results.json`, and a table for each source."""
    records, rows = [], dict[str, list[list[Cell]]]()
    for entry in entries:
        try:
            for path, ours, theirs in list(_pairs(entry, results)):
                records.append(
                    {"source": entry.source, "case": entry.case, "result": path, "ours": ours, "published": theirs}
                )
                shown = [np.nan if ours is None else ours / entry.factor, theirs / entry.factor]
                ratio = shown[0] / shown[1] if theirs else np.nan
                rows.setdefault(entry.source, []).append(
                    [entry.case, path, entry.unit, *shown, shown[0] - shown[1], ratio]
                )
        except InputError as error:
            warnings.append(f"{entry.source}: {entry.case}, {entry.path} cannot be compared: {error}")
    columns = [Axis(label) for label in ("Case", "Result", "Unit", "Ours", "Published", "Difference", "Ratio")]
    tables = [Table(source, columns, found, _mean_difference(found)) for source, found in rows.items()]
    return records, [Section("Beside published values", tables)] if tables else []


def _mean_difference(rows: Sequence[Sequence[Any]]) -> str:
    """Only of one quantity."""
    differences = np.array([row[5] for row in rows if np.isfinite(row[5])])
    if len({(row[1].rpartition(".")[2].partition("[")[0], row[2]) for row in rows}) > 1 or len(differences) < 3:
        return ""
    return f"The mean difference is {differences.mean():.3g}; in magnitude, {np.abs(differences).mean():.3g}."
