"""Runs another program so that it cannot outlive its time limit, or the process that started it.

A process that is killed cannot stop its program. So this file is also run as a guard: it reads which program is
running, and ends it when its input closes.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path


def run_program(arguments: Sequence[str], folder: Path, printed: Path, time_limit: float) -> int | None:
    """Its exit status, or None if it passed the time limit. What it prints goes to the file `printed`."""
    guard = _guard()
    with printed.open("wb") as file:
        # In a session of its own, whatever it starts can be ended with it.
        process = subprocess.Popen(
            arguments, cwd=folder, stdin=subprocess.DEVNULL, stdout=file, stderr=file, start_new_session=True
        )
    try:
        _tell(guard, str(process.pid))
        return process.wait(time_limit)
    except subprocess.TimeoutExpired:
        return None
    finally:
        if process.poll() is None:
            kill_program(process.pid)
            process.wait()
        _tell(guard, "")


def kill_program(pid: int) -> None:
    """With all that it started. Its group holds the orphans too, but Windows has no such groups."""
    import psutil

    doomed = []
    with suppress(psutil.Error):
        process = psutil.Process(pid)
        doomed = [process, *process.children(recursive=True)]
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    for one in doomed:
        with suppress(psutil.Error):
            one.kill()


@cache
def _guard() -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        bufsize=0,
        start_new_session=True,
    )


def _tell(guard: subprocess.Popen[bytes], line: str) -> None:
    assert guard.stdin is not None
    with suppress(OSError):
        guard.stdin.write(line.encode() + b"\n")


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    running = ""
    for line in sys.stdin:
        running = line.strip()
    if running:
        kill_program(int(running))
