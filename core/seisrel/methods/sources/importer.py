"""Imports a study's own modules from their text, and keeps them apart from those of every other study."""

import linecache
import re
import sys
import threading
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from importlib import invalidate_caches
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from zipimport import zipimporter

from seisrel.methods.sources.callers import outside, users_on_stack
from seisrel.methods.sources.charging import unwatched, usage_of_this_thread
from seisrel.methods.sources.facts import ABSENT, Kind, Source, digest_of, file_digest, file_holding
from seisrel.methods.sources.imports import Imports, file_within, imports_of
from seisrel.methods.sources.module_state import State, state_of
from seisrel.methods.sources.origins import Origin, file_origin, module_location, module_origin, top_package
from seisrel.methods.sources.usage import Usage

# `sys.modules` and `sys.path` belong to the whole process, so studies with modules of their own take turns.
_one_study_at_a_time = threading.RLock()
_EXTENDS_NUMBA = re.compile(rb"\bextending\b|numba\.core\b")
ANY_MODULE = Source(Kind.MODULE, "*")


@dataclass(frozen=True)
class ModuleText:
    """A module as it was read. The `path` of a package that has no file is its folder."""

    path: Path
    text: bytes | None


class Importer:
    """A finder for `sys.meta_path`. While it is installed, `sys.modules` holds this study's modules and no other's.

    It never reads bytecode, which Python takes to be current after an edit that keeps the second and the size.
    """

    def __init__(self, usage: Usage, before_numba: Callable[[], None]) -> None:
        self.texts: dict[str, ModuleText] = {}
        self.folders: list[str] = []
        self.added_path: list[str] = []
        """What the study's code has put on `sys.path`."""
        self.shared_packages: set[str] = {"__main__", "__mp_main__"}
        """Those that stay as the process has them: they hold registered classes, or compiled code."""
        self.path_known_to_main: Collection[str] | None = None
        self.extends_numba = False
        self.is_installed = False
        self._usage, self._before_numba = usage, before_numba
        self._own: dict[str, ModuleType] = {}
        self._own_names: set[str] = set()
        self._hidden: dict[str, ModuleType] = {}
        self._states: dict[str, State] = {}
        self._outer_path: list[str] = []

    def install(self) -> None:
        _one_study_at_a_time.acquire()
        self.is_installed = True
        self._outer_path = list(sys.path)
        sys.path[:] = [*self.added_path, *sys.path, *self.folders]
        invalidate_caches()
        _forget_lines_of_files()
        self.hide([*self.texts, *self._own])
        sys.modules.update(self._own)
        sys.meta_path.insert(0, self)

    def uninstall(self) -> None:
        sys.meta_path.remove(self)
        names = [name for name in self._own_names if top_package(name) not in self.shared_packages]
        self._own = {name: sys.modules.pop(name) for name in names if name in sys.modules}
        sys.modules.update(self._hidden)
        self._hidden.clear()
        self.added_path = self.path_added_so_far()
        sys.path[:] = self._outer_path
        self.is_installed = False
        _one_study_at_a_time.release()

    def path_added_so_far(self) -> list[str]:
        if not self.is_installed:
            return self.added_path
        return [entry for entry in sys.path if entry not in self._outer_path and entry not in self.folders]

    def add_folder(self, folder: Path) -> None:
        if str(folder) not in self.folders:
            self.folders.append(str(folder))
            sys.path.append(str(folder))

    def hide(self, names: Iterable[str]) -> None:
        """Sets aside the user's packages of these names that were imported earlier, so that they are read anew."""
        for package in {top_package(name) for name in names} - self.shared_packages:
            module = sys.modules.get(package)
            is_own = package in self._own_names and self._own.get(package, module) is module
            if is_own or module_location(module) is None or module_origin(package) is not Origin.USER:
                continue
            family = [name for name in list(sys.modules) if top_package(name) == package]
            if not any(_is_compiled(module_location(sys.modules[name])) for name in family):
                self._hidden |= {name: sys.modules.pop(name) for name in family}

    def set_aside(self) -> dict[ModuleType, bytes]:
        """The modules of the process from whose files the study has made its own, each with the text that it read."""
        texts = {known.path.resolve(): known.text for known in self.texts.values() if known.text is not None}
        paths = {module: Path(module_location(module) or "").resolve() for module in self._hidden.values()}
        return {module: texts[path] for module, path in paths.items() if path in texts}

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if usage_of_this_thread() is not self._usage:
            return None
        with unwatched():
            spec = self._spec_of_text(name) if name in self.texts else self.search(name, path)
            users = users_on_stack(outside(sys._getframe(), __name__, "importlib"))
            if users:
                self._usage.charge(Source(Kind.MODULE, name), users)
                if spec is None:
                    self._usage.facts.setdefault(Source(Kind.MODULE, name), ABSENT)
            if spec is not None and _is_users(spec):
                self._adopt(spec)
        return spec

    def search(self, name: str, path: Sequence[str] | None = None) -> ModuleSpec | None:
        """As Python would, but the study's folders come before the other folders of users' code."""
        finders = [finder for finder in sys.meta_path if not isinstance(finder, Importer)]
        specs = (finder.find_spec(name, path) for finder in finders if hasattr(finder, "find_spec"))
        spec = next(filter(None, specs), None)
        if path is None and self.folders and spec is not None and _is_users(spec):
            added = self.path_added_so_far()
            put_first = [entry for entry in sys.path[: len(added)] if entry in added]
            nearer = PathFinder.find_spec(name, [*put_first, *self.folders])
            if nearer is not None and (nearer.origin or not spec.origin):
                return nearer
        return spec

    def file_of(self, name: str) -> Path | None:
        """From where a module would be loaded now. Nothing is imported."""
        package, _, rest = name.partition(".")
        spec = self.search(package)
        if spec is None:
            return None
        folders = list(spec.submodule_search_locations or ())
        if spec.origin and file_holding(spec.origin) != Path(spec.origin):
            return Path(spec.origin)  # all the modules of an archive are known by that archive
        return file_within(folders, rest) if rest else Path(spec.origin or folders[0])

    def _spec_of_text(self, name: str) -> ModuleSpec | None:
        known = self.texts[name]
        if known.text is not None:
            return spec_from_file_location(name, known.path, loader=SourceFileLoader(name, str(known.path)))
        found = None if "." in name else self.search(name)
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = list((found and found.submodule_search_locations) or [str(known.path)])
        return spec

    def _adopt(self, spec: ModuleSpec) -> None:
        if type(spec.loader) is SourceFileLoader:
            spec.loader = _TextLoader(spec.name, str(spec.origin), self)
        elif spec.origin is None:
            self._own_names.add(spec.name)
            self.texts.setdefault(spec.name, ModuleText(Path(_location(spec)), None))
        elif isinstance(spec.loader, zipimporter):
            self._own_names.add(spec.name)
            self._usage.state(Source(Kind.MODULE, spec.name), file_digest(spec.loader.archive))
            self.note_imports(spec.name, (spec.loader.get_source(spec.name) or "").encode(), spec.parent or "")
        else:
            self.shared_packages.add(top_package(spec.name))
            self._usage.state(Source(Kind.MODULE, spec.name), file_digest(spec.origin))

    def text_of(self, name: str, path: Path) -> bytes:
        """Read once: workers get this very text, whatever happens to the file."""
        if name not in self.texts:
            self.texts[name] = ModuleText(path, path.read_bytes())
        return self.texts[name].text or b""

    def execute(self, module: ModuleType, path: Path) -> None:
        name, text = module.__name__, self.text_of(module.__name__, path)
        self._own_names.add(name)
        self._note_text(name, path, text)
        imports = self.note_imports(name, text, module.__package__ or "")
        self._usage.loading.append(name)
        try:
            exec(compile(text, path, "exec", dont_inherit=True), vars(module))
        finally:
            self._usage.loading.pop()
        for other in imports.everywhere & self._states.keys() & sys.modules.keys():
            state = state_of(sys.modules[other])
            if state != self._states[other]:
                self._states[other] = state
                self._usage.charge(Source(Kind.MODULE, name), [other])
                self._usage.charge_on_loading(Source(Kind.MODULE, name), other)
        self._states[name] = state_of(module)

    def _note_text(self, name: str, path: Path, text: bytes) -> None:
        known = self.path_known_to_main
        late_folders = [] if known is None else [entry for entry in sys.path if entry not in known]
        if any(path.is_relative_to(Path(entry).absolute()) for entry in late_folders):
            # A run has put its folder on the path, so the main process could not find it by its name.
            self._usage.state(Source(Kind.FILE, str(path)), digest_of(text))
            self._usage.charge(Source(Kind.FILE, str(path)), [name])
        else:
            self._usage.facts[Source(Kind.MODULE, name)] = digest_of(text)
            self._usage.revision += 1

    def note_imports(self, name: str, text: bytes, package: str) -> Imports:
        """Python does not report the import of a module that it already has, so imports are read from the text."""
        imports = imports_of(text, package)
        self.hide(imports.everywhere)
        for imported in imports.everywhere | {package} - {""}:
            self._usage.charge(Source(Kind.MODULE, imported), [name])
        for imported in imports.on_loading:
            self._usage.charge_on_loading(Source(Kind.MODULE, imported), name)
        if imports.by_computed_name:
            self._usage.charge(ANY_MODULE, [name])
        if "numba" in imports.everywhere:
            self.extends_numba |= _EXTENDS_NUMBA.search(text) is not None
            self._before_numba()
        return imports


class _TextLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, importer: Importer) -> None:
        super().__init__(name, path)
        self._importer = importer

    def get_code(self, fullname: str | None) -> CodeType:
        return compile(self._importer.text_of(self.name, Path(self.path)), self.path, "exec", dont_inherit=True)

    def exec_module(self, module: ModuleType) -> None:
        self._importer.execute(module, Path(self.path))


def _forget_lines_of_files() -> None:
    """`linecache` keeps a file's lines until the process ends. A notebook's cells, which have no date, stay."""
    for name, entry in list(linecache.cache.items()):
        if len(entry) == 4 and entry[1] is not None:
            del linecache.cache[name]


def _location(spec: ModuleSpec) -> str:
    return spec.origin or next(iter(spec.submodule_search_locations or ()), "")


def _is_users(spec: ModuleSpec) -> bool:
    is_on_disk = spec.has_location or (spec.origin is None and bool(_location(spec)))
    return is_on_disk and file_origin(_location(spec)) is Origin.USER


def _is_compiled(file: str | None) -> bool:
    return file is not None and file.endswith(tuple(EXTENSION_SUFFIXES))
