"""Local worker processes, of which any may die without harm to the others.

An executor's pool breaks whole when one process dies, and cannot say which task killed it. Here each worker
has its own pipe and answers task by task. loky starts the processes: it neither forks nor re-imports the
user's script, so it works from notebooks and unguarded scripts.
"""

import os
import signal
import time
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import wait
from typing import Any, Protocol

from loky import cpu_count
from loky.backend import get_context

from seisrel.engine.pickling import pickled
from seisrel.engine.processes import kill_descendants
from seisrel.engine.shipment import Shipment
from seisrel.engine.store import Packed
from seisrel.engine.task import AnyTask
from seisrel.engine.witness import Answer, Used
from seisrel.engine.worker import serve
from seisrel.interfaces.errors import SeisrelError
from seisrel.interfaces.response import Status
from seisrel.methods.sources.workspace import Workspace
from seisrel.methods.stages import add_stages

_BATCH_SECONDS, _LARGEST_BATCH = 0.25, 400
_LOOK_AHEAD, _LONGEST_NAP = 64, 0.03
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A new process inherits the held signal, so Ctrl-C cannot catch it before it has chosen to ignore it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    from loky.backend import resource_tracker as loky_tracker

    # Starting these releases the signal, so they go first.
    resource_tracker.ensure_running()
    loky_tracker.ensure_running()
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


class _Worker:
    def __init__(self, shipment: Shipment) -> None:
        context = get_context("loky")
        self.connection, theirs = context.Pipe()
        self.process = context.Process(target=serve, args=(theirs, shipment, os.getpid()), env=_ONE_THREAD)
        self.process.start()
        theirs.close()
        self.tasks: deque[AnyTask] = deque()
        self.unpacked = self.has_answered = False
        self._last_used: Used | None = None
        self.batch_size, self.sent_at, self.pace = 1, 0.0, 0.0

    def give(self, batch: list[AnyTask]) -> None:
        try:
            message = pickled(batch)
        except Exception as error:
            raise SeisrelError(f"A plugin cannot be sent to the workers: {error}") from error
        self.tasks.extend(batch)
        self.unpacked, self.batch_size, self.sent_at = False, len(batch), time.monotonic()
        with suppress(OSError):  # a dead worker is noticed when its answer is awaited
            self.connection.send_bytes(message)

    def take_answers(self) -> Iterator[Answer]:
        while self.tasks and self.connection.poll():
            answer = self.connection.recv()
            if isinstance(answer, str):
                raise SeisrelError(f"A worker could not load the study's plugins: {answer}")
            self.unpacked = self.has_answered = True
            if answer is not None:
                response, used, stages = answer
                add_stages(stages)
                self._last_used = used or self._last_used
                yield Answer(self.tasks.popleft().key, response, self._last_used)
        if not self.tasks:
            self.pace = (time.monotonic() - self.sent_at) / self.batch_size
            self.batch_size = max(
                1, min(int(_BATCH_SECONDS / max(self.pace, 1e-6)), 2 * self.batch_size, _LARGEST_BATCH)
            )

    def stop(self) -> str:
        """End the process, and say how it ended."""
        self.connection.close()
        self.process.join(0.0 if self.tasks and self.process.is_alive() else 1.0)
        if self.process.is_alive():
            kill_descendants(self.process.pid, and_itself=True)
            self.process.join()
        code = self.process.exitcode
        return f"exit status {code}" if code >= 0 else f"signal {-code}, {signal.strsignal(-code)}"


class Pool(Protocol):
    def run(self, tasks: Iterable[AnyTask]) -> Iterator[list[Answer]]: ...

    def close(self) -> None: ...


class WorkerPool:
    """Processes start when there is work for them. Call `close` when done."""

    def __init__(self, size: int | None, workspace: Workspace) -> None:
        self._size, self._shipment = size or cpu_count(), Shipment.of(workspace)
        self._workers: list[_Worker] = []
        self._failed_starts = 0

    def run(self, tasks: Iterable[AnyTask]) -> Iterator[list[Answer]]:
        """Gives answers as they arrive. Only a few batches of tasks are held at a time."""
        source, waiting, suspects = iter(tasks), deque[AnyTask](), set[str]()
        while True:
            self._top_up(waiting, source)
            self._hand_out(waiting)
            # Planning the next batches now overlaps with the workers' time.
            self._top_up(waiting, source)
            busy = [worker for worker in self._workers if worker.tasks]
            if not busy:
                return
            # Waking for each short run would cost as much as the run.
            time.sleep(min(_LONGEST_NAP, *(worker.pace * (len(worker.tasks) - 1) / 2 for worker in busy)))
            ready: list[Any] = wait([worker.connection for worker in busy], timeout=1.0)
            answers: list[Answer] = []
            for worker in busy:
                try:
                    if worker.connection in ready:
                        for answer in worker.take_answers():
                            answers.append(answer)
                    elif not worker.process.is_alive() and not worker.connection.poll():
                        raise EOFError  # a child of the dead worker holds its pipe open
                except (EOFError, OSError):
                    answers += self._replace(worker, waiting, suspects)
            if answers:
                yield answers

    def _top_up(self, waiting: deque[AnyTask], source: Iterator[AnyTask]) -> None:
        wanted = _LOOK_AHEAD + self._size + sum(worker.batch_size for worker in self._workers)
        while len(waiting) < wanted and (task := next(source, None)):
            waiting.append(task)

    def _hand_out(self, waiting: deque[AnyTask]) -> None:
        idle = [worker for worker in self._workers if not worker.tasks]
        while len(idle) < len(waiting) and len(self._workers) < self._size:
            with _interrupts_held():
                idle.append(_Worker(self._shipment))
                self._workers.append(idle[-1])
        for worker in idle:
            if waiting:
                # The last tasks are shared out, so that no worker is left alone with a long batch.
                count = min(worker.batch_size, max(1, len(waiting) // self._size))
                batch = [waiting.popleft() for _ in range(count)]
                # A sample's runs stay together, unless they are all that there is to share out.
                while waiting and waiting[0].structure_key == batch[-1].structure_key != waiting[-1].structure_key:
                    batch.append(waiting.popleft())
                worker.give(batch)

    def _replace(self, worker: _Worker, waiting: deque[AnyTask], suspects: set[str]) -> list[Answer]:
        """Take back a dead worker's tasks. The one it was on gets a second try, as the cause may have lain outside."""
        self._workers.remove(worker)
        worker.process.join(1.0)
        ending, lost = worker.stop(), []
        self._failed_starts = 0 if worker.has_answered else self._failed_starts + 1
        if self._failed_starts > 2 * self._size:
            raise SeisrelError(f"The workers end before they can start ({ending}); see their messages above.")
        if worker.unpacked and worker.tasks[0].key in suspects:
            suspects.remove(key := worker.tasks.popleft().key)
            response = Packed(Status.ERROR.value, f"The run ended its worker process twice ({ending}).")
            lost.append(Answer(key, response, used=None))
        elif worker.unpacked:
            suspects.add(worker.tasks[0].key)
        waiting.extendleft(reversed(worker.tasks))
        return lost

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()
