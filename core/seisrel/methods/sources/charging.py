"""Says to which study the work of this thread is charged."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import NamedTuple
from weakref import WeakKeyDictionary

from seisrel.methods.sources.callers import users_on_stack
from seisrel.methods.sources.usage import Usage


class _ThisThread(threading.local):
    is_noting = False


class _Starter(NamedTuple):
    """The study and the user's modules that started a thread."""

    usage: Usage
    users: list[str]


_starters = WeakKeyDictionary[threading.Thread, _Starter]()
_active: list[Usage] = []
_thread = _ThisThread()
_usage = ContextVar[Usage | None]("usage", default=None)
# A worker does nothing but the study, so there the threads that a plugin starts are watched too.
_usage_of_all_threads: list[Usage] = []


@contextmanager
def charged_to(usage: Usage, *, all_threads: bool) -> Iterator[None]:
    token = _usage.set(usage)
    _active.append(usage)
    if all_threads:
        _usage_of_all_threads.append(usage)
    try:
        yield
    finally:
        _usage.reset(token)
        _active.remove(usage)
        if all_threads:
            _usage_of_all_threads.pop()


@contextmanager
def unwatched() -> Iterator[None]:
    earlier, _thread.is_noting = _thread.is_noting, True
    try:
        yield
    finally:
        _thread.is_noting = earlier


def active_usage() -> Usage | None:
    return None if _thread.is_noting else usage_of_this_thread()


def usage_of_this_thread() -> Usage | None:
    usage = _usage.get() or next(reversed(_usage_of_all_threads), None)
    if usage is None and (starter := _starter()) and starter.usage in _active:
        return starter.usage
    return usage


def note_thread(usage: Usage, users: list[str], thread: threading.Thread) -> None:
    _starters[thread] = _Starter(usage, users)


def users_served(frame: FrameType) -> list[str] | None:
    """As `users_on_stack`. A thread of a pool may run nothing but a library's code, and serves those who started it."""
    users = users_on_stack(frame)
    if users == [] and (starter := _starter()):
        return starter.users
    return users


def _starter() -> _Starter | None:
    return _starters.get(threading.current_thread()) if _starters else None


def is_in_study_thread(users: list[str]) -> bool:
    return bool(users) or _usage.get() is not None
