"""The things on which a result can depend, and how the state of each is measured."""

import glob
import hashlib
import os
import shutil
import time
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

ABSENT = "absent"
# No measurement gives this, so whatever depended on such a source is never taken to be current.
UNSTEADY = "changed while in use"

_STARTED = time.time_ns()

Stamp = tuple[int, ...] | None


class Kind(StrEnum):
    """These words are part of the store's format."""

    MODULE = "module"
    FILE = "file"
    PRESENCE = "presence"
    LINK = "link"
    LISTING = "listing"
    PROGRAM = "program"
    VARIABLE = "variable"
    LIBRARY = "library"
    PYTHON = "python"
    CORE = "core"
    PLUGIN = "plugin"
    PLACE = "place"
    FRESH = "fresh"
    UNKNOWN = "unknown"
    UNWATCHED = "unwatched"


# What a search in the folders finds, apart from any file's content.
LOOKUPS = (Kind.PRESENCE, Kind.LINK, Kind.LISTING)


class Source(NamedTuple):
    kind: Kind
    name: str


Facts = dict[Source, str]


def digest_of(content: bytes | str) -> str:
    if isinstance(content, str):
        content = content.encode(errors="backslashreplace")
    return hashlib.sha256(content).hexdigest()[:32]


def file_digest(path: str | Path) -> str:
    try:
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()[:32]
    except OSError:
        pass
    return ABSENT


def file_holding(module_file: str | Path) -> Path:
    """The file itself or, for a module inside a zip archive, that archive."""
    path = Path(module_file)
    return next((one for one in (path, *path.parents) if one.is_file()), path)


def measure(source: Source) -> str:
    """The present state of a source that lies in this machine's files or in its environment."""
    match source.kind:
        case Kind.FILE:
            return file_digest(source.name)
        case Kind.PRESENCE:
            return ABSENT if stamp_of(source.name) is None else "present"
        case Kind.LINK:
            link = Path(source.name)
            return digest_of(str(link.readlink())) if link.is_symlink() else ABSENT
        case Kind.LISTING:
            paths = [Path(found) for found in glob.glob(source.name, recursive=True)]  # noqa: PTH207
            names = sorted(path.name for path in paths if "__pycache__" not in path.parts)
            return digest_of("/".join(names)) if names else ABSENT
        case Kind.PROGRAM:
            program = shutil.which(source.name)
            return ABSENT if program is None else file_digest(program)
        case Kind.VARIABLE:
            # Only a digest is stored, since the value may be a secret.
            return digest_of(os.environ[source.name]) if source.name in os.environ else ABSENT
    raise ValueError(f"a source of the kind {source.kind} cannot be measured")


def stamp_of(path: str | Path) -> Stamp:
    """It changes whenever the file is written, even if its content and its date are put back."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino


def last_written(path: str | Path) -> int:
    """In nanoseconds; zero if there is no such file. On POSIX a copy that keeps the file's date still counts."""
    stamp = stamp_of(path)
    if stamp is None:
        return 0
    modified, changed = stamp[:2]
    return changed if os.name == "posix" else modified


def digest_as_imported(path: str | Path) -> str:
    """Of a module's file that Python read by itself. The text is known only if it is older than this process."""
    digest = file_digest(path)
    return UNSTEADY if _STARTED < last_written(path) <= time.time_ns() else digest
