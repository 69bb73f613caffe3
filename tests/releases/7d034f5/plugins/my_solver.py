from collections.abc import Iterable
from typing import ClassVar

import numpy as np

from seisrel.api import Job, Problem, Response, Setup, ShearBuilding, Solver, Status, spectral_displacement


class MySolver(Solver):
    """Equal displacements: the first mode of a shear building, as if it stayed elastic. Put your method and its
    source here."""

    name: ClassVar[str] = "my_solver"
    provides: ClassVar[frozenset[str]] = frozenset({"periods", "peak_drift", "peak_displacement"})

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        if not isinstance(setup.model, ShearBuilding):
            yield Problem("my_solver analyses shear buildings only.", "Choose another structure, or another solver.")

    def solve(self, job: Job) -> Response:
        """Outputs are in SI; peaks have a row for each storey, and a column for each sign."""
        masses, stiffness = job.model.floor_masses, job.model.all_springs().stiffness
        to_storeys = np.eye(len(masses)) - np.eye(len(masses), k=-1)
        squares, vectors = np.linalg.eigh(to_storeys.T * stiffness @ to_storeys / np.sqrt(np.outer(masses, masses)))
        periods, shape = 2 * np.pi / np.sqrt(squares), vectors[:, 0] / np.sqrt(masses)
        floors = shape * (masses @ shape) * spectral_displacement(job.motion, periods[0], job.model.damping.ratio)
        drifts = to_storeys @ floors / job.model.storey_heights
        outputs = {
            "periods": periods,
            "peak_displacement": np.outer(floors, [1, 1]),
            "peak_drift": np.outer(drifts, [1, 1]),
        }
        return Response(Status.COLLAPSED if drifts.max() > job.model.collapse_drift else Status.COMPLETED, outputs)
