from collections.abc import Callable, Iterable, Sequence
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import AdaptiveSampler, Floats, Problem, RandomStreams, Ratio, Setup
from seisrel_plugins._failure_regions import adaptation_range, adapted_density
from seisrel_plugins._held_numbers import dimension_count, too_many_points


class CrossEntropy(AdaptiveSampler):
    """Importance sampling by the cross-entropy method (Rubinstein 1997), on mixed normals (Kurtz and Song 2013).

    Each round of `pilot` runs is centred on the weighted `elite` of the last, those with the least margins, until they
    fail. Wide probes then look for failure regions that the margin did not lead to. The samples come from unit normals
    on all the regions, and a share from the standard normal, which bounds the weights and serves the other levels and
    criteria. Pilot runs count in no estimate. The motions are not shifted, so it gains little where they cause most of
    the scatter.
    """

    name: ClassVar[str] = "cross_entropy"
    version: ClassVar[int] = 1
    extensible: ClassVar[bool] = True

    pilot: int = Field(300, ge=30, le=100_000, description="Runs in each round of adaptation")
    elite: Ratio = Field(0.1, ge=0.01, le=0.5, description="The share of a round on which the next is centred")
    rounds: int = Field(10, ge=1, le=100, description="The most that it makes before it takes what it has")
    unshifted: Ratio = Field(0.2, ge=0.01, lt=1, description="The share of samples from the standard normal")
    look_around: bool = Field(True, description="Whether to probe for other failure regions")

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        return [*super().check_setup(setup), *too_many_points(self.pilot, dimension_count(setup), "pilot")]

    def pilot_range(self, setup: Setup) -> tuple[int, int]:
        size = dimension_count(setup)
        return adaptation_range(size, pilot=self.pilot, rounds=self.rounds, look_around=self.look_around)

    def adapt(
        self, dimensions: Sequence[str], streams: RandomStreams, margins_at: Callable[[Floats], Floats]
    ) -> tuple[Floats, Floats]:
        density = adapted_density(
            margins_at,
            len(dimensions),
            streams.generator("sampler/pilot"),
            pilot=self.pilot,
            elite_share=self.elite,
            rounds=self.rounds,
            origin_share=self.unshifted,
            look_around=self.look_around,
        )
        normals = np.column_stack([streams.generator(name).standard_normal(self.samples) for name in dimensions])
        components = streams.generator("sampler/component").choice(len(density.shares), self.samples, p=density.shares)
        points = density.means[components] + normals
        return points, density.weights(points)
