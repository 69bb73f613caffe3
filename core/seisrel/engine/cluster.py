"""Runs tasks on a Dask cluster, whose workers need seisrel and none of the study's files."""

import importlib.metadata
import logging
import pickle
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import cloudpickle

from seisrel.engine.store import Packed
from seisrel.engine.task import AnyTask, keep_few_models
from seisrel.interfaces.errors import InputError, SeisrelError, describe_exception
from seisrel.interfaces.response import Status
from seisrel.methods.stages import add_stages, take_stages
from seisrel.study.local_plugins import PluginFile

_BATCH_SECONDS, _LARGEST_BATCH = 0.5, 200
# Solvers such as OpenSees hold one model in a process, so a worker's threads take turns.
_one_at_a_time = threading.Lock()


def _run_batch(
    version: str, plugin_files: Sequence[PluginFile], batch: bytes
) -> tuple[list[Packed], dict[str, float], float]:
    if version != (own := importlib.metadata.version("seisrel")):
        raise SeisrelError(f"it has seisrel {own}, and this machine {version}")
    with _one_at_a_time:
        keep_few_models()
        for file in plugin_files:
            file.execute_elsewhere()
        start = time.monotonic()
        return [Packed.of(task.run()) for task in pickle.loads(batch)], take_stages(), time.monotonic() - start


class ClusterPool:
    """Dask reruns the work of a worker that dies. A batch that keeps killing workers is split, to find the run."""

    def __init__(self, address: str, plugin_files: Sequence[PluginFile]) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("A scheduler needs Dask.", 'Install seisrel with its extra "cluster".') from None
        try:
            self._client: Any = distributed.Client(address, timeout=15, set_as_default=False)  # type: ignore[no-untyped-call]
        except ValueError as error:
            raise InputError(f"'{address}' is not a scheduler's address: {error}.", "Write tcp://HOST:PORT.") from None
        except OSError:
            raise SeisrelError(f"No Dask scheduler answers at {address}. Check that it is running.") from None
        self._dask, self._plugin_files, self._batch_size = distributed, plugin_files, 1
        self._version, self._waiting = importlib.metadata.version("seisrel"), False

    def _capacity(self) -> int:
        workers = len(self._client.nthreads())
        if not workers and not self._waiting:
            logging.getLogger("seisrel").warning("The cluster has no workers yet; waiting for one.")
        self._waiting = not workers
        return 3 * max(workers, 1)

    def run(self, tasks: Iterable[AnyTask]) -> Iterator[list[tuple[str, Packed]]]:
        source, suspects, pending = iter(tasks), deque[list[AnyTask]](), dict[Any, list[AnyTask]]()
        try:
            while True:
                for _ in range(self._capacity() - len(pending)):
                    batch = (
                        suspects.popleft()
                        if suspects
                        else [t for _, t in zip(range(self._batch_size), source, strict=False)]
                    )
                    if batch:
                        arguments = self._version, self._plugin_files, cloudpickle.dumps(batch)
                        pending[self._client.submit(_run_batch, *arguments, pure=False)] = batch
                if not pending:
                    return
                with self._client.as_current():
                    done = self._dask.wait(list(pending), return_when="FIRST_COMPLETED").done  # type: ignore[no-untyped-call]
                for future in done:
                    yield self._answers(future, pending.pop(future), suspects)
        except SeisrelError:
            raise
        except Exception as error:
            raise SeisrelError(f"The cluster failed: {describe_exception(error)}. Finished runs are kept.") from None

    def _answers(self, future: Any, batch: list[AnyTask], suspects: deque[list[AnyTask]]) -> list[tuple[str, Packed]]:
        try:
            responses, stages, seconds = future.result()
        except self._dask.KilledWorker:
            if len(batch) == 1:
                return [(batch[0].key, Packed(Status.ERROR.value, "The run kept ending its worker process."))]
            suspects.extend([task] for task in batch)
            return []
        except SeisrelError as error:
            raise SeisrelError(f"A worker cannot run the study: {error}.") from None
        add_stages(stages)
        fitting = int(_BATCH_SECONDS * len(batch) / max(seconds, 1e-6))
        self._batch_size = max(1, min(fitting, 2 * self._batch_size, _LARGEST_BATCH))
        return [(task.key, response) for task, response in zip(batch, responses, strict=True)]

    def close(self) -> None:
        self._client.close()
