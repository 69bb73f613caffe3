"""Writes a study's files so that each is either whole or as it was before."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TextIO

from seisrel.interfaces.errors import SeisrelError

RUNS_NAME, RESULTS_NAME, REPORT_NAME = "runs.csv", "results.json", "report.html"


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    draft = path.with_name(path.name + ".partial")
    try:
        with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
            yield file
        draft.replace(path)
    except OSError as error:
        raise SeisrelError(
            f"{path} cannot be written: {error.strerror}. Close any program that has it open, check that the "
            "disk has room, and run again; finished runs are kept."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def jsonable(value: Any) -> Any:
    """Plain lists and dictionaries, with null for NaN and infinity."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else str(value)
