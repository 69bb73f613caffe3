"""Stratified designs, whose error shows only between independent repetitions."""

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import Floats, Integers, Problem, RandomStreams, Sampler, Setup
from seisrel_plugins._held_numbers import dimension_count, too_many_points


class Replicated(Sampler):
    replicates: int = Field(
        1,
        ge=1,
        description="Independent designs that share the samples. With one, intervals take no credit for the design",
    )

    @model_validator(mode="after")
    def _enough(self) -> Self:
        if self.replicates > self.samples and "replicates" in self.model_fields_set:
            raise ValueError("There are more replicates than samples. Ask for fewer.")
        return self

    def check_setup(self, setup: Setup) -> Iterable[Problem]:
        if setup.variables:
            for problem in too_many_points(self.samples, dimension_count(setup), "samples"):
                yield replace(problem, remedy=f"{problem.remedy} Or use monte_carlo.")

    @abstractmethod
    def design(self, count: int, generators: Sequence[np.random.Generator]) -> Floats:
        """`count` points in the unit cube, with a generator for each dimension."""

    def points(self, dimensions: Sequence[str], streams: RandomStreams) -> Iterable[Floats]:
        from scipy.special import ndtri

        generators, points = [streams.generator(name) for name in dimensions], np.empty((self.samples, len(dimensions)))
        for replicate in range(min(self.replicates, self.samples)):
            rows = points[replicate :: self.replicates]
            rows[:] = ndtri(self.design(len(rows), generators))
        return points

    def groups(self, samples: Integers) -> Integers:
        return samples % self.replicates if self.replicates > 1 else samples
