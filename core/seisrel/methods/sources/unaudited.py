"""Notices what raises no audit event: a file's presence, a link's target, threads and the environment."""

import os
import re
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import wraps
from pathlib import Path
from types import FrameType
from typing import Any

from seisrel.methods.sources.callers import frame_origin, module_of, outside, users_on_stack
from seisrel.methods.sources.charging import active_usage, note_thread, unwatched, users_served
from seisrel.methods.sources.facts import Kind
from seisrel.methods.sources.origins import Origin, top_package, users_path
from seisrel.methods.sources.usage import Usage

_QUOTED = re.compile(r"""["'](\w+)["']""")
# Links may form a circle. Linux gives up after this many, too.
_MOST_LINKS = 40


class _Copying(threading.local):
    at: tuple[int, int] | None = None
    """Where this thread last began to copy the whole environment."""


_copying = _Copying()


_ASKING = {os.path: ("exists", "isfile", "isdir"), Path: ("exists", "is_file", "is_dir")}
_RESOLVING = {os.path: ("realpath",), os: ("readlink",)}


class _FunctionWatch:
    """While any study is active, it replaces the functions that ask for a file, resolve a link or start a thread."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._active_studies = 0
        self._originals: list[tuple[object, str, Any]] = []

    def __enter__(self) -> None:
        with self._lock:
            self._active_studies += 1
            if self._active_studies == 1:
                self._replace(_ASKING, _noting_presence)
                self._replace(_RESOLVING, _noting_link)
                self._replace({threading.Thread: ("start",)}, _noting_thread)

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._active_studies -= 1
            while self._active_studies == 0 and self._originals:
                setattr(*self._originals.pop())

    def _replace(self, functions: Mapping[Any, tuple[str, ...]], wrap: Callable[[Any], Any]) -> None:
        for owner, names in functions.items():
            for name in names:
                self._originals.append((owner, name, getattr(owner, name)))
                setattr(owner, name, wrap(getattr(owner, name)))


def _noting_presence(original: Callable[..., bool]) -> Callable[..., bool]:
    @wraps(original)
    def noting(path: Any, **options: Any) -> bool:
        usage = active_usage()
        if usage is not None:
            with unwatched():
                _note_asking(usage, sys._getframe(1), path)
        return original(path, **options)

    return noting


def _note_asking(usage: Usage, caller: FrameType, path: Any) -> None:
    origin = frame_origin(caller)
    if origin is Origin.USER and (name := users_path(path)):
        usage.note_path(Kind.PRESENCE, name, users_on_stack(caller) or [module_of(caller)])
    elif origin is Origin.LIBRARY and top_package(module_of(caller)) not in sys.stdlib_module_names:
        # A library that asks for a file is about to use it, perhaps in compiled code, as pandas does with HDF5.
        users = users_served(caller)
        if users and (name := users_path(path)) and not Path(name).is_dir():
            usage.note_argument(name, users)


def _noting_thread(original: Callable[[threading.Thread], None]) -> Callable[[threading.Thread], None]:
    @wraps(original)
    def noting(thread: threading.Thread) -> None:
        usage = active_usage()
        if usage is not None:
            with unwatched():
                if users := users_served(sys._getframe(1)):
                    note_thread(usage, users, thread)
        original(thread)

    return noting


def _noting_link(original: Callable[..., Any]) -> Callable[..., Any]:
    """Code that resolves a link opens its target, which stays unchanged when the link is pointed elsewhere."""

    @wraps(original)
    def noting(path: Any, **options: Any) -> Any:
        usage, caller = active_usage(), outside(sys._getframe(1), "pathlib")
        if usage is not None and caller is not None:
            with unwatched():
                if frame_origin(caller) is Origin.USER and (name := users_path(path)):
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


class WatchedEnvironment(os._Environ):  # type: ignore[type-arg]
    """Notes the variables that a user's code asks for.

    Most of a copy of the whole environment is never used, and some of it differs in each terminal. So of a copy,
    only those variables are noted whose names stand in quotes in the file that makes it.
    """

    def __iter__(self) -> Iterator[str]:
        usage, caller = active_usage(), _asking_frame()
        _copying.at = _position(caller)
        if usage is not None and caller is not None:
            with unwatched():
                if frame_origin(caller) is Origin.USER:
                    for name in _quoted_variables(caller):
                        usage.note(Kind.VARIABLE, name, users_on_stack(caller) or ())
        return super().__iter__()

    def __getitem__(self, name: str) -> str:
        usage = active_usage()
        if usage is not None and isinstance(name, str) and _matters(name):
            caller = _asking_frame()
            with unwatched():
                is_users = caller is not None and frame_origin(caller) is Origin.USER
                if is_users and _position(caller) != _copying.at:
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


watching_functions = _FunctionWatch()
