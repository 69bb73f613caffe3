"""Notices the files and programs that users' code uses, through Python's audit events."""

import glob
import importlib.util
import os
import shlex
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from seisrel.methods.sources.callers import module_of
from seisrel.methods.sources.charging import active_usage, is_in_study_thread, unwatched, users_served
from seisrel.methods.sources.facts import Kind, Source, last_written
from seisrel.methods.sources.imports import imports_of
from seisrel.methods.sources.origins import Origin, file_origin, find_known_folders, top_package, users_path
from seisrel.methods.sources.unaudited import WatchedEnvironment
from seisrel.methods.sources.usage import Usage

_LISTERS = ("glob", "pathlib", "shutil", "os")


@cache
def start_watching() -> None:
    """Python cannot remove an audit hook. Outside a study, this one does nothing."""
    find_known_folders()
    sys.addaudithook(_on_event)
    os.environ.__class__ = WatchedEnvironment


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _HANDLERS or (usage := active_usage()) is None:
        return
    caller = sys._getframe().f_back
    if caller is None or (event in ("open", "os.listdir", "os.scandir") and _is_matching_or_removing(caller)):
        return
    with unwatched():
        users = users_served(caller)
        # Built-in plugins read nothing but their parameters. They may start a program, in a folder of its own.
        of_built_in = users == [] and usage.in_this_run is not None and event in _ALSO_OF_BUILT_INS
        if users is not None and (users or of_built_in) and is_in_study_thread(users):
            _HANDLERS[event](usage, users, *arguments)


def _is_matching_or_removing(frame: FrameType | None) -> bool:
    """Then the folders that are listed are no input. A pattern has its own event, which says what it matches."""
    while frame is not None and top_package(module_of(frame)) in _LISTERS:
        if module_of(frame) == "glob" or frame.f_code.co_name in ("glob", "rglob", "rmtree"):
            return True
        frame = frame.f_back
    return False


def _opened(usage: Usage, users: list[str], written: Any, mode: str | None, flags: int) -> None:
    path = users_path(written)
    if path is None or Path(path).is_dir():
        return
    if flags & (os.O_TRUNC | os.O_EXCL | os.O_WRONLY | os.O_APPEND):
        _opened_to_write(usage, users, path, mode or "", flags)
    elif "__pycache__" in Path(path).parts or (sys.pycache_prefix and Path(path).is_relative_to(sys.pycache_prefix)):
        _opened_bytecode(usage, users, path)
    else:
        _read(usage, users, path)


def _opened_to_write(usage: Usage, users: list[str], path: str, mode: str, flags: int) -> None:
    if "x" in mode:  # it is written only if it is missing
        usage.note_path(Kind.PRESENCE, path, users)
    if flags & os.O_TRUNC or not Path(path).exists():
        usage.note_written(path, users)
    elif flags & os.O_RDWR:
        usage.note_argument(path, users)


def _opened_bytecode(usage: Usage, users: list[str], path: str) -> None:
    """For code that loads a Python file by its path."""
    try:
        source = importlib.util.source_from_cache(path)
    except ValueError:
        return
    # Python compares whole seconds, so it would miss a quick edit. Refused the bytecode, it compiles the text.
    if last_written(source) >= last_written(path):
        raise FileNotFoundError(f"{path} may be older than its source")
    _read(usage, users, source)


def _read(usage: Usage, users: list[str], written: Any) -> None:
    path = users_path(written)
    if path is None:
        return
    usage.note_path(Kind.FILE, path, users)
    if path.endswith(".py"):
        with suppress(OSError):
            for name in imports_of(Path(path).read_bytes(), "").everywhere:
                usage.charge(Source(Kind.MODULE, name), users)


def _connected(usage: Usage, users: list[str], database: Any) -> None:
    if isinstance(database, str) and database.startswith("file:"):
        database = database.removeprefix("file:").partition("?")[0]
    if database not in ("", ":memory:"):
        _read(usage, users, database)


def _made(usage: Usage, users: list[str], written: Any, *_: Any) -> None:
    path = users_path(written)
    if path is not None and not Path(path).exists():
        usage.note_folder_made(path, users)


def _linked(usage: Usage, users: list[str], target: Any, *_: Any) -> None:
    """What is read through a link in a scratch folder would pass for the code's own output."""
    path = users_path(target)
    if path is None:
        return
    files = [path]
    if Path(path).is_dir():
        _matched(usage, users, path, "**/*")
        files = [str(found) for found in Path(path).rglob("*")]
    for file in files:
        if Path(file).is_file():
            usage.note_linked(file, users)


def _linked_symbolically(usage: Usage, users: list[str], target: Any, link: Any, *_: Any) -> None:
    _linked(usage, users, Path(os.fsdecode(link)).parent / os.fsdecode(target))


def _matched(usage: Usage, users: list[str], folder: Any, pattern: Any) -> None:
    whole = users_path(Path(glob.escape(os.fsdecode(folder or "")), os.fsdecode(pattern)))
    if whole is not None:
        usage.note_path(Kind.LISTING, whole, users)


def _listed(usage: Usage, users: list[str], folder: Any) -> None:
    if not isinstance(folder, int):
        _matched(usage, users, folder, "*")


def _started(usage: Usage, users: list[str], program: Any, arguments: Any, folder: Any, *_: Any) -> None:
    words = _words(arguments) if isinstance(arguments, str | bytes) else [os.fsdecode(one) for one in arguments]
    name = os.fsdecode(program) if program else "".join(words[:1])
    if any(Path(word).is_absolute() and file_origin(word) is Origin.SEISREL for word in words):
        return
    if words[1:2] == ["-c"] and Path(name).name == "sh":
        words += _words("".join(words[2:3]))
    if Path(name).name == name:
        usage.note(Kind.PROGRAM, name, users)
    for word in [name, *words[1:]]:
        path = users_path(Path(os.fsdecode(folder or ""), word))
        with suppress(OSError):
            if path is not None and Path(path).is_file():
                usage.note_argument(path, users)
    usage.note(Kind.UNWATCHED, f"the program {Path(name).name}", users)
    usage.program_started = time.time_ns()


def _words(line: str | bytes) -> list[str]:
    try:
        return [word.strip('"') for word in shlex.split(os.fsdecode(line), posix=os.name == "posix")]
    except ValueError:
        return os.fsdecode(line).split()


_HANDLERS: dict[str, Callable[..., None]] = {
    "open": _opened,
    "ctypes.dlopen": _read,
    "sqlite3.connect": _connected,
    "os.mkdir": _made,
    "os.link": _linked,
    "os.symlink": _linked_symbolically,
    "os.listdir": _listed,
    "os.scandir": _listed,
    "glob.glob/2": lambda usage, users, pattern, recursive, folder, _: _matched(usage, users, folder, pattern),
    "pathlib.Path.glob": _matched,
    "pathlib.Path.rglob": lambda usage, users, folder, pattern: _matched(usage, users, folder, f"**/{pattern}"),
    "subprocess.Popen": _started,
    "os.fork": lambda usage, users: usage.note(Kind.UNWATCHED, "a child process", users),
    "os.system": lambda usage, users, line: _started(usage, users, None, line, None),
}
_ALSO_OF_BUILT_INS = ("subprocess.Popen", "os.mkdir")
