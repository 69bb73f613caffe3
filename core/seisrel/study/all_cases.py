"""Reads every variant of a study as a case."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from seisrel.methods.registry import Registry
from seisrel.study.case import Case
from seisrel.study.case_reader import CaseReader
from seisrel.study.diagnostics import Diagnostic
from seisrel.study.overrides import Variant
from seisrel_schemas.units import Dimension


@dataclass
class AllCases:
    """`ids` are of all variants, and `cases` are those with no error. `units` are the first that were written."""

    ids: list[str]
    cases: list[Case] = field(default_factory=list)
    diagnostics: list[Diagnostic] = field(default_factory=list)
    units: dict[Dimension, str] = field(default_factory=dict)
    name: str = ""
    description: str = ""


def read_cases(variants: Sequence[Variant], registry: Registry, folder: Path) -> AllCases:
    found = AllCases([variant.id for variant in variants])
    for variant in variants:
        reader = CaseReader(variant, registry, folder)
        if case := reader.read():
            found.cases.append(case)
            found.name, found.description = reader.settings.nominal.name, reader.settings.nominal.description
        found.diagnostics += map(variant.document.locate, reader.binder.problems)
        found.units = reader.binder.units | found.units
    return found
