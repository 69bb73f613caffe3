import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import (
    Acceleration,
    Files,
    Floats,
    InputError,
    Job,
    OneOrMany,
    Parameters,
    Problem,
    Response,
    Status,
    Time,
    read_lines,
    read_sheet,
    suggest,
)
from seisrel_plugins.solvers.own._own import OwnModel
from seisrel_plugins.solvers.own._programs import run_program

_FIELD = re.compile(r"\{\{\s*(\w+)\s*(?::([^{}]*?))?\s*\}\}")
_MOTION_FILE, _PRINTED = "motion.txt", "printed.txt"
_THIS_PYTHON = "{{python}}"
_GIVEN = ("motion_file", "time_step", "points", "duration")


class Output(Parameters):
    file: str | None = Field(None, description="That the program writes; by default what it prints")
    pattern: re.Pattern[str] | None = Field(
        None, description="A regular expression whose first group is a number; each match gives one"
    )
    columns: OneOrMany[str] | None = Field(None, description="Or columns of a table; each gives its largest magnitude")
    factor: float = Field(1.0, description="Turns the numbers into SI, or into a ratio")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.pattern is None) == (self.columns is None) or (self.pattern and not self.pattern.groups):
            raise ValueError(
                "The output must be described once. Give either columns, or a pattern with a group in brackets."
            )
        return self

    def read(self, folder: Path) -> Floats:
        path = folder / (self.file or _PRINTED)
        if not path.is_file():
            raise InputError(f"The program wrote no {self.file}.")
        if self.pattern is None:
            table = read_sheet(path)
            return self.factor * np.array([np.abs(table.numbers(column)).max() for column in self.columns or ()])
        found = [match[1] or "" for match in self.pattern.finditer("\n".join(read_lines(path)))]
        try:
            numbers = np.array([float(text.lower().replace("d", "e")) for text in found])
        except ValueError:
            numbers = np.array([np.nan])
        if not len(numbers) or not np.isfinite(numbers).all():
            raise InputError(
                f"'{self.pattern.pattern}' finds {found[:3] or 'nothing'} in {self.file or 'what the program printed'}."
            )
        return self.factor * numbers


class Command(OwnModel):
    """Any program, driven by an input template, as in Bonett (2003), ch. 4. **The study runs the command.**

    Each run has a folder of its own, with the filled template, the `files`, and the motion in motion.txt, a value to
    a line. In the template and the arguments, {{name}} or {{name:.4f}} stands for one of the `values`, or for
    motion_file, time_step, points or duration. No shell is used. A run that passes its time limit, exits with an
    error or lacks an output is an `error`.
    """

    name: ClassVar[str] = "command"
    version: ClassVar[int] = 2

    command: tuple[str, ...] = Field(
        min_length=1, description="The program, then each argument; {{python}} is the Python that runs seisrel"
    )
    template: Path | None = Field(None, description="It is filled in and saved under its own name")
    files: Files | None = Field(None, description="Copied as they are, such as the program itself")
    outputs: dict[str, Output] = Field(min_length=1, description="By name; drift criteria read peak_drift")
    acceleration_unit: Acceleration = Field(1.0, gt=0, description="Of motion.txt, such as 1 g")
    collapsed_if: re.Pattern[str] | None = Field(
        None, description="What the program prints when the structure has collapsed"
    )
    not_converged_if: re.Pattern[str] | None = Field(
        None, description="What it prints when it has found no equilibrium"
    )
    time_limit: Time = Field(600.0, gt=0, description="Of one run")

    _copies: tuple[tuple[str, bytes], ...] = ()
    _template: str = ""

    @model_validator(mode="after")
    def _read(self) -> Self:
        """The contents are kept, so that a worker needs no file. Latin-1 carries any bytes through unchanged."""
        self._copies = tuple((file.name, file.read_bytes()) for file in self.files or ())
        self._template = self.template.read_bytes().decode("latin-1") if self.template else ""
        return self

    @property
    def provides(self) -> frozenset[str]:  # type: ignore[override]
        return frozenset(self.outputs)

    def check(self) -> Iterable[Problem]:
        known = dict.fromkeys(_GIVEN, 1) | self.values
        for key, text in (("template", self._template), *(("command", argument) for argument in self.command[1:])):
            try:
                _filled(text, known | {"motion_file": _MOTION_FILE})
            except InputError as error:
                yield Problem(error.cause, error.remedy, (key,))
        for name in [
            name
            for name in self.values
            if name in _GIVEN
            or not re.search(rf"{{{{\s*{re.escape(name)}\b", " ".join([self._template, *self.command]))
        ]:
            yield Problem(
                f"'{name}' is used nowhere, or is a name that the solver sets.",
                f"Write {{{{{name}}}}} in the template.",
                ("values", name),
            )
        if Path(self.command[0]).name not in dict(self._copies) and shutil.which(self._program(Path())) is None:
            yield Problem(
                f"There is no program '{self.command[0]}' on this machine.",
                "Put it on the PATH, or list it under files.",
                ("command",),
                True,
            )
        yield from self._clashes_of_names()

    def _clashes_of_names(self) -> Iterable[Problem]:
        """All files lie side by side in a run's folder."""
        by_name = dict(self._copies)
        for name in sorted({name for name, content in self._copies if content != by_name[name]}):
            yield Problem(f"Two different files are called {name}.", "Rename one of them.", ("files",))
        if self.template and self.template.name in (_MOTION_FILE, _PRINTED):
            cause = f"The solver writes its own {self.template.name} in each run's folder."
            yield Problem(cause, "Rename the template.", ("template",))
        if left_out := sorted(self._written_by_runs() & by_name.keys()):
            yield Problem(
                f"Each run writes its own {' and '.join(left_out)}, so yours is not copied.",
                "Leave it out of files. If the program must read the file that it then writes, make that the template.",
                ("files",),
                warning=True,
            )

    def _written_by_runs(self) -> set[str]:
        """A copy of one of these, left from an earlier trial, would pass for this run's motion or result."""
        outputs = {Path(output.file).as_posix() for output in self.outputs.values() if output.file}
        return {_MOTION_FILE, _PRINTED, *outputs}

    def solve(self, job: Job) -> Response:
        motion = job.motion
        known = (
            dict(zip(_GIVEN, (_MOTION_FILE, motion.time_step, len(motion.times), float(motion.times[-1])), strict=True))
            | self.values
        )
        with tempfile.TemporaryDirectory(prefix="seisrel-", ignore_cleanup_errors=True) as name:
            folder = Path(name)
            left_out = self._written_by_runs()
            for file, content in self._copies:
                if file not in left_out:
                    (folder / file).write_bytes(content)
                    (folder / file).chmod(0o700)
            if self.template:
                (folder / self.template.name).write_bytes(_filled(self._template, known).encode("latin-1"))
            np.savetxt(folder / _MOTION_FILE, motion.acceleration / self.acceleration_unit, fmt="%.10e")
            arguments = [self._program(folder), *(_filled(argument, known) for argument in self.command[1:])]
            status = run_program(arguments, folder, folder / _PRINTED, self.time_limit)
            if status is None:
                raise InputError(f"{self.command[0]} passed its time limit of {self.time_limit:g} s.")
            printed = (folder / _PRINTED).read_text(encoding="utf-8", errors="replace")
            for pattern, outcome in (
                (self.collapsed_if, Status.COLLAPSED),
                (self.not_converged_if, Status.NOT_CONVERGED),
            ):
                if pattern and (match := pattern.search(printed)):
                    return Response(outcome, message=f"the program printed '{match[0][:200]}'")
            if status:
                raise InputError(f"{self.command[0]} ended with status {status}: {' '.join(printed[-300:].split())}")
            outputs = {key: output.read(folder) for key, output in self.outputs.items()}
        outputs |= {key: np.abs(values) for key, values in outputs.items() if key.startswith("peak_")}
        if outputs.get("peak_drift", np.zeros(1)).max() > job.model.collapse_drift:
            return Response(Status.COLLAPSED, outputs, f"a storey passed a drift of {job.model.collapse_drift:g}")
        return Response(Status.COMPLETED, outputs)

    def _program(self, folder: Path) -> str:
        name = Path(self.command[0]).name
        if self.command[0] == _THIS_PYTHON:
            return sys.executable
        return str(folder / name) if name in dict(self._copies) else self.command[0]


def _filled(text: str, known: Mapping[str, Any]) -> str:
    def value(match: re.Match[str]) -> str:
        if match[1] not in known:
            raise InputError(f"There is no value '{match[1]}'.", suggest(match[1], known))
        try:
            return format(known[match[1]], match[2] or "")
        except ValueError:
            raise InputError(f"'{match[2]}' is no format for {match[1]}.", "Write one such as 10.4f.") from None

    return _FIELD.sub(value, text)
