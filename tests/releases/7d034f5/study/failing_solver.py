"""A user's own solver, whose errors are stored as responses."""

from typing import ClassVar

import seisrel
from seisrel.api import GRAVITY, Job, Response

Native = seisrel.installed_plugins().get("solver", "native")


class Failing(Native):
    """The native solver, except that it fails for the weakest buildings under the strongest motions."""

    name: ClassVar[str] = "failing"

    def solve(self, job: Job) -> Response:
        is_weak = job.model.all_springs().positive_strength.min() < 205e3
        if is_weak and abs(job.motion.acceleration).max() > GRAVITY:
            raise RuntimeError("This run fails on purpose.")
        return super().solve(job)
