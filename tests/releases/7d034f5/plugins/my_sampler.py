from collections.abc import Iterable, Sequence
from typing import ClassVar

import numpy as np

from seisrel.api import Floats, Integers, RandomStreams, Sampler


class MySampler(Sampler):
    """Antithetic pairs: each point is followed by its mirror image. Put your method and its source here."""

    name: ClassVar[str] = "my_sampler"

    def points(self, dimensions: Sequence[str], streams: RandomStreams) -> Iterable[Floats]:
        """A row for each sample, in independent standard normal space."""
        halves = np.column_stack([streams.generator(name).standard_normal(self.samples) for name in dimensions])
        index = np.arange(self.samples)
        return halves[index // 2] * (1 - 2 * (index[:, None] % 2))

    def groups(self, samples: Integers) -> Integers:
        """Samples that depend on each other share a label, and the intervals allow for it."""
        return samples // 2
