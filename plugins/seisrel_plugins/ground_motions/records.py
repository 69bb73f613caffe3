from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar

from pydantic import Field

from seisrel.api import Accelerogram, Files, InputError, Problem, RecordOptions, RecordSuite, Setup

_MOST_LISTED = 8


class Records(RecordSuite, RecordOptions):
    """Accelerograms from files, whose format is recognised by their content.

    Each horizontal channel is a record, unless `channel` chooses. A record that is damaged, implausible or not an
    acceleration is refused before anything runs.
    """

    name: ClassVar[str] = "records"
    version: ClassVar[int] = 1

    files: Files = Field(description="Paths or patterns, from the study's folder")

    @cached_property
    def _loaded(self) -> tuple[list[Accelerogram], list[Problem]]:
        records, problems = [], []
        for path in self.files:
            try:
                found, warnings = self.load(path)
                records += found
                problems += [Problem(warning, warning=True) for warning in warnings]
            except InputError as error:
                problems.append(Problem(error.cause, error.remedy))
        return records, problems

    def size(self) -> int:
        return len(self._loaded[0])

    def record(self, index: int) -> Accelerogram:
        records, problems = self._loaded
        for problem in problems:
            if not problem.warning:
                raise InputError(problem.cause, problem.remedy)
        return records[index]

    def motion_lengths(self) -> Sequence[tuple[int, float]]:
        return [(len(record.acceleration), record.time_step) for record in self._loaded[0]]

    def check(self) -> Iterable[Problem]:
        records, problems = self._loaded
        if not records and all(problem.warning for problem in problems):
            return [
                Problem("The files hold only vertical channels.", "To take them, write channel: vertical.", ("files",))
            ]
        return _abridged(problems)

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        problems = []
        for record in self._loaded[0]:
            if setup.levels and not record.acceleration.any():
                problems.append(Problem(f"{record.label} is all zeros, so it cannot be scaled.", "Leave it out."))
            for doubt in setup.measure.doubts(record) if setup.measure else ():
                problems.append(Problem(f"{record.label}: {doubt}", warning=True))
        return _abridged(problems)


def _abridged(problems: Sequence[Problem]) -> Iterable[Problem]:
    """Forty files without a unit are one mistake, and need not fill the screen."""
    by_remedy: dict[tuple[str, bool], list[Problem]] = {}
    for problem in problems:
        by_remedy.setdefault((problem.remedy, problem.warning), []).append(problem)
    for (remedy, warning), alike in by_remedy.items():
        causes = [problem.cause for problem in alike[:_MOST_LISTED]]
        causes += [f"And {len(alike) - _MOST_LISTED} more like these."] if len(alike) > _MOST_LISTED else []
        yield Problem("\n  ".join(causes), remedy, ("files",), warning)
