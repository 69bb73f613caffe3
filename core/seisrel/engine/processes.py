"""Watches and ends other processes, in the same way on every system."""

from collections.abc import Callable
from contextlib import suppress

import psutil


def is_running(pid: int) -> Callable[[], bool]:
    """A test of this very process. A later one with the same number does not pass it."""
    try:
        process = psutil.Process(pid)
    except psutil.NoSuchProcess:
        return lambda: False

    def runs() -> bool:
        try:
            return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
        except psutil.NoSuchProcess:
            return False
        except psutil.AccessDenied:
            return True

    return runs


def kill_descendants(pid: int, *, and_itself: bool = False) -> None:
    """The programs that a solver has started would otherwise outlive the study."""
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        doomed = process.children(recursive=True)
        # The process goes first, or it would take the end of its program for an answer and start the next.
        for one in [process, *doomed] if and_itself else doomed:
            with suppress(psutil.Error):
                one.kill()
