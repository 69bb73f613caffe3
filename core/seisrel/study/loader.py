"""Loads a study from a file or a mapping, and finds all its faults at once."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.interfaces.errors import InputError, Problem, describe_exception
from seisrel.interfaces.plugin import Plugin
from seisrel.methods.reading.text import read_text
from seisrel.methods.registry import Registry, installed_plugins
from seisrel.methods.sources.workspace import Workspace
from seisrel.study.all_cases import read_cases
from seisrel.study.binder import INVALID, Binder
from seisrel.study.case import Study
from seisrel.study.case_reader import CaseReader
from seisrel.study.diagnostics import Diagnostic, StudyError, in_order
from seisrel.study.document import Document, from_python, parse_yaml
from seisrel.study.local_plugins import new_workspace
from seisrel.study.overrides import Override, Variant, apply, compared_paths, parse_assignment, parse_path, variants
from seisrel.study.published import read_published
from seisrel.study.shapes import fields_of
from seisrel_schemas.study import STUDY_VERSION, StudyFile

StudySource = str | PathLike[str] | Mapping[str, Any]


def load_study(
    source: StudySource, overrides: Mapping[str, Any] | Sequence[str] = (), *, plugins: Iterable[type[Plugin]] = ()
) -> Study:
    """Read and validate a study file, or the same content as a mapping whose paths start at the working folder.

    `overrides` maps paths to values, or lists `path=value` as `--set` does. `plugins` are classes to register
    beside the installed ones. Raises `StudyError` with every fault that was found.
    """
    changes, assignments = _overrides(overrides)
    return _load(_read(source), changes, assignments, list(plugins))


@dataclass(frozen=True)
class _Written:
    """A study as it was read, with the faults of its YAML."""

    document: Document
    text: str
    folder: Path
    name: str
    diagnostics: Sequence[Diagnostic] = ()


def _read(source: StudySource) -> _Written:
    if isinstance(source, Mapping):
        document = from_python(source, "the study")
        return _Written(document, json.dumps(document.data, indent=2, default=str), Path.cwd(), "study")
    path = Path(source)
    text = read_text(path, size_limit=10**7)
    document, diagnostics = parse_yaml(text, str(path))
    if not isinstance(document.data, Mapping):
        problem = Problem("This is not a study: it has no keys.", f"A study starts with 'version: {STUDY_VERSION}'.")
        raise StudyError([document.locate(problem)])
    return _Written(document, text, path.absolute().parent, path.stem, diagnostics)


def _load(written: _Written, changes: list[Override], assignments: list[str], plugins: Sequence[type[Plugin]]) -> Study:
    document, folder, diagnostics = written.document, written.folder, list(written.diagnostics)
    for change in changes:
        try:
            document = apply(document, change)
        except StudyError as error:
            diagnostics += error.diagnostics
    _check_version(document, diagnostics)
    registry = installed_plugins()
    for plugin in plugins:
        registry.add(plugin)
    workspace = new_workspace(folder, registry)
    with workspace.active():
        diagnostics += _load_plugin_files(document, registry, folder, workspace)
        found = read_cases(variants(document, changes, diagnostics), registry, folder)
        diagnostics += found.diagnostics
        hidden = _faults_that_compare_hides(document, registry, folder)
    diagnostics += [one for one in hidden if one.origin == written.document.origins.get(one.problem.path)]
    problems: list[Problem] = []
    published = read_published(document.data.get("published"), found.ids, problems)
    diagnostics += map(document.locate, problems)
    if errors := [one for one in diagnostics if not one.problem.warning]:
        raise StudyError(errors)
    return Study(
        name=found.name or written.name,
        description=found.description,
        text=written.text,
        overrides=assignments,
        cases=found.cases,
        units=found.units,
        plugin_files=list(workspace.plugin_modules.values()),
        workspace=workspace,
        load_again=partial(_load, written, changes, assignments, plugins),
        published=published,
        warnings=[str(one) for one in in_order(diagnostics)],
    )


def _overrides(overrides: Mapping[str, Any] | Sequence[str]) -> tuple[list[Override], list[str]]:
    if not isinstance(overrides, Mapping):
        assignments = [overrides] if isinstance(overrides, str) else list(overrides)
        return [parse_assignment(text) for text in assignments], assignments
    changes = [Override(parse_path(key), from_python(value, f"the override {key}")) for key, value in overrides.items()]
    return changes, [
        f"{key}={json.dumps(c.value.data, default=str)}" for key, c in zip(overrides, changes, strict=True)
    ]


def _check_version(document: Document, diagnostics: list[Diagnostic]) -> None:
    version = document.data.get("version")
    if version is None:
        diagnostics.append(
            document.locate(Problem("The key 'version' is missing.", f"Add 'version: {STUDY_VERSION}'."))
        )
    elif str(version) not in (str(STUDY_VERSION), f"{STUDY_VERSION}.0"):
        cause = f"The study is of version {version}, and this seisrel reads version {STUDY_VERSION}."
        raise StudyError([document.locate(Problem(cause, "Upgrade seisrel, or correct the number.", ("version",)))])


def _load_plugin_files(document: Document, registry: Registry, folder: Path, workspace: Workspace) -> list[Diagnostic]:
    binder = Binder(registry, folder, {})
    if written := document.data.get("plugins"):
        for path in binder.bind(fields_of(StudyFile)["plugins"][0], written, ("plugins",)):
            try:
                if path is not INVALID:
                    registry.load(workspace.load_plugin_file(path))
            except InputError as error:
                binder.refuse(("plugins",), error.cause, error.remedy)
            except Exception as error:
                binder.refuse(
                    ("plugins",), f"{path.name} failed to register: {describe_exception(error)}", "Mend that file."
                )
    return [document.locate(problem) for problem in binder.problems]


def _faults_that_compare_hides(document: Document, registry: Registry, folder: Path) -> list[Diagnostic]:
    """A misspelling is an error even in a value that every case replaces."""
    paths = compared_paths(document, []).values()
    problems = CaseReader(Variant("", {}, document), registry, folder).binder.problems if paths else []
    return [
        document.locate(problem)
        for problem in problems
        if problem.path in document.origins
        and not problem.cause.endswith("is missing.")
        and any(path in (problem.path[: len(path)], (*problem.path, "use")) for path in paths)
        and not problem.cause.endswith("is chosen.")
    ]
