"""Runs tasks on a Dask cluster, whose workers need seisrel and none of the study's files."""

import importlib.metadata
import itertools
import logging
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from seisrel.engine.cluster_worker import run_batch, running_in_this_process
from seisrel.engine.pickling import pickled
from seisrel.engine.shipment import Shipment
from seisrel.engine.store import Packed
from seisrel.engine.task import AnyTask
from seisrel.engine.witness import Answer
from seisrel.interfaces.errors import InputError, SeisrelError, describe_exception
from seisrel.interfaces.response import Status
from seisrel.methods.sources.workspace import Workspace
from seisrel.methods.stages import add_stages

_BATCH_SECONDS, _LARGEST_BATCH = 0.5, 200


class _Parcel:
    """Dask looks for tasks inside the containers that it is given, and leaves other objects alone."""

    def __init__(self, content: Any) -> None:
        self._content = content

    def open(self) -> Any:
        return self._content


class ClusterPool:
    """Dask reruns the work of a worker that dies. A batch that keeps killing workers is split, to find the run."""

    def __init__(self, address: str, workspace: Workspace) -> None:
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
        self._dask, self._batch_size = distributed, 1
        self._workspace, self._token = workspace, workspace.activation
        self._shipment: Any = None
        self._contents: dict[frozenset[Path], Any] = {}
        running_in_this_process[self._token] = workspace
        self._version, self._waiting = importlib.metadata.version("seisrel"), False

    def _capacity(self) -> int:
        workers = len(self._client.nthreads())
        if not workers and not self._waiting:
            logging.getLogger("seisrel").warning("The cluster has no workers yet; waiting for one.")
        self._waiting = not workers
        return 3 * max(workers, 1)

    def run(self, tasks: Iterable[AnyTask]) -> Iterator[list[Answer]]:
        source, suspects, pending = iter(tasks), deque[list[AnyTask]](), dict[Any, list[AnyTask]]()
        try:
            while True:
                for _ in range(self._capacity() - len(pending)):
                    batch = suspects.popleft() if suspects else list(itertools.islice(source, self._batch_size))
                    if batch:
                        pending[self._submit(batch)] = batch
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

    def _submit(self, batch: list[AnyTask]) -> Any:
        """The study's code and its files are sent once. Dask makes them anew if the worker that has them dies."""
        if self._shipment is None:
            self._shipment = self._send(Shipment.of(self._workspace).with_files(self._workspace))
        files = frozenset(path for path in {p for task in batch for p in task.ingredients.files} if path.is_file())
        if files not in self._contents:
            self._contents[files] = self._send({path: path.read_bytes() for path in files})
        arguments = self._version, self._shipment, self._contents[files], pickled(batch, gaps=files)
        return self._client.submit(run_batch, *arguments, pure=False)

    def _send(self, content: Any) -> Any:
        return self._client.submit(_Parcel.open, _Parcel(content), pure=False)

    def _answers(self, future: Any, batch: list[AnyTask], suspects: deque[list[AnyTask]]) -> list[Answer]:
        try:
            answers, stages, seconds = future.result()
        except self._dask.KilledWorker:
            if len(batch) == 1:
                response = Packed(Status.ERROR.value, "The run kept ending its worker process.")
                return [Answer(batch[0].key, response, used=None)]
            suspects.extend([task] for task in batch)
            return []
        except SeisrelError as error:
            raise SeisrelError(f"A worker cannot run the study: {error}.") from None
        add_stages(stages)
        fitting = int(_BATCH_SECONDS * len(batch) / max(seconds, 1e-6))
        self._batch_size = max(1, min(fitting, 2 * self._batch_size, _LARGEST_BATCH))
        return answers

    def close(self) -> None:
        del running_in_this_process[self._token]
        self._client.close()
