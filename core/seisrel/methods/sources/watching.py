"""Notices the files, programs and environment variables that users' code uses, through Python's audit events."""

import glob
import importlib.util
import os
import re
import shlex
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache, wraps
from pathlib import Path
from types import FrameType
from typing import Any

from seisrel.methods.sources.callers import frame_origin, module_of, outside, users_on_stack
from seisrel.methods.sources.facts import Kind, Source, last_written
from seisrel.methods.sources.imports import imports_of
from seisrel.methods.sources.origins import Origin, file_origin, find_known_folders
from seisrel.methods.sources.usage import Usage

_SYSTEM_FOLDERS = ("/dev/", "/proc/", "/sys/")
_QUOTED = re.compile(r"""["'](\w+)["']""")
# Links may form a circle. Linux gives up after this many, too.
_MOST_LINKS = 40
_LISTERS = ("glob", "pathlib", "shutil", "tempfile")


class _ThisThread(threading.local):
    is_noting = False
    copying_environment_at: tuple[int, int] | None = None


_thread = _ThisThread()
_usage = ContextVar[Usage | None]("usage", default=None)
# A worker does nothing but the study, so there the threads that a plugin starts are watched too.
_usage_of_all_threads: list[Usage] = []


@contextmanager
def charged_to(usage: Usage, *, all_threads: bool) -> Iterator[None]:
    token = _usage.set(usage)
    if all_threads:
        _usage_of_all_threads.append(usage)
    try:
        yield
    finally:
        _usage.reset(token)
        if all_threads:
            _usage_of_all_threads.pop()


@contextmanager
def unwatched() -> Iterator[None]:
    earlier, _thread.is_noting = _thread.is_noting, True
    try:
        yield
    finally:
        _thread.is_noting = earlier


def _active_usage() -> Usage | None:
    return None if _thread.is_noting else usage_of_this_thread()


def usage_of_this_thread() -> Usage | None:
    return _usage.get() or next(reversed(_usage_of_all_threads), None)


@cache
def start_watching() -> None:
    """Python cannot remove an audit hook. Outside a study, this one does nothing."""
    find_known_folders()
    sys.addaudithook(_on_event)
    os.environ.__class__ = _WatchedEnvironment


@cache
def start_watching_presence() -> None:
    """Asking whether a file exists, or where a link leads, raises no audit event.

    This replaces library functions, so only workers do it.
    """
    for owner, names in ((os.path, ("exists", "isfile", "isdir")), (Path, ("exists", "is_file", "is_dir"))):
        for name in names:
            setattr(owner, name, _noting_presence(getattr(owner, name)))
    for owner, name in ((os.path, "realpath"), (os, "readlink")):
        setattr(owner, name, _noting_link(getattr(owner, name)))


def _on_event(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in _HANDLERS or (usage := _active_usage()) is None:
        return
    caller = sys._getframe().f_back
    if caller is None or (event in ("os.listdir", "os.scandir") and outside(caller, *_LISTERS) is not caller):
        return
    with unwatched():
        users = users_on_stack(caller)
        # Built-in plugins read nothing but their parameters. They may start a program, in a folder of its own.
        of_built_in = users == [] and usage.in_this_run is not None and event in _ALSO_OF_BUILT_INS
        if users is not None and (users or of_built_in) and _is_in_study_thread(users):
            _HANDLERS[event](usage, users, *arguments)


def _is_in_study_thread(users: list[str]) -> bool:
    return bool(users) or _usage.get() is not None


def _users_path(written: Any) -> str | None:
    """The path as text, unless it is a descriptor, a device, or a part of seisrel or of a library."""
    if not isinstance(written, str | bytes | os.PathLike):
        return None
    path = os.fsdecode(written)
    absolute = os.path.abspath(path)  # noqa: PTH100
    if "\0" in path or absolute.startswith(_SYSTEM_FOLDERS) or file_origin(absolute) is not Origin.USER:
        return None
    return path


def _opened(usage: Usage, users: list[str], written: Any, mode: str | None, flags: int) -> None:
    path = _users_path(written)
    if path is None:
        return
    if flags & (os.O_TRUNC | os.O_EXCL):
        usage.note_written(path)
    elif flags & (os.O_WRONLY | os.O_APPEND):
        if not Path(path).exists():
            usage.note_written(path)
    elif "__pycache__" in Path(path).parts:
        _opened_bytecode(usage, users, path)
    else:
        _read(usage, users, path)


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
    path = _users_path(written)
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
    path = _users_path(written)
    if path is not None and not Path(path).exists():
        usage.note_written(path)


def _matched(usage: Usage, users: list[str], folder: Any, pattern: Any) -> None:
    # The main process runs the plugin files anew each time, and so sees the new files themselves.
    is_in_worker = usage.in_this_run is not None
    whole = _users_path(Path(glob.escape(os.fsdecode(folder or "")), os.fsdecode(pattern)))
    if whole is not None and is_in_worker:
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
        path = _users_path(Path(os.fsdecode(folder or ""), word))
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
    "os.listdir": _listed,
    "os.scandir": _listed,
    "glob.glob/2": lambda usage, users, pattern, recursive, folder, _: _matched(usage, users, folder, pattern),
    "pathlib.Path.glob": _matched,
    "pathlib.Path.rglob": lambda usage, users, folder, pattern: _matched(usage, users, folder, f"**/{pattern}"),
    "subprocess.Popen": _started,
    "os.system": lambda usage, users, line: _started(usage, users, None, line, None),
}
_ALSO_OF_BUILT_INS = ("subprocess.Popen", "os.mkdir")


def _noting_presence(original: Callable[..., bool]) -> Callable[..., bool]:
    @wraps(original)
    def noting(path: Any, **options: Any) -> bool:
        usage, caller = _active_usage(), sys._getframe(1)
        if usage is not None:
            with unwatched():
                if frame_origin(caller) is Origin.USER and (name := _users_path(path)):
                    usage.note_path(Kind.PRESENCE, name, users_on_stack(caller) or [module_of(caller)])
        return original(path, **options)

    return noting


def _noting_link(original: Callable[..., Any]) -> Callable[..., Any]:
    """Code that resolves a link opens its target, which stays unchanged when the link is pointed elsewhere."""

    @wraps(original)
    def noting(path: Any, **options: Any) -> Any:
        usage, caller = _active_usage(), outside(sys._getframe(1), "pathlib")
        if usage is not None and caller is not None:
            with unwatched():
                if frame_origin(caller) is Origin.USER and (name := _users_path(path)):
                    users = users_on_stack(caller) or [module_of(caller)]
                    for link in _links_on_the_way(Path(name)):
                        usage.note_path(Kind.LINK, str(link), users)
        return original(path, **options)

    return noting


def _links_on_the_way(path: Path) -> list[Path]:
    links: list[Path] = []
    waiting = [path]
    while waiting and len(links) < _MOST_LINKS:
        path = waiting.pop()
        for step in (path, *path.parents):
            if step not in links and step.is_symlink():
                links.append(step)
                waiting.append(step.parent / step.readlink() / path.relative_to(step))
    return links


class _WatchedEnvironment(os._Environ):  # type: ignore[type-arg]
    """Notes the variables that a user's code asks for.

    Most of a copy of the whole environment is never used, and some of it differs in each terminal. So of a copy,
    only those variables are noted whose names stand in quotes in the file that makes it.
    """

    def __iter__(self) -> Iterator[str]:
        usage, caller = _active_usage(), _asking_frame()
        _thread.copying_environment_at = _position(caller)
        if usage is not None and caller is not None:
            with unwatched():
                if frame_origin(caller) is Origin.USER:
                    for name in _quoted_variables(caller):
                        usage.note(Kind.VARIABLE, name, users_on_stack(caller) or ())
        return super().__iter__()

    def __getitem__(self, name: str) -> str:
        usage = _active_usage()
        if usage is not None and isinstance(name, str) and _matters(name):
            caller = _asking_frame()
            with unwatched():
                is_users = caller is not None and frame_origin(caller) is Origin.USER
                if is_users and _position(caller) != _thread.copying_environment_at:
                    usage.note(Kind.VARIABLE, name, users_on_stack(caller) or ())
        return super().__getitem__(name)


def _quoted_variables(frame: FrameType) -> set[str]:
    texts = {one for one in frame.f_code.co_consts if isinstance(one, str)}
    with suppress(OSError):
        texts.update(_QUOTED.findall(Path(frame.f_code.co_filename).read_text(encoding="utf-8", errors="replace")))
    is_set = os.environ.__contains__
    return {text for text in texts if text.isidentifier() and (text.isupper() or is_set(text)) and _matters(text)}


def _matters(variable: str) -> bool:
    """Workers are told to use one thread, which changes no result."""
    return not variable.endswith("_THREADS")


def _asking_frame() -> FrameType | None:
    return outside(sys._getframe(), __name__, "os", "posixpath", "ntpath", "collections.abc", "_collections_abc")


def _position(frame: FrameType | None) -> tuple[int, int] | None:
    return None if frame is None else (id(frame), frame.f_lasti)
