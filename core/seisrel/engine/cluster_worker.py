"""Runs a batch of tasks on a Dask worker, which outlives the study and may lack its disk."""

import importlib
import importlib.metadata
import io
import pickle
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NamedTuple

from seisrel.engine.shipment import Mirror, Shipment
from seisrel.engine.task import AnyTask, keep_few_models
from seisrel.engine.witness import Answer, Used, Witness
from seisrel.interfaces.errors import SeisrelError
from seisrel.methods.kernels.compiler import forget_received_functions
from seisrel.methods.sources.facts import Source, digest_of, file_digest
from seisrel.methods.sources.workspace import Workspace
from seisrel.methods.stages import take_stages

_MOST_STUDIES_KEPT = 4
# Solvers such as OpenSees hold one model in a process, so a worker's threads take turns.
_one_at_a_time = threading.Lock()
# A cluster of threads runs its tasks in the main process, which has the study's modules already.
running_in_this_process: dict[str, Workspace] = {}


class BatchResult(NamedTuple):
    answers: list[Answer]
    stages: dict[str, float]
    seconds: float


class _StudyOnWorker:
    def __init__(self, shipment: Shipment) -> None:
        forget_received_functions()
        self.mirror = Mirror()
        self._plugin_modules = shipment.plugin_modules
        self._is_at_home = shipment.token in running_in_this_process
        if self._is_at_home:
            self._workspace = running_in_this_process[shipment.token]
        elif all(path.is_file() for path in shipment.files):
            self._workspace = shipment.workspace()
        else:
            self._workspace = shipment.unpacked_in(self.mirror).workspace()
        self._witness = Witness(self._workspace)
        self._local_paths: dict[Path, Path] = {}
        self._as_at_home: dict[Used, Used] = {}

    def run(self, batch: bytes, files: Mapping[Path, bytes]) -> list[Answer]:
        for path in files.keys() - self._local_paths.keys():
            is_here = file_digest(path) == digest_of(files[path])
            self._local_paths[path] = path if is_here else self.mirror.write(path, files[path])
        with self._active():
            if not self._is_at_home:
                self._workspace.importer.hide(list(sys.modules))
                for name in self._plugin_modules:
                    importlib.import_module(name)
            tasks: Sequence[AnyTask] = _Unpickler(io.BytesIO(batch), self._local_paths).load()
            return [self._with_original_paths(self._witness.run(task)) for task in tasks]

    def _active(self) -> AbstractContextManager[None]:
        return self._workspace.joined() if self._is_at_home else self._workspace.active()

    def _with_original_paths(self, answer: Answer) -> Answer:
        assert answer.used is not None
        if answer.used not in self._as_at_home:
            self._as_at_home[answer.used] = frozenset(
                (Source(source.kind, self.mirror.original_of(source.name)), value) for source, value in answer.used
            )
        return answer._replace(used=self._as_at_home[answer.used])


class _Unpickler(pickle.Unpickler):
    """Puts this machine's path in place of each file that is a parameter."""

    def __init__(self, file: io.BytesIO, local_paths: Mapping[Path, Path]) -> None:
        super().__init__(file)
        self._local_paths = local_paths

    def persistent_load(self, pid: Any) -> Path:
        return self._local_paths[Path(pid)]


_studies: dict[str, _StudyOnWorker] = {}


def run_batch(version: str, shipment: Shipment, files: Mapping[Path, bytes], batch: bytes) -> BatchResult:
    if version != (own := importlib.metadata.version("seisrel")):
        raise SeisrelError(f"it has seisrel {own}, and this machine {version}")
    with _one_at_a_time:
        keep_few_models()
        if shipment.token not in _studies:
            if len(_studies) == _MOST_STUDIES_KEPT:
                _studies.pop(next(iter(_studies))).mirror.remove()
            _studies[shipment.token] = _StudyOnWorker(shipment)
        start = time.monotonic()
        answers = _studies[shipment.token].run(batch, files)
        return BatchResult(answers, take_stages(), time.monotonic() - start)
