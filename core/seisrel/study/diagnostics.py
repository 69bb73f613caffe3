"""Problems in a study, tied to the place where they were written."""

from collections.abc import Iterable
from dataclasses import dataclass

from seisrel.interfaces.errors import InputError, Problem, format_path


@dataclass(frozen=True)
class Origin:
    source: str
    line: int | None = None
    text: str = ""


@dataclass(frozen=True)
class Diagnostic:
    problem: Problem
    origin: Origin

    def __str__(self) -> str:
        problem, origin = self.problem, self.origin
        place = origin.source + (f", line {origin.line}" if origin.line else "")
        heading = f"{'Warning' if problem.warning else 'Error'} in {place}"
        lines = [f"{heading}: {format_path(problem.path)}" if problem.path else heading]
        if origin.text.strip():
            lines.append(f"  {origin.line} | {origin.text.rstrip()[:200]}")
        return "\n".join(lines + [f"  {sentence}" for sentence in (problem.cause, problem.remedy) if sentence])


def in_order(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """By line, and each once however many cases share it."""
    return sorted(dict.fromkeys(diagnostics), key=lambda found: (found.origin.source, found.origin.line or 0))


class StudyError(InputError):
    """Every fault that was found in a study, each with its line, cause and remedy."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = in_order(diagnostics)
        super().__init__("\n\n".join(map(str, self.diagnostics)))
