"""Reads the published values that a study carries: by source, by case, and by the path of a result."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from seisrel.interfaces.errors import KeyPath, Problem, suggest
from seisrel_schemas.units import NUMBER, UnitError, natural_dimension, split_quantity, unit_factor

WHOLE_STUDY = "comparisons"


@dataclass(frozen=True)
class PublishedValue:
    """`values` are in SI; one `unit` is `factor` of them."""

    source: str
    case: str
    path: str
    values: tuple[float | None, ...]
    unit: str
    factor: float


def in_si(written: Any) -> tuple[float, str, float]:
    """The value of a number whose dimension only its unit tells; that unit, and its factor."""
    number, unit = split_quantity(written, NUMBER)
    factor = unit_factor(unit, natural_dimension(unit))
    return number * factor, unit, factor


def read_published(raw: Any, case_ids: Collection[str], problems: list[Problem]) -> list[PublishedValue]:
    def entries(data: Any, path: KeyPath) -> Mapping[str, Any]:
        if not isinstance(data, Mapping):
            remedy = "Write published: {Source (year): {CASE: {ANALYSIS.CRITERION.KEY: value}}}."
            problems.append(Problem("Expected a mapping.", remedy, path))
        return data if isinstance(data, Mapping) else {}

    found = []
    for source, cases in entries(raw or {}, ("published",)).items():
        for case, results in entries(cases, ("published", source)).items():
            at = ("published", source, case)
            if case not in (*case_ids, WHOLE_STUDY):
                problems.append(
                    Problem(f"There is no case '{case}'.", suggest(case, list(case_ids)[:40]), at, warning=True)
                )
                continue
            for path, written in entries(results, at).items():
                try:
                    read = [
                        item if item is None else in_si(item)
                        for item in (written if isinstance(written, list) else [written])
                    ]
                except UnitError as error:
                    problems.append(Problem(error.cause, error.remedy, (*at, path)))
                    continue
                _, unit, factor = next(filter(None, read), (0.0, "", 1.0))
                found.append(PublishedValue(source, case, path, tuple(one and one[0] for one in read), unit, factor))
    return found
