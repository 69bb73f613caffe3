from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar

from seisrel.api import Accelerogram, InputError, Problem, RecordSet, RecordSuite, Setup

_MOST_LISTED = 8


class Records(RecordSuite, RecordSet):
    """Accelerograms from files, folders, zip archives or lists. A file's format is recognised by its content.

    Each horizontal channel is a record, unless `channel` chooses. Verticals, velocities and displacements are left
    out, and listed. A record that is damaged or implausible is refused before anything runs.
    """

    name: ClassVar[str] = "records"
    version: ClassVar[int] = 2

    @cached_property
    def _loaded(self) -> tuple[list[Accelerogram], list[Problem]]:
        reading = self.read_set()
        problems = [Problem(error.cause, error.remedy) for error in reading.errors]
        if reading.records:
            sentences = [*reading.sentences_on_left_out(), *reading.warnings]
            problems += [Problem(sentence, warning=True) for sentence in sentences]
        return [record.accelerogram for record in reading.records], problems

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
        return _abridged(self._loaded[1])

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
        if len(alike) > _MOST_LISTED:
            causes.append(f"And {len(alike) - _MOST_LISTED} more, which `seisrel record` shows.")
        yield Problem("\n  ".join(causes), remedy, ("files",), warning)
