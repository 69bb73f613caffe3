"""Reads `results.json`."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.interfaces.errors import InputError
from seisrel.methods.reading.text import read_text
from seisrel_schemas.results import RESULTS_VERSION


def stored_results(folder: str | PathLike[str]) -> dict[str, Any]:
    path = Path(folder) if Path(folder).is_file() else Path(folder) / "results.json"
    if not path.is_file():
        raise InputError(f"{folder} holds no results.json.", "Name the folder of a study that has finished.")
    try:
        results = json.loads(read_text(path))
        newer = results["version"] > RESULTS_VERSION
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{path} is damaged, or is not seisrel's.", "Move it away, and run the study again; stored runs are reused."
        ) from None
    if newer:
        raise InputError(
            f"{path} is of version {results['version']}, and this seisrel reads {RESULTS_VERSION}.", "Upgrade it."
        )
    return results
