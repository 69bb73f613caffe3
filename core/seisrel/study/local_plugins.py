"""Plugin files that a study names. Workers run the very text that was hashed, even if the file changes."""

import atexit
import hashlib
import shutil
import sys
import tempfile
import traceback
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType

from seisrel.interfaces.errors import InputError, describe_exception

# Modules that plugin files imported from their own folders.
_neighbours: set[str] = set()
_running: dict[str, str] = {}


@dataclass(frozen=True)
class PluginFile:
    path: Path
    source: bytes
    neighbours: tuple[tuple[str, bytes], ...] = ()

    @property
    def module_name(self) -> str:
        return "seisrel_local_" + hashlib.sha256(bytes(self.path) + self.source).hexdigest()[:16]

    def with_neighbours(self) -> "PluginFile":
        """Once it has run: with the text of the modules that it imported from its folder."""
        files = sorted(Path(str(sys.modules[name].__file__)) for name in _neighbours if self._is_neighbour(name))
        return replace(
            self, neighbours=tuple((f.relative_to(self.path.parent).as_posix(), f.read_bytes()) for f in files)
        )

    def execute_elsewhere(self) -> None:
        """On a machine that lacks the study's folder, and outlives the study: run it once, from a copy."""
        content = hashlib.sha256(repr((self.module_name, self.neighbours)).encode()).hexdigest()
        if _running.get(self.module_name) == content:
            return
        folder = Path(tempfile.mkdtemp(prefix="seisrel-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        for name, source in ((self.path.name, self.source), *self.neighbours):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(source)
        forget_neighbours()
        sys.path.insert(0, str(folder))
        PluginFile(folder / self.path.name, self.source).execute(self.module_name)
        _running[self.module_name] = content

    def execute(self, name: str = "") -> ModuleType:
        """Run it as a module, whose `__seisrel_digest__` covers it and the neighbours that it imports."""
        name = name or self.module_name
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(self.path)
        if str(self.path.parent) not in sys.path:
            sys.path.append(str(self.path.parent))
        before = set(sys.modules)
        try:
            exec(compile(self.source, self.path, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            lines = [
                frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(self.path)
            ]
            where = f" at line {lines[-1]}" if lines else ""
            raise InputError(
                f"{self.path.name} failed to load{where}: {describe_exception(error)}", "Mend that file."
            ) from None
        _neighbours.update(name for name in set(sys.modules) - before if self._is_neighbour(name))
        content = b"\0".join([self.source, *(source for _, source in self.with_neighbours().neighbours)])
        vars(module)["__seisrel_digest__"] = hashlib.sha256(content).hexdigest()
        return module

    def _is_neighbour(self, name: str) -> bool:
        file = getattr(sys.modules.get(name), "__file__", None)
        top = self.path.parent / name.partition(".")[0]
        return file is not None and (Path(file) == top.with_suffix(".py") or Path(file).is_relative_to(top))


def forget_neighbours() -> None:
    """In a notebook a study is loaded again and again, and must see the edits made in between."""
    while _neighbours:
        sys.modules.pop(_neighbours.pop(), None)
