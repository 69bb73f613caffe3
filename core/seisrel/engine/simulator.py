"""Brings the store up to date with a list of planned runs."""

from collections.abc import Iterable, Iterator, Sequence

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn, TimeRemainingColumn

from seisrel.engine.ledger import Ledger
from seisrel.engine.pool import Pool
from seisrel.engine.store import Packed
from seisrel.engine.task import AnyTask
from seisrel.interfaces.errors import SeisrelError
from seisrel.interfaces.response import Response, Status


class Simulator:
    """`simulated` counts the analyses that were really run."""

    def __init__(self, ledger: Ledger, pool: Pool, *, show_progress: bool) -> None:
        self.simulated = self._capped_errors = 0
        self._ledger, self._pool, self._show_progress = ledger, pool, show_progress

    def stored(self, task: AnyTask) -> Response | None:
        """Its response, if the store has one that is current."""
        return self._ledger.response(task)

    def responses(self, tasks: Sequence[AnyTask]) -> list[Response]:
        self.ensure(tasks, len(tasks), quietly=True)
        return [response for task in tasks if (response := self.stored(task))]

    def _count_error(self, response: Packed, cap: int | None) -> None:
        if cap is not None and response.status == Status.ERROR:
            self._capped_errors += 1
            if self._capped_errors > cap:
                raise SeisrelError(
                    f"More than {cap} runs have failed, the last with: {response.message} "
                    "Finished runs are kept. Mend the cause, and run again with --retry-errors."
                )

    def ensure(self, tasks: Iterable[AnyTask | None], count: int, *, quietly: bool = False) -> None:
        """Simulates those of `count` tasks that have no current response, and stores each as it ends."""
        progress = _progress_bar(shown=self._show_progress and not quietly)
        bar = progress.add_task("", total=count)
        in_flight: dict[str, AnyTask] = {}

        def new_tasks() -> Iterator[AnyTask]:
            total = count
            for task in tasks:
                if task is None or task.key in in_flight or self._ledger.current_proof(task):
                    # Stored runs leave the total, so that they do not flatter the time remaining.
                    total -= 1
                    progress.update(bar, total=total)
                else:
                    self._ledger.explain(task)
                    if not progress.live.is_started:
                        progress.start()
                    in_flight[task.key] = task
                    yield task

        try:
            for answers in self._pool.run(new_tasks()):
                answered = [(in_flight.pop(answer.key), answer) for answer in answers]
                self._ledger.add(answered)
                for task, answer in answered:
                    self._count_error(answer.response, task.solver.failure_cap())
                self.simulated += len(answers)
                progress.advance(bar, len(answers))
        finally:
            if progress.live.is_started:
                progress.stop()


def _progress_bar(*, shown: bool) -> Progress:
    return Progress(
        TextColumn("Simulating"),
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("remaining"),
        TimeRemainingColumn(),
        console=Console(stderr=True),
        disable=not shown,
        redirect_stdout=False,
    )
