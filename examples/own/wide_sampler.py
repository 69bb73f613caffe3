"""An importance sampler of one's own, as `samplers.yaml` uses it."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import Floats, RandomStreams, Sampler


class Wide(Sampler):
    """Normal points with a standard deviation above 1, so that more of them fail, in whatever direction that is."""

    name: ClassVar[str] = "wide"

    deviation: float = Field(1.5, ge=1, le=4, description="The standard deviation of every coordinate")

    def points(self, dimensions: Sequence[str], streams: RandomStreams) -> Floats:
        normals = np.column_stack([streams.generator(name).standard_normal(self.samples) for name in dimensions])
        return self.deviation * normals

    def weights(self, points: Floats) -> Floats:
        """The standard normal density over this sampler's."""
        ratios = self.deviation * np.exp(-(points**2) / 2 * (1 - 1 / self.deviation**2))
        return ratios.prod(axis=1)
