"""Compares what a stored run used with what the study would use now."""

import glob
import os
from collections.abc import Iterator
from pathlib import Path

from seisrel.engine.class_code import core_digest
from seisrel.engine.witness import PYTHON_VERSION
from seisrel.methods.sources.facts import (
    ABSENT,
    LOOKUPS,
    Facts,
    Kind,
    Source,
    digest_of,
    file_digest,
    file_holding,
    measure,
)
from seisrel.methods.sources.origins import library_version
from seisrel.methods.sources.workspace import Workspace

STUDY_FOLDER, WORKING_FOLDER = Source(Kind.PLACE, "study"), Source(Kind.PLACE, "working")
WITH_PATHS = (Kind.FILE, *LOOKUPS)


class PresentState:
    """Each source is measured once, so that all the runs of a study are held to the same state."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._measured: Facts = {}
        self.places = {STUDY_FOLDER: str(workspace.folder), WORKING_FOLDER: str(Path.cwd())}

    def changes(self, facts: Facts) -> Iterator[str]:
        """A clause for each source that is not as these facts have it, such as "rule.py changed"."""
        for source, value in facts.items():
            match source.kind:
                case Kind.PLUGIN | Kind.PLACE | Kind.FRESH | Kind.UNWATCHED:
                    pass
                case Kind.UNKNOWN:
                    yield source.name
                case Kind.LIBRARY | Kind.PYTHON:
                    if self._now(source) != value:
                        yield f"{source.name} changed from version {value} to {self._now(source)}"
                case kind:
                    is_same = (
                        self._path_holds(source, value, facts) if kind in WITH_PATHS else self._now(source) == value
                    )
                    if not is_same:
                        yield f"{self._describe(source, facts)} changed"

    def _now(self, source: Source) -> str:
        if source not in self._measured:
            self._measured[source] = self._measure(source)
        return self._measured[source]

    def _measure(self, source: Source) -> str:
        match source.kind:
            case Kind.PYTHON:
                return PYTHON_VERSION
            case Kind.CORE:
                return core_digest(as_imported=False)
            case Kind.LIBRARY:
                return library_version(source.name)
            case Kind.MODULE:
                loaded = self._workspace.importer.texts.get(source.name)
                if loaded is not None and loaded.text is not None:
                    return digest_of(loaded.text)
                path = self._workspace.importer.file_of(source.name)
                return "a folder" if path is not None and path.is_dir() else file_digest(file_holding(path or ""))
        return measure(source)

    def _path_holds(self, source: Source, value: str, facts: Facts) -> bool:
        """After a move, nothing says whether the code follows its folder or has the old path written in it.

        So the file must be unchanged in both places, unless it is gone from one of them.
        """
        path = Path(source.name)
        if not path.is_absolute():
            return self._now(source) == value
        moved = {place: self._moved(source, facts[place], now) for place, now in self.places.items()}
        in_study = path.is_relative_to(facts[STUDY_FOLDER])
        if in_study and self._now(moved[STUDY_FOLDER]) != value:
            return False
        if moved[STUDY_FOLDER] in self._workspace.usage.facts:
            candidates = {moved[STUDY_FOLDER]}
        elif path.is_relative_to(facts[WORKING_FOLDER]):
            candidates = {source, *moved.values()}
        else:
            candidates = {source, moved[STUDY_FOLDER]}
        found = {self._now(candidate) for candidate in candidates} - {ABSENT}
        return found == {value} - {ABSENT}

    def _moved(self, source: Source, old_folder: str, new_folder: str) -> Source:
        if source.kind is Kind.LISTING:
            old_folder, new_folder = glob.escape(old_folder), glob.escape(new_folder)
        try:
            return Source(source.kind, os.path.normpath(Path(new_folder, os.path.relpath(source.name, old_folder))))
        except ValueError:  # they are on different drives
            return source

    def _describe(self, source: Source, facts: Facts) -> str:
        match source.kind:
            case Kind.CORE:
                return "seisrel itself"
            case Kind.VARIABLE:
                return f"the environment variable {source.name}"
            case Kind.PROGRAM:
                return f"the program {source.name}"
            case Kind.MODULE:
                return self._module_file(source.name)
        path, folder = Path(source.name), facts.get(STUDY_FOLDER, "")
        name = path.relative_to(folder).as_posix() if folder and path.is_relative_to(folder) else source.name
        if source.kind is Kind.LINK:
            return f"the target of {name}"
        return f"the list of files {name}" if source.kind is Kind.LISTING else name

    def _module_file(self, name: str) -> str:
        importer = self._workspace.importer
        path = importer.texts[name].path if name in importer.texts else importer.file_of(name)
        if path is None:
            return name.removeprefix("seisrel_local_").replace(".", "/") + ".py"
        depth = name.count(".") + (2 if path.stem == "__init__" else 1)
        return "/".join(path.parts[-depth:])
