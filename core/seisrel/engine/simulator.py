"""Brings the store up to date with a list of planned runs."""

from collections.abc import Iterable, Iterator, Sequence

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn, TimeRemainingColumn

from seisrel.engine.pool import Pool
from seisrel.engine.store import Packed, Store
from seisrel.engine.task import AnyTask
from seisrel.interfaces.errors import SeisrelError
from seisrel.interfaces.response import Response, Status


class Simulator:
    """`simulated` counts the analyses that were really run."""

    def __init__(self, store: Store, pool: Pool, *, show_progress: bool) -> None:
        self.simulated = self._capped_errors = 0
        self._store, self._pool, self._show_progress = store, pool, show_progress

    def stored(self, key: str) -> Response | None:
        return self._store.response(key)

    def responses(self, tasks: Sequence[AnyTask]) -> list[Response]:
        self.ensure(tasks, len(tasks), quietly=True)
        return [response for task in tasks if (response := self._store.response(task.key))]

    def _count_error(self, response: Packed, cap: int | None) -> None:
        if cap is not None and response.status == Status.ERROR:
            self._capped_errors += 1
            if self._capped_errors > cap:
                raise SeisrelError(
                    f"More than {cap} runs have failed, the last with: {response.message} "
                    "Finished runs are kept. Mend the cause, and run again with --retry-errors."
                )

    def ensure(self, tasks: Iterable[AnyTask | None], count: int, *, quietly: bool = False) -> None:
        """Simulate those of `count` tasks that are not stored, and store each as it ends."""
        progress = Progress(
            TextColumn("Simulating"),
            BarColumn(),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("remaining"),
            TimeRemainingColumn(),
            console=Console(stderr=True),
            disable=quietly or not self._show_progress,
            redirect_stdout=False,
        )
        bar = progress.add_task("", total=count)
        in_flight: dict[str, int | None] = {}

        def new_tasks() -> Iterator[AnyTask]:
            total = count
            for task in tasks:
                if task is None or task.key in in_flight or self._store.status(task.key):
                    # Stored runs leave the total, so that they do not flatter the time remaining.
                    total -= 1
                    progress.update(bar, total=total)
                else:
                    if not progress.live.is_started:
                        progress.start()
                    in_flight[task.key] = task.solver.failure_cap()
                    yield task

        try:
            for answers in self._pool.run(new_tasks()):
                self._store.add(answers)
                for key, response in answers:
                    self._count_error(response, in_flight.pop(key))
                self.simulated += len(answers)
                progress.advance(bar, len(answers))
        finally:
            if progress.live.is_started:
                progress.stop()
