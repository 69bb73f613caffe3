"""Says to which study the work of this thread is charged."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from seisrel.methods.sources.usage import Usage


class _ThisThread(threading.local):
    is_noting = False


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


def active_usage() -> Usage | None:
    return None if _thread.is_noting else usage_of_this_thread()


def usage_of_this_thread() -> Usage | None:
    return _usage.get() or next(reversed(_usage_of_all_threads), None)


def is_in_study_thread(users: list[str]) -> bool:
    return bool(users) or _usage.get() is not None
