"""All the failure regions of a limit state: one search, then probes around the origin for what it missed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import Floats
from seisrel_plugins.analyses.rare._limit_state import LimitState
from seisrel_plugins.analyses.rare._search import DesignPoint, Function, Settings, crossing, search

_MOST_RESTARTS, _HALVINGS = 8, 4
# The first search, and those from the failures on two spheres.
MOST_SEARCHES = 1 + 2 * _MOST_RESTARTS
_RADII = (1.0, 2.0, 3.0, 4.0, 5.0, 6.5, 8.0)
# A region this much farther than the nearest holds a few per cent as much.
_BEYOND = 1.0


@dataclass(frozen=True, kw_only=True, eq=False)
class Regions:
    """`points` are design points, nearest first. `strays` are failures that none of them accounts for.

    If the origin has failed (`inverted`), these are of the safe region. `several` is whether a mode has several.
    """

    status: str
    points: Sequence[DesignPoint] = ()
    strays: Sequence[Floats] = ()
    first: DesignPoint | None = None
    inverted: bool = False
    several: bool = False
    warnings: Sequence[str] = ()


def directions(size: int, count: int, rng: np.random.Generator) -> Floats:
    """Unit vectors in opposite pairs: the axes if there is room, and then at random."""
    axes = np.eye(size) if 2 * size <= count else np.zeros((0, size))
    others = rng.standard_normal((max(count // 2 - len(axes), 0) * (size > 1), size))
    half = np.vstack([axes, others / np.linalg.norm(others, axis=1, keepdims=True)])
    return np.vstack([half, -half])


def direction_count(size: int, count: int) -> int:
    """How many `directions` there are. One variable has only two."""
    return 2 * (count // 2) if size > 1 else min(2 * (count // 2), 2)


def usual_probes(size: int, is_simulated: bool) -> int:
    return min(4 * size + 8, 100) if is_simulated else min(16 * size, 400)


def region_run_range(size: int, settings: Settings, probes: int) -> tuple[int, int]:
    """The fewest and the most runs of `find_regions`, for one mode."""
    on_a_sphere = direction_count(size, probes)
    fewest = 2 + settings.gradient_runs(size) + on_a_sphere
    if not probes:
        return fewest, 1 + settings.most_runs(size)
    # After the spheres of all the radii come a wider one, and a second look at two where the margin had no value.
    spheres = len(_RADII) + 3
    return fewest, 1 + MOST_SEARCHES * (_HALVINGS + settings.most_runs(size)) + spheres * (on_a_sphere + 1)


def lacks_value_at(function: Function, lost: Floats, distance: float) -> bool:
    """Whether the margin, which has no value at the points `lost`, also has none this far toward any of them."""
    if not len(lost):
        return False
    return bool(np.isnan(function(lost * distance / np.linalg.norm(lost, axis=1, keepdims=True))).any())


def find_regions(limit_state: LimitState, settings: Settings, probes: int, rng: np.random.Generator) -> Regions:
    found = [_of_mode(mode, limit_state.size, settings, probes, rng) for mode in limit_state.modes().values()]
    if len(found) == 1:
        return found[0]
    if any(one.status == "always_fails" for one in found):
        return Regions(status="always_fails", inverted=True)
    # A mode that cannot fail adds nothing to a system.
    failing = [one for one in found if one.status != "no_failure_region"] or found
    status = next((one.status for one in failing if one.status != "ok"), "ok")
    return Regions(
        status="not_converged" if any(one.inverted for one in failing) else status,
        points=sorted(
            (point for one in failing if not one.inverted for point in one.points), key=lambda point: point.beta
        ),
        strays=[stray for one in failing if not one.inverted for stray in one.strays],
        first=failing[0].first,
        several=any(one.several for one in failing),
        warnings=[warning for one in found for warning in one.warnings],
    )


def _of_mode(mode: Function, size: int, settings: Settings, probes: int, rng: np.random.Generator) -> Regions:
    origin = np.zeros(size)
    at_origin = float(mode(origin[None])[0])
    if math.isnan(at_origin):
        return Regions(status="undefined")
    inverted = at_origin < 0

    def function(points: Floats) -> Floats:
        return -mode(points) if inverted else mode(points)

    first = search(function, origin, settings)
    points, units_ = [first] if first.status == "ok" else [], directions(size, probes, rng)
    for radius in ([first.beta + _BEYOND] if points else _RADII) if probes else ():
        sphere = radius * np.vstack([units_, *(-point.alpha for point in points)])
        margins = function(sphere)
        if points or (margins <= 0).any() or np.isnan(margins).any():
            break
    else:
        status = first.status
        if not points and (probes or status == "no_failure_region"):
            status = "always_fails" if inverted else "no_failure_region"
        return Regions(status=status, points=points, first=first, inverted=inverted)

    strays = _restart(function, [sphere[at] for at in np.argsort(margins) if margins[at] <= 0], points, settings)
    if points and first.status != "ok":
        sphere = np.vstack([sphere, wider := (min(point.beta for point in points) + _BEYOND) * units_])
        margins = np.append(margins, function(wider))
        strays += _restart(function, list(wider[margins[-len(wider) :] <= 0]), points, settings)
    points.sort(key=lambda point: point.beta)
    first = replace(first, status="not_converged") if first.status == "no_failure_region" and strays else first
    status, warnings = "ok" if points else "undefined" if np.isnan(margins).any() else first.status, []
    if points and np.isnan(margins).any():
        nearer = lacks_value_at(function, sphere[np.isnan(margins)], points[0].beta)
        status = "undefined" if nearer else status
        warnings += ["The margin has no value in places a little beyond the design point's distance."] * (not nearer)
    return Regions(
        status=status,
        points=points,
        strays=strays,
        first=first,
        inverted=inverted,
        several=len(points) > 1,
        warnings=warnings,
    )


def _restart(function: Function, failures: list[Floats], points: list[DesignPoint], settings: Settings) -> list[Floats]:
    """Search again from failures well outside the known regions. Adds to `points`, and returns those that led
    nowhere."""
    strays, tried = [], list[Floats]()
    for failure in failures:
        reach = float(np.linalg.norm(failure))
        known = any(point.alpha @ failure >= point.beta - 0.25 for point in points)
        if known or any(failure @ other > 0.9 * reach**2 for other in tried):
            continue
        tried.append(failure)
        if len(tried) > _MOST_RESTARTS:
            strays.append(failure)
            continue
        again = search(function, crossing(function, 0 * failure, failure, _HALVINGS), settings)
        if again.status != "ok" or again.beta < -settings.tolerance:
            strays.append(failure)
        elif all(again.alpha @ point.alpha < 0.98 for point in points):
            points.append(again)
        elif again.beta < (twin := max(points, key=lambda point: float(again.alpha @ point.alpha))).beta - 0.05:
            points[points.index(twin)] = again
    return strays
