"""The search for a design point: sequential quadratic programming with a line search (Liu and Der Kiureghian 1991).

Its first step is Hasofer, Lind, Rackwitz and Fiessler's; later ones learn the curvature by damped BFGS updates.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seisrel.api import Floats

Function = Callable[[Floats], Floats]
_LONGEST_STEP, _FARTHEST = 4.0, 37.0
_MOST_TRIALS = 10


@dataclass(frozen=True)
class Settings:
    """Both in standard deviations. A simulated response is rough, and takes wide central differences."""

    step: float
    tolerance: float
    max_iterations: int = 60

    @classmethod
    def usual(cls, is_simulated: bool) -> "Settings":
        return cls(0.1, 0.03) if is_simulated else cls(1e-6, 1e-4)

    @property
    def central(self) -> bool:
        return self.step > 1e-3

    def gradient_runs(self, size: int) -> int:
        return 2 * size if self.central else size

    def most_runs(self, size: int) -> int:
        """Of one search: its start, and then a gradient and a line search in each iteration."""
        return 1 + self.max_iterations * (self.gradient_runs(size) + _MOST_TRIALS + 1)


@dataclass(frozen=True, eq=False)
class DesignPoint:
    """`alpha` is the unit normal into the failure region, and `path` holds the search's distance and margin by step."""

    status: str
    point: Floats
    gradient: Floats
    path: Sequence[tuple[float, float]]

    @property
    def alpha(self) -> Floats:
        return -self.gradient / np.linalg.norm(self.gradient)

    @property
    def beta(self) -> float:
        return float(self.alpha @ self.point + self.path[-1][1] / np.linalg.norm(self.gradient))


def gradient_at(function: Function, point: Floats, margin: float, settings: Settings) -> Floats:
    """One-sided next to a collapse; NaN where there is no answer."""
    shifts = settings.step * np.eye(len(point))
    if not settings.central:
        return (function(point + shifts) - margin) / settings.step
    ahead, behind = np.split(function(np.vstack([point + shifts, point - shifts])), 2)
    with np.errstate(invalid="ignore"):
        return (
            np.where(np.isinf(ahead), margin - behind, np.where(np.isinf(behind), ahead - margin, (ahead - behind) / 2))
            / settings.step
        )


def search(function: Function, start: Floats, settings: Settings) -> DesignPoint:
    point, hessian, weight = start.astype(float), np.eye(len(start)), 0.0
    margin = float(function(point[None])[0])
    path, gradient, last = [(float(np.linalg.norm(point)), margin)], np.full(len(start), np.nan), None
    status = "not_converged"
    for _ in range(settings.max_iterations):
        gradient = gradient_at(function, point, margin, settings) if math.isfinite(margin) else gradient
        slope = float(np.linalg.norm(gradient))
        if not 0 < slope < math.inf or not math.isfinite(margin):
            return DesignPoint(
                "undefined" if math.isnan(slope) and not math.isinf(margin) else "no_gradient", point, gradient, path
            )
        aside = np.linalg.norm(point - gradient * (gradient @ point) / slope**2)
        # β errs by the square of the sideways miss, so that may be the larger.
        if abs(margin) / slope <= settings.tolerance and aside <= min(
            math.sqrt(settings.tolerance), 10 * settings.tolerance
        ):
            return DesignPoint("ok", point, gradient, path)
        if last is not None:
            moved, multiplier, earlier = last
            hessian = _updated(hessian, moved, moved + multiplier * (gradient - earlier))
        by_point, by_gradient = np.linalg.solve(hessian, np.column_stack([point, gradient])).T
        multiplier = (margin - gradient @ by_point) / (gradient @ by_gradient)
        step = -by_point - multiplier * by_gradient
        weight = max(2 * abs(multiplier), weight / 4)
        taken = _line_search(function, point, margin, step, gradient, weight)
        if taken is None and (hessian == np.eye(len(point))).all():
            break
        if taken is None:
            hessian, last = np.eye(len(point)), None
            continue
        last, (point, margin) = (taken[0] - point, multiplier, gradient), taken
        path.append((float(np.linalg.norm(point)), margin))
        if path[-1][0] > _FARTHEST:
            status = "no_failure_region"
            break
    return DesignPoint(status, point, gradient, path)


def _line_search(
    function: Function, point: Floats, margin: float, step: Floats, gradient: Floats, weight: float
) -> tuple[Floats, float] | None:
    """Halve the step until ½|u|² + weight |g| falls."""
    merit, length = point @ point / 2 + weight * abs(margin), min(1.0, _LONGEST_STEP / float(np.linalg.norm(step)))
    descent = point @ step - weight * abs(margin)
    for attempt in range(_MOST_TRIALS):
        trial = point + length * step
        found = float(function(trial[None])[0])
        if attempt == 0 and math.isfinite(found) and not trial @ trial / 2 + weight * abs(found) < merit:
            # A good step along a curved surface leaves it, so it may come back first (Maratos's effect).
            trial = trial - gradient * np.clip(found / np.linalg.norm(gradient), -1, 1) / np.linalg.norm(gradient)
            found = float(function(trial[None])[0])
        if trial @ trial / 2 + weight * abs(found) <= merit + 1e-4 * length * min(float(descent), 0.0):
            return trial, found
        length /= 2
    return None


def _updated(hessian: Floats, moved: Floats, change: Floats) -> Floats:
    pushed = hessian @ moved
    if moved @ change < 0.2 * moved @ pushed:
        share = 0.8 * (moved @ pushed) / (moved @ pushed - moved @ change)
        change = share * change + (1 - share) * pushed
    updated = hessian + np.outer(change, change) / (moved @ change) - np.outer(pushed, pushed) / (moved @ pushed)
    return updated if np.isfinite(updated).all() and np.abs(updated).max() < 1e6 else np.eye(len(moved))


def crossing(function: Function, inside: Floats, outside: Floats, halvings: int) -> Floats:
    """A point that has not failed, near where the line from `inside` to the failed point `outside` first fails."""
    for _ in range(halvings):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if function(middle[None])[0] > 0 else (inside, middle)
    return inside
