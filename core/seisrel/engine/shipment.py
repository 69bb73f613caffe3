"""What a worker needs of a study's own code: the very text that the main process has run."""

import atexit
import shutil
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from seisrel.methods.kernels.compiler import before_users_numba
from seisrel.methods.sources.facts import ABSENT, Kind
from seisrel.methods.sources.importer import ModuleText
from seisrel.methods.sources.imports import file_within
from seisrel.methods.sources.workspace import Workspace


@dataclass(frozen=True, kw_only=True)
class Shipment:
    """`token` is the same for all of one study's work. `files` are for workers that lack the study's disk."""

    token: str
    folder: Path
    texts: Mapping[str, ModuleText]
    folders: Sequence[str]
    added_path: Sequence[str]
    plugin_modules: Sequence[str]
    fresh: bool
    files: Mapping[Path, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, workspace: Workspace) -> "Shipment":
        importer = workspace.importer
        return cls(
            token=workspace.activation,
            folder=workspace.folder,
            texts=dict(importer.texts),
            folders=list(importer.folders),
            added_path=list(importer.path_added_so_far()),
            plugin_modules=list(workspace.plugin_modules),
            fresh=workspace.fresh,
        )

    def with_files(self, workspace: Workspace) -> "Shipment":
        """Adds the data that the modules have read so far, and the modules that they may import later."""
        usage = workspace.usage
        paths = {Path(one.name) for one, value in usage.facts.items() if one.kind is Kind.FILE and value != ABSENT}
        for source in {source for used in usage.uses.values() for source in used if source.kind is Kind.MODULE}:
            if path := file_within([*self.added_path, *self.folders], source.name):
                paths.add(path)
        files = {path: path.read_bytes() for path in paths if path.is_absolute() and path.is_file()}
        files |= {known.path: known.text for known in self.texts.values() if known.text is not None}
        return replace(self, files=files)

    def unpacked_in(self, mirror: "Mirror") -> "Shipment":
        for path, content in self.files.items():
            mirror.write(path, content)
        return replace(
            self,
            texts={name: replace(known, path=mirror.copy_of(known.path)) for name, known in self.texts.items()},
            folders=[str(mirror.copy_of(Path(folder))) for folder in self.folders],
            added_path=[str(mirror.copy_of(Path(entry))) for entry in self.added_path],
        )

    def workspace(self) -> Workspace:
        workspace = Workspace(self.folder, before_users_numba, in_worker=True)
        workspace.fresh = self.fresh
        importer = workspace.importer
        importer.texts |= self.texts
        importer.folders, importer.added_path = list(self.folders), list(self.added_path)
        importer.path_known_to_main = {*sys.path, *self.folders, *self.added_path}
        return workspace


class Mirror:
    """A temporary folder in which copies of files lie to each other as the originals do."""

    def __init__(self) -> None:
        self._root = Path(tempfile.mkdtemp(prefix="seisrel-")).resolve()
        self._anchor = "/"
        atexit.register(self.remove)

    def copy_of(self, path: Path) -> Path:
        if path.is_absolute():
            self._anchor = path.anchor
        return self._root / path.relative_to(path.anchor)

    def original_of(self, name: str) -> str:
        """Any other name is given back as it is."""
        if Path(name).is_relative_to(self._root):
            return str(Path(self._anchor, Path(name).relative_to(self._root)))
        return name

    def write(self, path: Path, content: bytes) -> Path:
        copy = self.copy_of(path)
        if not copy.is_file():
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(content)
        return copy

    def remove(self) -> None:
        shutil.rmtree(self._root, ignore_errors=True)
