"""What each module of a user's has used in this process, in the state in which it found it."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from seisrel.methods.sources.callers import is_parameter_of_caller
from seisrel.methods.sources.facts import (
    ABSENT,
    LOOKUPS,
    UNSTEADY,
    Facts,
    Kind,
    Source,
    Stamp,
    last_written,
    measure,
    stamp_of,
)

# The clock of a file system runs a little behind the processor's.
_CLOCK_LAG = 20_000_000


class Usage:
    """A use is charged to every user's module on the call stack, and stays charged to it.

    It has to stay, because a module may keep what it has read: later runs then use a file that they never open.
    """

    def __init__(self) -> None:
        self.facts: Facts = {}
        self.uses: dict[Source, set[Source]] = {}
        self.uses_on_loading: dict[Source, set[Source]] = {}
        self.revision = 0
        """It rises whenever something new is learnt."""
        self.loading: list[str] = []
        """The modules that are being imported, from the outermost."""
        self.in_this_run: set[Source] | None = None
        """What the present run has used besides its plugins' modules; None between runs."""
        self.declared: set[str] = set()
        """Files that are parameters. They are in the key of the runs that have them."""
        self.program_started: int | None = None
        self._working_folder = Path.cwd()
        self._stamps: dict[str, Stamp] = {}
        self._just_read: set[str] = set()
        self._arguments: set[str] = set()
        self._written: set[Path] = set()
        self._just_written: set[Path] = set()
        self._writers: dict[Path, set[str]] = {}
        self._just_missed: set[Path] = set()
        self._kept: dict[Path, str] = {}
        """Files that the code writes only when they are missing. An edit of one lasts, so it is an input."""

    def state(self, source: Source, value: str) -> None:
        known = self.facts.get(source)
        if known not in (value, UNSTEADY):
            self.facts[source] = value if known is None else UNSTEADY
            self.revision += 1

    def charge(self, source: Source, users: Iterable[str]) -> None:
        modules = [Source(Kind.MODULE, name) for name in users]
        for module in modules:
            if source not in self.uses.setdefault(module, set()):
                self.uses[module].add(source)
                self.revision += 1
        if self.in_this_run is not None:
            self.in_this_run.update(modules or [source])

    def charge_on_loading(self, source: Source, user: str) -> None:
        self.uses_on_loading.setdefault(Source(Kind.MODULE, user), set()).add(source)

    def note(self, kind: Kind, name: str, users: Iterable[str]) -> None:
        """Measures a source the first time that it is used."""
        source = Source(kind, name)
        if source not in self.facts:
            self.state(source, "" if kind is Kind.UNWATCHED else measure(source))
        self.charge(source, users)
        if self.loading:
            self.charge_on_loading(source, self.loading[-1])

    def note_path(self, kind: Kind, written: str, users: Iterable[str]) -> None:
        path = Path(os.path.abspath(written))  # noqa: PTH100
        if kind in (Kind.FILE, Kind.PRESENCE) and stamp_of(path) is None:
            self._just_missed.add(path)
        if self._is_own_output(path):
            self._charge_writers(path, users)
            return
        if self._is_in_key(path):
            return
        name = self._name_of(written)
        if kind is Kind.FILE:
            if self._is_from_program(path) and self._stamps.get(name) != stamp_of(path):
                self.note_written(written)
                if path not in self._kept:
                    return
            self._stamps.setdefault(name, stamp_of(path))
            self._just_read.add(name)
            self._arguments.discard(name)
        self.note(kind, name, users)

    def note_argument(self, path: str, users: Iterable[str]) -> None:
        """A file that is named to another program or to a library is its input, unless that then writes it."""
        name = self._name_of(path)
        may_be_output = name not in self._stamps or name in self._arguments
        started, self.program_started = self.program_started, None
        self.note_path(Kind.FILE, path, users)
        self.program_started = started
        if may_be_output:
            self._arguments.add(name)

    def note_linked(self, path: str, users: Iterable[str]) -> None:
        """Making a hard link changes the file's stamp, so for such a file the stamp is no sign of an edit."""
        self.note_path(Kind.FILE, path, users)
        self._stamps.pop(self._name_of(path), None)

    def note_written(self, written: str, users: Iterable[str] = ()) -> None:
        """What the code makes by itself is no input to it, unless it makes the file only when that is missing."""
        path, name = Path(os.path.abspath(written)), self._name_of(written)  # noqa: PTH100
        was_read = bool(self._stamps.get(name)) and name not in self._arguments
        if was_read and path in self._kept:
            # It is written anew after all, as a scratch file is.
            del self._kept[path]
            was_read = False
        elif path in self._just_missed:
            self._kept[path] = name
        self._just_written.add(path)
        self._writers.setdefault(path, set()).update(users)
        self._forget(Kind.PRESENCE, name)
        # If it read the file before it wrote it, that content was an input all the same.
        if not was_read:
            self._forget(Kind.FILE, name)

    def note_folder_made(self, written: str, users: Iterable[str]) -> None:
        self._just_missed.discard(Path(os.path.abspath(written)))  # noqa: PTH100
        self.note_written(written, users)

    def _charge_writers(self, path: Path, users: Iterable[str]) -> None:
        """A file that one module writes and another reads carries all that the first has used."""
        for place in (path, *path.parents):
            if place in self._writers:
                for writer in self._writers[place]:
                    self.charge(Source(Kind.MODULE, writer), users)
                return

    def _forget(self, kind: Kind, name: str) -> None:
        if self.facts.pop(Source(kind, name), None) is not None:
            self.revision += 1
        if kind is Kind.FILE:
            self._stamps.pop(name, None)

    def settle(self) -> None:
        """A file that was edited between being measured and being read may have given either content."""
        for path in self._just_written & self._kept.keys():
            if stamp_of(path) is None:  # it has been removed again
                name = self._kept.pop(path)
                self._forget(Kind.FILE, name)
                self._forget(Kind.PRESENCE, name)
        for name in self._just_read & self._stamps.keys():
            if stamp_of(name) == self._stamps[name]:
                continue
            if name in self._arguments:
                self.note_written(name)
            else:
                self.state(Source(Kind.FILE, name), UNSTEADY)
        for path in self._just_written:
            if stamp_of(path) is None:
                del self._writers[path]
            else:
                self._written.add(path)
        for recent in (self._just_read, self._arguments, self._just_written, self._just_missed):
            recent.clear()
        self.program_started = None

    def edited_files(self) -> list[str]:
        """Those that are not as they were when they were read."""
        return [name for name, stamp in self._stamps.items() if stamp_of(name) != stamp]

    def new_findings(self) -> list[str]:
        """The patterns, files and links for which a search now finds something else than it did."""
        return [
            source.name
            for source, value in self.facts.items()
            if source.kind in LOOKUPS and measure(source) not in (value, ABSENT)
        ]

    def _is_in_key(self, path: Path) -> bool:
        if self.loading or str(path) not in self.declared:
            return False
        # Outside a run, `declared` holds the files of every plugin of the study.
        return self.in_this_run is not None or is_parameter_of_caller(path)

    def _is_from_program(self, path: Path) -> bool:
        return self.program_started is not None and last_written(path) > self.program_started - _CLOCK_LAG

    def _is_own_output(self, path: Path) -> bool:
        if path in self._kept:
            return False
        return any(one in self._written or one in self._just_written for one in (path, *path.parents))

    def _name_of(self, written: str) -> str:
        """A relative path stays relative, since it would name another file in another working folder."""
        if not Path(written).is_absolute() and Path.cwd() == self._working_folder:
            return os.path.normpath(written)
        return os.path.abspath(written)  # noqa: PTH100


def reachable(roots: Iterable[Source], uses: Mapping[Source, Iterable[Source]]) -> Iterator[Source]:
    """The roots, what they use, what that uses, and so on. A source's uses are looked up after it is given."""
    waiting = list(set(roots))
    seen = set(waiting)
    while waiting:
        source = waiting.pop()
        yield source
        further = set(uses.get(source, ())) - seen
        seen |= further
        waiting += further
