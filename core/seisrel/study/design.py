"""A sampler's points with their weights, checked before any of them is run."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from seisrel.interfaces.analysis import Setup
from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError, Problem, SeisrelError
from seisrel.interfaces.sampler import AdaptiveSampler, Sampler
from seisrel.interfaces.streams import RandomStreams

_MOST_NUMBERS, _MOST_NUMBERS_TRIED = 200_000_000, 1_000_000
_WEIGHTS_REMEDY = "Give one for each point: the standard normal density over the sampler's own."


@dataclass(frozen=True, eq=False)
class Design:
    """`points` has a row for each sample, and a column for each of the `dimensions`."""

    dimensions: Sequence[str]
    points: Floats
    weights: Floats

    @classmethod
    def of(cls, sampler: Sampler, dimensions: Sequence[str], streams: RandomStreams, count: int) -> "Design":
        """The sampler's first `count` points."""
        points = take_points(sampler.points(dimensions, streams), count, len(dimensions))
        return cls(dimensions, points, _checked_weights(sampler.weights(points.copy()), count, sampler.name))

    @classmethod
    def adapted(
        cls,
        sampler: AdaptiveSampler,
        dimensions: Sequence[str],
        streams: RandomStreams,
        count: int,
        margins_at: Callable[[Floats], Floats],
    ) -> "Design":
        """The same, of a sampler that first asks for the margins at points of its choice."""
        rows, weights = sampler.adapt(dimensions, streams, margins_at)
        points = take_points(rows, count, len(dimensions))
        return cls(dimensions, points, _checked_weights(weights, count, sampler.name))


def take_points(rows: Iterable[Floats], count: int, width: int) -> Floats:
    points = np.array(rows[:count] if isinstance(rows, np.ndarray) else list(itertools.islice(rows, count)), float)
    if points.shape != (count, width) or not np.isfinite(points).all():
        raise SeisrelError(f"it did not give as many finite points of {width} coordinates as it was asked for")
    return points


def _checked_weights(given: Any, count: int, sampler: str) -> Floats:
    weights = np.array(given, dtype=float)
    if weights.shape != (count,):
        fault = f"weights of the shape {weights.shape} for {count} points: their length is wrong"
    elif not np.isfinite(weights).all():
        fault = f"a weight that is not finite, {weights[~np.isfinite(weights)][0]}"
    elif (weights < 0).any():
        fault = f"a negative weight, {weights.min():.3g}"
    elif weights.max() < 1e-150:
        fault = "weights that are all zero, or nearly so"
    elif weights.max() > 1e150:
        fault = f"a weight of {weights.max():.3g}, which is too large to be true"
    else:
        return weights
    raise InputError(f"The sampler {sampler} gave {fault}.", _WEIGHTS_REMEDY)


def weight_problems(
    sampler: Sampler, setup: Setup, dimensions: Sequence[str], streams: RandomStreams
) -> Iterator[Problem]:
    """Of a sampler that gives weights: analyses that would ignore them, and weights that cannot be right."""
    for name, analysis in setup.analyses.items():
        if analysis.reads_samples and not analysis.uses_weights:
            yield Problem(
                f"The sampler {sampler.name} gives its points weights, and {analysis.name} does not use weights.",
                "Choose a sampler without weights. If the analysis is yours and uses them, set its uses_weights.",
                ("analyses", name),
            )
    numbers = sampler.samples * len(dimensions)
    if numbers > _MOST_NUMBERS:
        cause = f"Weighted points are held together, and these would be more than {_MOST_NUMBERS:,} numbers."
        yield Problem(cause, "Ask for fewer samples.", ("sampler",))
    elif numbers <= _MOST_NUMBERS_TRIED and not isinstance(sampler, AdaptiveSampler):
        try:
            Design.of(sampler, dimensions, streams, sampler.samples)
        except InputError as error:
            yield Problem(error.cause, error.remedy, ("sampler",))
        except Exception:
            # It may need a dimension of another case. If not, planning the runs reports the fault.
            return
