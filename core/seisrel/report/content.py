"""All that a report shows, in a form that the store can keep."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from typing import Any

from seisrel_schemas.exhibits import Axis, Chart, Interval, Series, Table
from seisrel_schemas.units import Dimension

Exhibit = Table | Chart


@dataclass(frozen=True)
class Section:
    title: str
    exhibits: Sequence[Exhibit]


@dataclass(frozen=True, kw_only=True)
class CaseContent:
    id: str
    statuses: Mapping[str, int]
    findings: Sequence[Section]
    responses: Sequence[Exhibit]
    inputs: Sequence[Exhibit]
    motions: Sequence[Exhibit] = ()


@dataclass(frozen=True, kw_only=True)
class ReportContent:
    name: str
    description: str
    text: str
    overrides: Sequence[str]
    seeds: Sequence[int]
    versions: Mapping[str, str]
    units: Sequence[tuple[Dimension, str]]
    warnings: Sequence[str]
    cases: Sequence[CaseContent]
    comparisons: Sequence[Section] = ()
    notice: str = ""
    """What the reader must know before any result."""


# These names and their fields are part of the store's format: add fields with defaults, and rename none.
_TYPES = {t.__name__: t for t in (ReportContent, CaseContent, Section, Table, Chart, Series, Axis, Interval, Dimension)}


def dump_content(content: ReportContent) -> str:
    def encode(value: Any) -> Any:
        if is_dataclass(value):
            return {"$": type(value).__name__} | {field.name: getattr(value, field.name) for field in fields(value)}
        return value.tolist() if hasattr(value, "tolist") else list(value)

    return json.dumps(content, default=encode)


def load_content(text: str) -> ReportContent:
    return json.loads(text, object_hook=lambda entry: _TYPES[entry.pop("$")](**entry) if "$" in entry else entry)
