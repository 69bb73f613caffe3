"""What one analysis found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from seisrel.interfaces.arrays import Floats


class Status(StrEnum):
    COMPLETED = "completed"
    COLLAPSED = "collapsed"
    NOT_CONVERGED = "not_converged"
    ERROR = "error"

    @property
    def answered(self) -> bool:
        """Whether the run says what happened to the structure."""
        return self in (Status.COMPLETED, Status.COLLAPSED)


@dataclass(frozen=True, eq=False)
class Response:
    """What one analysis found: named arrays in SI, read as `response["peak_drift"]`.

    `message` gives the reason for any status but `completed`. With `completed` it is a warning, which the report shows.
    The usual names are in the solvers' manual.
    """

    status: Status
    outputs: Mapping[str, ArrayLike] = field(default_factory=dict)
    message: str = ""

    def __getitem__(self, name: str) -> Floats:
        return np.asarray(self.outputs[name], dtype=float)

    def __contains__(self, name: str) -> bool:
        return name in self.outputs
