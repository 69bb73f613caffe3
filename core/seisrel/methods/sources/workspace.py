"""The user's code and files of one study."""

import re
import sys
import threading
import traceback
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from seisrel.interfaces.errors import InputError, describe_exception
from seisrel.methods.sources.callers import users_on_stack
from seisrel.methods.sources.charging import charged_to, unwatched
from seisrel.methods.sources.facts import LOOKUPS, Kind, Source, digest_of, file_digest
from seisrel.methods.sources.importer import Importer, ModuleText
from seisrel.methods.sources.imports import file_within, imports_of
from seisrel.methods.sources.inputs import InputFiles
from seisrel.methods.sources.origins import Origin, module_origin, top_package
from seisrel.methods.sources.unaudited import watching_functions
from seisrel.methods.sources.usage import Usage, reachable
from seisrel.methods.sources.watching import start_watching

_current = ContextVar["Workspace | None"]("workspace", default=None)


def current_workspace() -> "Workspace | None":
    return _current.get()


class Workspace:
    """While it is `active`, the study's modules can be imported, and what they use is noted in `usage`.

    `before_numba` is called before a user's module that imports numba is run.
    """

    def __init__(self, folder: Path, before_numba: Callable[[], None], *, in_worker: bool = False) -> None:
        self.folder = folder.resolve()
        self.usage = Usage()
        self.importer = Importer(self.usage, before_numba)
        self.inputs = InputFiles(self.folder)
        self.plugin_modules: dict[str, Path] = {}
        self.fresh = False
        """Whether no cached kernel of the user's may be loaded."""
        self.activation = uuid.uuid4().hex
        """In the main process it differs each time that the workspace is made active."""
        self._in_worker = in_worker
        self._in_use = threading.Lock()
        self._scripts: set[tuple[Path, bytes]] = set()

    @contextmanager
    def active(self) -> Iterator[None]:
        with self._in_use, self._activated():
            yield

    @contextmanager
    def _activated(self) -> Iterator[None]:
        if not self._in_worker:
            self.activation = uuid.uuid4().hex
        if self._in_worker or self.importer.folders:
            self._install()
        try:
            with watching_functions, self.joined():
                yield
        finally:
            self.usage.settle()
            if self.importer.is_installed:
                self.importer.uninstall()

    @contextmanager
    def joined(self) -> Iterator[None]:
        """For another thread, while the workspace is active."""
        token = _current.set(self)
        try:
            with charged_to(self.usage, all_threads=self._in_worker):
                yield
        finally:
            _current.reset(token)

    def _install(self) -> None:
        start_watching()
        if not self.importer.is_installed:
            self.importer.install()

    def share_classes(self, classes: Iterable[type]) -> None:
        """These were imported before the study. Importing their packages anew would make second classes."""
        for module in {plugin.__module__ for plugin in classes}:
            if module_origin(module) is Origin.USER:
                self.importer.shared_packages.add(top_package(module))
                start_watching()

    def add_input(self, path: Path, written: str) -> None:
        with unwatched():
            if users := users_on_stack(sys._getframe()):
                # The user's code makes a plugin by itself, so no run's key holds this file.
                self.usage.note_path(Kind.FILE, str(path), users)
            else:
                self.inputs.add(path, written)
                self.usage.declared.add(str(path))

    def load_plugin_file(self, path: Path) -> ModuleType:
        name = "seisrel_local_" + re.sub(r"\W", "_", path.stem)
        while self.plugin_modules.setdefault(name, path) != path:
            name += "_"
        self._install()
        self.importer.texts.setdefault(name, ModuleText(path, path.read_bytes()))
        self._add_folder_of(path, self.importer.text_of(name, path))
        try:
            return import_module(name)
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(path)]
            where = f" at line {lines[-1]}" if lines else ""
            cause = f"{path.name} failed to load{where}: {describe_exception(error)}"
            raise InputError(cause, "Mend that file.") from None

    def note_script(self, name: str, path: Path, text: bytes) -> None:
        if (path, text) not in self._scripts:
            self._install()
            with unwatched():
                self._add_folder_of(path, text)
                self.importer.note_imports(name, text, "")
            self._scripts.add((path, text))
        if self.usage.in_this_run is not None:
            self.usage.in_this_run.add(Source(Kind.MODULE, name))

    def _add_folder_of(self, path: Path, text: bytes) -> None:
        """Python has room for one module of a name, so two different ones are refused before either is taken."""
        self.importer.add_folder(path.parent)
        if self.importer.path_known_to_main is not None:
            self.importer.path_known_to_main = {*self.importer.path_known_to_main, str(path.parent)}
            return
        waiting, seen = [text], set[str]()
        while waiting:
            for name in imports_of(waiting.pop(), "").everywhere - seen:
                seen.add(name)
                own = file_within([path.parent], name)
                if own is None or own.suffix != ".py":
                    continue
                taken = file_within(self.importer.folders, name)
                if taken is not None and file_digest(taken) != file_digest(own):
                    cause = f"The study has two different modules named '{name}': {taken} and {own}."
                    raise InputError(cause, "Rename one of them.")
                waiting.append(own.read_bytes())

    def digest_on_loading(self, modules: Iterable[str]) -> str:
        """Of all that these modules used while they were imported. Moving the study's folder does not change it."""
        parts = []
        for source in reachable([Source(Kind.MODULE, name) for name in modules], self.usage.uses_on_loading):
            if source in self.usage.facts and source.kind not in LOOKUPS:
                name = Path(source.name).name if source.kind is Kind.FILE else source.name
                if source.name in self.plugin_modules:
                    name = self.inputs.label(self.plugin_modules[source.name])
                parts.append(f"{source.kind} {name} {self.usage.facts[source]}")
        return digest_of("\n".join(sorted(parts)))

    def edited_modules(self) -> list[Path]:
        """Those whose files no longer hold the text that the study uses."""
        return [
            known.path
            for known in self.importer.texts.values()
            if known.text is not None and file_digest(known.path) != digest_of(known.text)
        ]

    def edited_data(self) -> list[Path]:
        """The files that were edited, and the files and patterns for which a search now finds more."""
        edited = [*self.inputs.edited(), *map(Path, self.usage.edited_files())]
        found = [*self.inputs.new_matches(), *map(Path, self.usage.new_findings())]
        return [path for path in edited if path.exists()] + found


def run_script(path: Path, text: bytes) -> dict[str, Any]:
    """Runs the text of a user's Python file, and gives the names that it defines.

    The file may import modules from its own folder. Stored runs are redone when those, or their data, change.
    """
    name = f"seisrel_script_{digest_of(str(path))[:8]}"
    workspace = current_workspace()
    if workspace is not None:
        workspace.note_script(name, path, text)
    names: dict[str, Any] = {"__name__": name, "__file__": str(path), "__builtins__": sys.modules["builtins"]}
    exec(compile(text, path, "exec", dont_inherit=True), names)
    return names
