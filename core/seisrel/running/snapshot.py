"""A study's files as they were when its result was made. A later study in the same folder replaces them."""

import io
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

from seisrel.engine.runs_table import read_runs
from seisrel.interfaces.errors import SeisrelError
from seisrel.methods.sources.facts import file_digest, stamp_of
from seisrel.running.outputs import RESULTS_NAME, RUNS_NAME

# In bytes; about 100,000 runs. A script may hold hundreds of results, so a larger table stays on the disk.
LARGEST_KEPT = 25_000_000


class Snapshot:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._stamps = {name: stamp_of(folder / name) for name in (RUNS_NAME, RESULTS_NAME)}
        self._digests = {name: file_digest(folder / name) for name in self._stamps}
        self._compressed_runs: bytes | None = None
        with suppress(OSError):
            if (folder / RUNS_NAME).stat().st_size <= LARGEST_KEPT:
                self._compressed_runs = zlib.compress((folder / RUNS_NAME).read_bytes(), level=1)

    def is_current(self) -> bool:
        """Whether the folder still holds this study's results."""
        return self._is_unchanged(RUNS_NAME) and self._is_unchanged(RESULTS_NAME)

    def _is_unchanged(self, name: str) -> bool:
        path = self._folder / name
        return stamp_of(path) == self._stamps[name] or file_digest(path) == self._digests[name]

    def runs(self) -> list[dict[str, Any]]:
        if self._compressed_runs is not None:
            return list(read_runs(io.BytesIO(zlib.decompress(self._compressed_runs))))
        if not self._is_unchanged(RUNS_NAME):
            raise SeisrelError(
                f"{self._folder / RUNS_NAME} has changed since this result was made, and was too large to keep in "
                "memory. Run this study again, which reuses its runs, or give each study a folder of its own."
            )
        with (self._folder / RUNS_NAME).open("rb") as file:
            return list(read_runs(file))
