"""Finds where a recorded push stops being one: where it diverges, or where another starts."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seisrel.api import Floats

# With this many points before it, a step can be judged against the usual one.
_MANY_POINTS = 10
# No frame stands at this drift of its roof.
_ABSURD_DRIFT = 0.2


@dataclass(frozen=True)
class Divergence:
    """A row that no structure could give, and what is wrong with it."""

    row: int
    cause: str


@dataclass
class _SoFar:
    """The curve before a row: its largest force, displacement and secant stiffness, and its last two points."""

    points: int = 0
    peak: float = 0.0
    reach: float = 0.0
    stiffness: float = 0.0
    force: float = 0.0
    roof: float = 0.0
    tangent: float = 0.0

    def add(self, force: float, roof: float) -> None:
        if force != 0 and roof != 0:
            self.points += 1
            self.stiffness = max(self.stiffness, abs(force / roof))
        if abs(roof) > abs(self.roof):
            self.tangent = max((abs(force) - abs(self.force)) / (abs(roof) - abs(self.roof)), 0.0)
        self.peak, self.reach = max(self.peak, abs(force)), max(self.reach, abs(roof))
        self.force, self.roof = force, roof

    def is_leap(self, roof: float) -> bool:
        """One step that is longer than the whole curve before it."""
        return self.points >= _MANY_POINTS and abs(roof - self.roof) > self.reach

    def refutes_displacement(self, roof: float, height: float) -> bool:
        if abs(roof) > max(height, 10 * self.reach):
            return True
        return self.is_leap(roof) and (roof * self.roof < 0 or abs(roof) > _ABSURD_DRIFT * height)

    def refutes_force(self, force: float, roof: float) -> bool:
        if abs(force) > 1e4 * self.peak:
            return True
        if force * self.force < 0:
            # In a cyclic test the displacement turns too.
            return abs(force) > self.peak and roof * self.roof > 0
        # Over a leap, a curve that has bent does not stiffen again.
        slope = self.tangent if self.is_leap(roof) else self.stiffness
        return abs(force) > 1.2 * self.peak and abs(force) - self.peak > 3 * slope * abs(roof - self.roof)


def divergences(force: Floats, roof: Floats, height: float) -> Iterator[Divergence]:
    """The rows that the curve before them refutes. `force` and `roof` are in SI, and may hold NaN."""
    curve, origin = _SoFar(), roof[0] if force[0] == 0 else 0.0
    for row, (shear, position) in enumerate(zip(force.tolist(), (roof - origin).tolist(), strict=True)):
        if not np.isfinite(shear + position):
            yield Divergence(row, "a value is missing or not finite")
            return
        if curve.points >= 2 and curve.refutes_displacement(position, height):
            yield Divergence(row, f"the displacement jumps to {position:.3g} m")
        elif curve.points >= 2 and curve.refutes_force(shear, position):
            yield Divergence(row, f"the force jumps to {abs(shear) / curve.peak:.3g} times its peak so far")
        curve.add(shear, position)


def is_tail(force: Floats, roof: Floats, row: int) -> bool:
    """Whether the curve never recovers after that row: few rows follow, or all of them are absurd."""
    if row < 3:
        return False
    peak, reach = np.abs(force[:row]).max(), np.abs(roof[:row]).max()
    sound_rows = np.count_nonzero((np.abs(force[row + 1 :]) <= 3 * peak) & (np.abs(roof[row + 1 :]) <= 3 * reach))
    if np.isnan(force[row]):
        return bool(sound_rows == 0)
    # A curve that starts slack or noisy may stiffen, and go on in ordinary steps to many times its first forces.
    following = slice(row - 1, row + max(3, row // 4) + 1)
    is_long = len(force) >= following.stop
    if is_long and np.abs(np.diff(roof[following])).max() < 3 * reach and np.abs(force[following]).max() < 300 * peak:
        return False
    return bool(sound_rows <= max(2, row // 10))


def is_spike(values: Floats, row: int) -> bool:
    return bool(abs(values[row]) > 1.2 * np.nan_to_num(np.abs(np.delete(values, row))).max())


def last_leap(roof: Floats) -> int | None:
    """The row, among the last three, that ends a step longer than all the many before it together."""
    sizes = np.abs(roof - roof[0])
    rows = range(max(len(roof) - 3, _MANY_POINTS), len(roof))
    return next((row for row in rows if sizes[row] > 2 * sizes[:row].max()), None)


def second_curve(roof: Floats) -> int | None:
    """The row at which the curve is back at its origin and starts again, as a second load case does."""
    sizes = np.abs(roof - roof[0])
    reach, still_to_come = np.maximum.accumulate(sizes), np.maximum.accumulate(sizes[::-1])[::-1]
    falls = np.append(False, sizes[1:] < 0.3 * sizes[:-1])
    is_back = falls & (sizes < 0.2 * reach) & (still_to_come > 0.2 * reach) & (reach > 0.05 * reach[-1])
    return int(np.argmax(is_back)) if is_back.any() else None
