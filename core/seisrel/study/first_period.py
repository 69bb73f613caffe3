"""`T1` in place of a time: the first period of the case's structure, with every random value at its mean."""

import re
from typing import Any

from seisrel.interfaces.errors import InputError
from seisrel.interfaces.solver import Solver
from seisrel.interfaces.structure import StructuralModel
from seisrel.methods.registry import Registry

_MULTIPLE = re.compile(r"\s*(?:(\d+\.?\d*|\.\d+)\s*[*×x]?\s*)?[Tt][1₁]\s*")


def multiple_of_first_period(written: Any) -> float | None:
    """The factor of `T1`, `1.5 T1` or `1.5*T1`. None for anything else."""
    match = _MULTIPLE.fullmatch(written) if isinstance(written, str) else None
    return None if match is None else float(match[1] or 1.0)


def first_period(model: StructuralModel, solver: Solver, registry: Registry) -> float:
    """By the study's solver or, if that gives no periods without a motion, by the default one."""
    if curves := model.given_curves():
        periods = curves.periods
    elif solver.brings_model:
        cause = f"T1 is not known beforehand, since the solver {solver.name} has a model of its own."
        raise InputError(cause, "Write the period in seconds.")
    else:
        default = registry.default("solver")
        found = solver.natural_periods(model)
        if found is None and default is not None:
            found = default().natural_periods(model)  # type: ignore[attr-defined]
        if found is None:
            cause = "T1 cannot be found: the structure is unstable, or no solver gives its periods."
            raise InputError(cause, "Check the structure, or write the period in seconds.")
        periods = found
    # Runs are stored under their measure, which should not change with the last digits of an eigenvalue.
    return float(f"{periods[0]:.6g}")
