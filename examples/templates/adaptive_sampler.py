from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import AdaptiveSampler, Floats, RandomStreams


class MyPlugin(AdaptiveSampler):
    """Importance sampling from a normal whose mean moves toward failure. Put your method and its source here.

    One normal follows one failure region, and misses any other.
    """

    name: ClassVar[str] = "my_plugin"

    pilot: int = Field(100, ge=20, description="Runs in each round of adaptation")
    rounds: int = Field(5, ge=1, description="The most rounds that it makes")

    def adapt(
        self, dimensions: Sequence[str], streams: RandomStreams, margins_at: Callable[[Floats], Floats]
    ) -> tuple[Floats, Floats]:
        """The points, a row for each sample in independent standard normal space, and their weights."""
        rng, mean = streams.generator("sampler/pilot"), np.zeros(len(dimensions))
        for _ in range(self.rounds):
            points = mean + rng.standard_normal((self.pilot, len(dimensions)))
            # These run in parallel, through the store. A collapse is minus infinity; NaN, for no answer, sorts last.
            margins = margins_at(points)
            worst = np.argsort(margins)[: self.pilot // 5]
            have_failed = margins[worst[-1]] <= 0
            if have_failed:
                worst = np.flatnonzero(margins <= 0)
            mean = np.average(points[worst], axis=0, weights=density_ratio(points[worst], mean))
            if have_failed:
                break

        # The density is now fixed, which keeps the estimates unbiased.
        points = mean + np.column_stack([streams.generator(name).standard_normal(self.samples) for name in dimensions])
        return points, density_ratio(points, mean)


def density_ratio(points: Floats, mean: Floats) -> Floats:
    """The standard normal density over that of a unit normal about this mean."""
    return np.exp(mean @ mean / 2 - points @ mean)
