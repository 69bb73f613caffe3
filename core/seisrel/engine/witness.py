"""Runs tasks where the work is done, and says what each of them really used."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from seisrel.engine.class_code import code_of, core_digest
from seisrel.engine.identity import Ingredients
from seisrel.engine.store import Packed
from seisrel.engine.task import AnyTask
from seisrel.methods.sources.charging import unwatched
from seisrel.methods.sources.facts import Facts, Kind, Source, digest_as_imported
from seisrel.methods.sources.importer import ANY_MODULE
from seisrel.methods.sources.imports import imports_of
from seisrel.methods.sources.origins import (
    COMPUTING_LIBRARIES,
    HIDDEN_READERS,
    Origin,
    distributions_of,
    library_version,
    module_location,
    module_origin,
    top_package,
    with_requirements,
)
from seisrel.methods.sources.usage import reachable
from seisrel.methods.sources.workspace import Workspace

Used = frozenset[tuple[Source, str]]

PYTHON_VERSION = f"{sys.version_info.major}.{sys.version_info.minor}"


class Answer(NamedTuple):
    """`used` is None if the worker died before it could say."""

    key: str
    response: Packed
    used: Used | None


class Witness:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._usage = workspace, workspace.usage
        self._followed: set[str] = set()
        self._known: dict[tuple[Ingredients, frozenset[Source]], Used] = {}
        self._known_at = (0, 0)
        self._of_every_run: Facts = {
            Source(Kind.PYTHON, "Python"): PYTHON_VERSION,
            Source(Kind.CORE, "seisrel"): core_digest(as_imported=True),
        }
        for name in COMPUTING_LIBRARIES:
            self._of_every_run[Source(Kind.LIBRARY, name)] = library_version(name)

    def run(self, task: AnyTask) -> Answer:
        usage = self._usage
        usage.declared = {str(path) for path in task.ingredients.files}
        usage.in_this_run = set()
        try:
            response = Packed.of(task.run())
        finally:
            also_used, usage.in_this_run = frozenset(usage.in_this_run), None
        with unwatched():
            usage.settle()
            return Answer(task.key, response, self._used(task.ingredients, also_used))

    def _used(self, ingredients: Ingredients, also_used: frozenset[Source]) -> Used:
        if self._known_at != (self._usage.revision, len(sys.modules)):
            self._known.clear()
        if (ingredients, also_used) not in self._known:
            facts = self._of_every_run | dict(self._facts(ingredients, also_used))
            self._known[ingredients, also_used] = frozenset(facts.items())
            self._known_at = (self._usage.revision, len(sys.modules))
        return self._known[ingredients, also_used]

    def _facts(self, ingredients: Ingredients, also_used: frozenset[Source]) -> Iterator[tuple[Source, str]]:
        modules = set(ingredients.modules)
        for model in ingredients.classes:
            modules |= code_of(model).modules
            for library in getattr(model, "libraries", ()):
                yield from ((Source(Kind.LIBRARY, name), one) for name, one in with_requirements(library).items())
        roots = also_used | {Source(Kind.MODULE, name) for name in modules}
        for source in reachable(roots, self._usage.uses):
            if source == ANY_MODULE:
                for name in self._workspace.importer.texts:
                    self._usage.charge(Source(Kind.MODULE, name), [source.name])
            elif source.kind is Kind.MODULE and source.name in sys.modules and source.name not in self._followed:
                self._followed.add(source.name)
                self._follow(source.name)
            if source in self._usage.facts:
                yield source, self._usage.facts[source]

    def _follow(self, name: str) -> None:
        """Notes a module that the study's importer did not load, and what it imports."""
        module, origin = sys.modules[name], module_origin(name)
        path = Path(module_location(module) or "")
        if origin is Origin.LIBRARY:
            self._follow_library(name)
        elif top_package(name) in ("seisrel", "seisrel_schemas", "__main__") or name in self._workspace.importer.texts:
            return
        elif path.is_file():
            self._usage.state(Source(Kind.MODULE, name), digest_as_imported(path))
            if path.suffix == ".py":
                for imported in imports_of(path.read_bytes(), module.__package__ or "").everywhere:
                    if origin is Origin.USER or top_package(imported) == top_package(name):
                        self._usage.charge(Source(Kind.MODULE, imported), [name])

    def _follow_library(self, name: str) -> None:
        package = top_package(name)
        if package in HIDDEN_READERS:
            self._usage.note(Kind.UNWATCHED, f"the library {package}", [name])
        if package in sys.stdlib_module_names or package in (*COMPUTING_LIBRARIES, "pydantic", "pydantic_core"):
            return
        for distribution in distributions_of(package):
            for library, version in with_requirements(distribution).items():
                self._usage.state(Source(Kind.LIBRARY, library), version)
                self._usage.charge(Source(Kind.LIBRARY, library), [name])
        # A file that was simply put among the libraries has no version.
        location = module_location(sys.modules[name])
        if location and not distributions_of(package):
            self._usage.note(Kind.FILE, location, [name])
