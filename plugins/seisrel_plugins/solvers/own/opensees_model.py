import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import InputError, Job, Length, Problem, Response, Status, run_script
from seisrel_plugins.solvers._collapse import passed_drift
from seisrel_plugins.solvers._time_history import not_converged
from seisrel_plugins.solvers.opensees._library import load_opensees, why_unavailable
from seisrel_plugins.solvers.own._own import OwnModel

_TAG = 987_654
_ALGORITHMS = (("Newton",), ("KrylovNewton",), ("NewtonLineSearch",))


class OpenSeesModel(OwnModel):
    """Your own OpenSeesPy model. **The study runs the file's code.**

    The function gets the module `ops`, freshly wiped, and the `values`. It builds the model with its masses and
    damping, applies any gravity, and returns a node of each floor from the bottom up. The solver then shakes the base
    along the first degree of freedom, by Newmark's average acceleration, and cuts a step that fails.
    """

    name: ClassVar[str] = "opensees_model"
    version: ClassVar[int] = 1
    libraries: ClassVar[tuple[str, ...]] = ("openseespy",)
    provides: ClassVar[frozenset[str]] = frozenset({"periods", "peak_drift", "peak_displacement", "final_drift"})

    file: Path = Field(description="A Python file")
    function: str = Field("build", description="Its function build(ops, values)")
    length_unit: Length = Field(1.0, gt=0, description="Of the model, such as 1 mm; its time is in seconds")
    substeps: int = Field(2, ge=1, le=1000, description="Steps in each step of the record")
    tolerance: Length = Field(1e-9, gt=0, description="Of the displacement increment")

    _source: bytes = b""

    @model_validator(mode="after")
    def _read(self) -> Self:
        """The text is kept, so that a worker needs no file."""
        self._source = self.file.read_bytes()
        return self

    def _call(self, work: Callable[[Any], Any]) -> Any:
        try:
            return work(run_script(self.file, self._source).get(self.function))
        except Exception as error:
            lines = [
                frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(self.file)
            ]
            raise InputError(
                f"{self.file.name} failed{f' at line {lines[-1]}' if lines else ''}: {error!r}.", "Mend that file."
            ) from None

    def check(self) -> Iterable[Problem]:
        if reason := why_unavailable():
            yield Problem(f"OpenSees cannot be used: {reason}.", "Install seisrel with its extra opensees.")
        elif not self._call(callable):
            yield Problem(
                f"{self.file.name} has no function '{self.function}'.",
                f"Define {self.function}(ops, values).",
                ("function",),
            )

    def time_steps(self, points: int, time_step: float) -> int:
        return (points - 1) * self.substeps

    def solve(self, job: Job) -> Response:
        ops, heights, motion = load_opensees(), job.model.storey_heights, job.motion
        ops.wipe()
        floors = list(self._call(lambda build: build(ops, dict(self.values))) or ())
        if len(floors) != len(heights) or not set(floors) <= set(ops.getNodeTags()):
            raise InputError(f"{self.function} returned {floors}, and not a node for each of {len(heights)} floors.")
        ops.loadConst("-time", 0.0)
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        periods = 2 * np.pi / np.sqrt([_lowest_eigenvalue(ops)])
        ops.timeSeries(
            "Path", _TAG, "-dt", motion.time_step, "-values", *(motion.acceleration / self.length_unit).tolist()
        )
        ops.pattern("UniformExcitation", _TAG, 1, "-accel", _TAG)
        ops.wipeAnalysis()
        ops.constraints("Transformation")
        ops.numberer("RCM")
        ops.system("BandGeneral")
        ops.test("NormDispIncr", self.tolerance / self.length_unit, 50)
        ops.algorithm("Newton")
        ops.integrator("Newmark", 0.5, 0.25)
        ops.analysis("Transient")
        step, peaks = motion.time_step / self.substeps, np.zeros((2, len(floors), 2))
        for count in range(1, self.substeps * (len(motion.acceleration) - 1) + 1):
            if not _advance(ops, step, 5):
                return not_converged(periods, count * step)
            sway = self.length_unit * np.array([ops.nodeDisp(node, 1) for node in floors])
            drifts = np.diff(sway, prepend=0.0) / heights
            peaks = np.maximum(peaks, np.array([sway, drifts])[..., None] * [1, -1])
            if np.abs(drifts).max() > job.model.collapse_drift:
                break
        outputs = {"periods": periods, "peak_displacement": peaks[0], "peak_drift": peaks[1], "final_drift": drifts}
        return (
            passed_drift(outputs, job.model.collapse_drift, count * step)
            if peaks[1].max() > job.model.collapse_drift
            else Response(Status.COMPLETED, outputs)
        )


def _lowest_eigenvalue(ops: Any) -> float:
    # The usual solver needs more masses than modes; the dense one is slow on a large model.
    for solver in ("-genBandArpack", "-fullGenLapack"):
        try:
            if 0 < (value := ops.eigen(solver, 1)[0]) < 1e12:
                return float(value)
        except Exception:
            continue
    raise InputError("The model has no natural period.", "Check its masses and its supports.")


def _advance(ops: Any, step: float, cuts: int) -> bool:
    for algorithm in _ALGORITHMS:
        if algorithm is not _ALGORITHMS[0]:
            ops.algorithm(*algorithm)
        done = ops.analyze(1, step) == 0
        if algorithm is not _ALGORITHMS[0]:
            ops.algorithm(*_ALGORITHMS[0])
        if done:
            return True
    return cuts > 0 and all(_advance(ops, step / 2, cuts - 1) for _ in range(2))
