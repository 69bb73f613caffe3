"""Where a study's time goes."""

import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

_seconds: Counter[str] = Counter()
_open: list[str] = []


@contextmanager
def stage(name: str) -> Iterator[None]:
    """Count this process's time on the processor under `name`, less that of the stages within."""
    start = time.process_time()
    _open.append(name)
    try:
        yield
    finally:
        spent = time.process_time() - start
        _seconds[_open.pop()] += spent  # type: ignore[assignment]
        if _open:
            _seconds[_open[-1]] -= spent  # type: ignore[assignment]


def add_stages(seconds: dict[str, float]) -> None:
    _seconds.update(seconds)


def take_stages() -> dict[str, float]:
    """What has been counted since the last call."""
    taken = {name: float(value) for name, value in _seconds.items()}
    _seconds.clear()
    return taken
