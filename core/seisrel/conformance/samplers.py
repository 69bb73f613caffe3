"""What a sampler must do. A sound one fails each statistical check about once in a hundred thousand."""

from collections.abc import Callable, Iterator

import numpy as np

from seisrel.conformance.dimension_names import USUAL, Names, sets_of_names, sets_of_other_sizes
from seisrel.conformance.general import Checks
from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import SeisrelError
from seisrel.interfaces.sampler import AdaptiveSampler, Sampler
from seisrel.interfaces.streams import RandomStreams
from seisrel.methods.estimates.weights import find_bias
from seisrel.study.design import Design

_REMEDY = "Points that are not standard normal need weights: the standard normal density over the sampler's own"


def _plane(points: Floats) -> Floats:
    """The margin that an adaptive sampler is given."""
    return 2.5 - points.sum(axis=1) / np.sqrt(points.shape[1])


def _design(
    sampler: Sampler, names: Names, seed: int = 0, samples: int = 256, margins_at: Callable[[Floats], Floats] = _plane
) -> Design:
    sized, streams = sampler.model_copy(update={"samples": samples}), RandomStreams(seed)
    if isinstance(sized, AdaptiveSampler):
        return Design.adapted(sized, names, streams, samples, lambda points: margins_at(np.asarray(points, float)))
    return Design.of(sized, names, streams, samples)


def _takes(sampler: Sampler, names: Names) -> bool:
    try:
        _design(sampler, names)
    except Exception:
        return False
    return True


def _usable_sets(sampler: Sampler) -> Iterator[Names]:
    """A sampler may refuse a study that lacks its dimensions, but it must take some study."""
    for candidates in (sets_of_names(sampler), sets_of_other_sizes()):
        found = False
        for names in candidates:
            if _takes(sampler, names):
                found = True
                yield names
        if found:
            return
    yield USUAL


def gives_the_points_asked_for(sampler: Sampler) -> str | None:
    """With weights that are finite and not negative, one for each."""
    names = next(_usable_sets(sampler))
    for count in (256, 37):
        try:
            _design(sampler, names, samples=count)
        except SeisrelError as error:
            return f"for {count} samples, {error}"
    return None


def follows_the_seed(sampler: Sampler) -> str | None:
    names = next(_usable_sets(sampler))
    first, second, other = (_design(sampler, names, seed) for seed in (0, 0, 1))
    if not np.array_equal(first.points, second.points) or not np.array_equal(first.weights, second.weights):
        return "one seed gives two samples. Take all randomness from streams.generator(name)"
    return "another seed gives the same points" if np.array_equal(first.points, other.points) else None


def marginals_are_standard_normal(sampler: Sampler) -> str | None:
    """Once the points are weighted."""
    from scipy.stats import kstest

    for names in _usable_sets(sampler):
        design = _design(sampler, names, samples=8192)
        if sampler.is_weighted:
            if fault := find_bias(design.points, design.weights, np.arange(8192), names, ranges=6):
                return f"{fault}. {_REMEDY}"
            continue
        for name, column in zip(names, design.points.T, strict=True):
            # Wide enough for points that come in dependent pairs.
            if (distance := kstest(column, "norm").statistic) > 0.035:
                return f"the distribution of {name} is {distance:.3f} from Φ. {_REMEDY}"
    return None


def integrates_known_functions(sampler: Sampler) -> str | None:
    """Of the coordinates' standardised sum, which shows whether they are independent."""
    from scipy.special import ndtr

    names = next(_usable_sets(sampler))
    designs = [_design(sampler, names, seed) for seed in range(60)]
    sums = np.array([design.points.sum(axis=1) / np.sqrt(len(names)) for design in designs])
    if sampler.is_weighted:
        weights, seeds = np.concatenate([design.weights for design in designs]), np.arange(60).repeat(256)
        return find_bias(sums.reshape(-1, 1), weights, seeds, ["the coordinates' standardised sum"], ranges=6)
    for name, values, exact in (
        ("E[exp(s/2)]", np.exp(sums / 2), np.exp(0.125)),
        ("P(s > 1.5)", sums > 1.5, ndtr(-1.5)),
    ):
        estimates = values.mean(axis=1)
        if abs(estimates.mean() - exact) > 4.8 * estimates.std(ddof=1) / np.sqrt(len(estimates)) + 0.003 * exact:
            return (
                f"with s the coordinates' standardised sum, {name} comes out {estimates.mean():.4f} and not {exact:.4f}"
            )
    return None


def can_be_extended_if_it_says_so(sampler: Sampler) -> str | None:
    if not sampler.extensible:
        return None
    names = next(_usable_sets(sampler))
    fewer, more = _design(sampler, names, samples=128), _design(sampler, names)
    kept = np.array_equal(fewer.points, more.points[:128]) and np.allclose(fewer.weights, more.weights[:128], atol=0)
    return None if kept else "it is extensible, but more samples change the first ones"


def takes_collapses_and_missing_margins(sampler: Sampler) -> str | None:
    """If it adapts: a collapse has a margin of minus infinity, and a run with no answer has NaN."""

    def margins_at(points: Floats) -> Floats:
        margins = np.where(_plane(points) < 0.5, -np.inf, _plane(points))
        margins[::7] = np.nan
        return margins

    if isinstance(sampler, AdaptiveSampler):
        _design(sampler, next(_usable_sets(sampler)), margins_at=margins_at)
    return None


CHECKS: dict[str, Checks] = {
    "sampler": (
        gives_the_points_asked_for,
        follows_the_seed,
        marginals_are_standard_normal,
        integrates_known_functions,
        can_be_extended_if_it_says_so,
        takes_collapses_and_missing_margins,
    )
}
