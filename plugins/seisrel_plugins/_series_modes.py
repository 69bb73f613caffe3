"""Finds the modes of a series system one by one, since a few probes for each are too few to cluster."""

from collections.abc import Callable

import numpy as np

from seisrel.api import Floats, Truths

Margins = Callable[[Floats], Floats]
# A mode this many standard deviations beyond β holds under a hundredth of the probability.
_BEYOND = 2.0
_MOST_AXES, _MOST_TRIES, _MOST_MISSES = 200, 60, 3
_MOST_ABOUT_AN_EDGE, _STEP = 200, 0.1
_HALVINGS = 4


def most_modes(size: int, attempts: int) -> int:
    """That `modes_on_axes` and so many calls of `modes_behind` can find."""
    return 2 * min(size, _MOST_AXES) + attempts * _MOST_TRIES


def most_runs_for_modes(size: int, attempts: int) -> int:
    """That those can ask for."""
    on_a_ray = 1 + _HALVINGS
    for_a_slope = size + 1 + on_a_ray + min(8 * size, _MOST_ABOUT_AN_EDGE)
    return most_modes(size, attempts) * on_a_ray + attempts * _MOST_TRIES * for_a_slope


def lie_beyond(points: Floats, centres: Floats) -> Truths:
    """Whether each point lies past the plane one standard deviation before some centre."""
    distances = np.linalg.norm(centres, axis=1)
    far = distances > 1
    return (points @ centres[far].T > distances[far] * (distances[far] - 1)).any(axis=1)


def modes_on_axes(margins_at: Margins, known: Floats, beta: float) -> Floats:
    """The centres of modes that one variable reaches alone, and that the `known` centres do not serve."""
    size, centres = known.shape[1], known
    if size <= _MOST_AXES:
        for point in _first_failures(margins_at, np.vstack([np.eye(size), -np.eye(size)]), beta + _BEYOND):
            if not _is_served(point, centres, beta):
                centres = np.vstack([centres, point])
    return centres[len(known) :]


def modes_behind(margins_at: Margins, failures: Floats, known: Floats, beta: float, rng: np.random.Generator) -> Floats:
    """The centres of further modes, which it finds down the margin's slope at each of the `failures` in turn."""
    centres = known
    failures, misses = failures[np.argsort(np.linalg.norm(failures, axis=1))], 0
    for _ in range(_MOST_TRIES):
        failures = failures[~lie_beyond(failures, centres[len(known) :])]
        if not len(failures) or misses == _MOST_MISSES:
            break
        found = _first_failures(margins_at, _downhill(margins_at, failures[0], rng), beta + _BEYOND)
        failures = failures[1:][~lie_beyond(failures[1:], found)]
        if len(found) and not _is_served(found[0], centres, beta):
            centres, misses = np.vstack([centres, found]), 0
        else:
            misses += 1
    return centres[len(known) :]


def _downhill(margins_at: Margins, failure: Floats, rng: np.random.Generator) -> Floats:
    """One row, the unit vector along which the margin falls fastest; no row if that cannot be told."""
    margins = margins_at(np.vstack([failure, failure + _STEP * np.eye(len(failure))]))
    if not np.isfinite(margins).all() or np.ptp(margins) == 0:
        return _across_the_edge(margins_at, failure, rng)
    fall = margins[0] - margins[1:]
    return fall[None] / np.linalg.norm(fall)


def _across_the_edge(margins_at: Margins, failure: Floats, rng: np.random.Generator) -> Floats:
    """A collapse has no slope. About the edge of its region, the runs that fail lie on one side of a plane."""
    size, distance = len(failure), float(np.linalg.norm(failure))
    edge = _first_failures(margins_at, failure[None] / distance, distance)
    if not len(edge):
        return edge
    offsets = 0.5 * rng.standard_normal((min(8 * size, _MOST_ABOUT_AN_EDGE), size))
    failed = margins_at(edge + offsets) <= 0
    if failed.all() or not failed.any():
        return edge[:0]
    slope = np.linalg.lstsq(offsets - offsets.mean(axis=0), failed - failed.mean())[0]
    return slope[None] / np.linalg.norm(slope)


def _first_failures(margins_at: Margins, directions: Floats, reach: float) -> Floats:
    """Where failure begins, by bisection, on each of the rays from the origin that fail at the distance `reach`."""
    if len(directions):
        directions = directions[margins_at(reach * directions) <= 0]
    if not len(directions):
        return directions
    safe, failing = np.zeros(len(directions)), np.full(len(directions), reach)
    for _ in range(_HALVINGS):
        middle = (safe + failing) / 2
        failed = margins_at(middle[:, None] * directions) <= 0
        safe, failing = np.where(failed, safe, middle), np.where(failed, middle, failing)
    return failing[:, None] * directions


def _is_served(point: Floats, centres: Floats, beta: float) -> bool:
    """Whether a unit normal on some centre gives the point a weight near those of the failures that it is meant for.

    The logarithm of the weight at u is |c|²/2 − c·u for a centre c, and so −d²/2 at a design point at the distance d.
    """
    lengths = np.linalg.norm(centres, axis=1)
    distances = np.minimum(np.maximum(lengths, beta), np.linalg.norm(point))
    return bool((lengths**2 / 2 - centres @ point < 2 - distances**2 / 2).any())
