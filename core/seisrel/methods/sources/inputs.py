"""The files that a study gives its plugins as parameters."""

import os
from collections.abc import Iterable
from pathlib import Path

from seisrel.methods.file_patterns import matching_names
from seisrel.methods.sources.charging import unwatched
from seisrel.methods.sources.facts import Stamp, file_digest, stamp_of


class InputFiles:
    """Each file has one digest for the whole study. Its stamp, taken before any plugin read it, shows a later edit."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._labels: dict[Path, str] = {}
        self._stamps: dict[Path, Stamp] = {}
        self._digests: dict[Path, str] = {}
        self._matches: dict[str, set[str]] = {}

    def add(self, path: Path, written: str) -> None:
        self._stamps.setdefault(path, stamp_of(path))
        if written not in self._matches:
            self._matches[written] = self._matching(written)
        moves_with_study = path.is_relative_to(self._folder) or not Path(written).expanduser().is_absolute()
        if moves_with_study and path.anchor == self._folder.anchor:
            self._labels.setdefault(path, Path(os.path.relpath(path, self._folder)).as_posix())
        else:
            self._labels.setdefault(path, path.as_posix())

    def new_matches(self) -> list[Path]:
        """The files that have appeared since, and that a pattern such as `records/*.AT2` matches."""
        return [Path(name) for pattern, known in self._matches.items() for name in self._matching(pattern) - known]

    def _matching(self, pattern: str) -> set[str]:
        return set(matching_names(pattern, self._folder))

    def label(self, path: Path) -> str:
        """A name that stays the same when the study's folder is moved."""
        if path in self._labels:
            return self._labels[path]
        if path.is_relative_to(self._folder):
            return path.relative_to(self._folder).as_posix()
        return path.name if path.is_absolute() else path.as_posix()

    def digest(self, path: Path) -> str:
        if path not in self._digests:
            with unwatched():
                self._stamps.setdefault(path, stamp_of(path))
                self._digests[path] = file_digest(path)
        return self._digests[path]

    def edited(self, among: Iterable[Path] | None = None) -> list[Path]:
        paths = self._stamps if among is None else among
        return [path for path in paths if path in self._stamps and stamp_of(path) != self._stamps[path]]
