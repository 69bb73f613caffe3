"""Finds where a recorded push starts: after the gravity steps, and from the sway that gravity left."""

import numpy as np

from seisrel.api import Floats, Sheet

_MOST_GRAVITY_STEPS = 1000


def gravity_steps(table: Sheet) -> int:
    """How many first rows of an OpenSees recorder may belong to the gravity load, or 0.

    Its first column is the load factor. Under gravity that rises in equal steps to 1, and the push then starts anew.
    """
    factors = np.array([table.number(row[0]) or 0.0 for row in table.rows[: _MOST_GRAVITY_STEPS + 2]])
    first = int(factors[0] == 0) if len(factors) else 0
    if len(table.names) < 2 or len(factors) < first + 3 or not 1 / _MOST_GRAVITY_STEPS <= factors[first] <= 1:
        return 0
    steps = round(1 / factors[first])
    end = first + steps
    if len(factors) < end + 2 or not np.allclose(factors[first:end], np.arange(1, steps + 1) / steps, rtol=1e-4):
        return 0
    return 0 if np.isclose(factors[end], 1 + 1 / steps, rtol=1e-3) else end


def is_at_rest_under(steps: int, roof: Floats, table: Sheet) -> bool:
    """Gravity hardly moves the roof sideways. A push under load control, which also ends at a factor of 1, does."""
    if steps == 0 or len(roof) <= steps:
        return False
    moved, first_push = abs(roof[steps - 1]), abs(roof[steps] - roof[steps - 1])
    factor, reach = abs(table.number(table.rows[steps][0]) or 0.0), np.abs(np.nan_to_num(roof)).max()
    if factor < 0.9:
        return bool(moved < 0.05 * reach or moved < first_push)
    # The factor does not fall, so the stiffness must tell: gravity moves the roof far less than a push of 1 would.
    return bool(moved * factor < 0.3 * first_push and moved < 0.01 * reach)


def rows_before_push(force: Floats) -> int:
    """How many first rows have no lateral force to speak of, as the reactions under gravity have none."""
    sizes = np.nan_to_num(np.abs(force))
    # The upper quartile stands for the peak, which a diverged row would spoil.
    strength = np.quantile(sizes[sizes > 0], 0.75, method="lower")
    faint = int(np.argmax(sizes > 1e-3 * strength))
    before = np.maximum.accumulate(sizes)
    jumps = [row for row in range(1, faint + 1) if sizes[row] > 20 * before[row - 1]]
    return jumps[-1] if jumps else 0


def steps_from_a_sway(force: Floats, roof: Floats, *, is_recorder: bool) -> float | None:
    """How far before the first row the push started, in first steps, if it started from a displacement other than zero.

    A recorder that is defined after the gravity analysis has no row for that origin.
    """
    if len(force) < 4 or not np.isfinite([force[:4], roof[:4]]).all() or not np.diff(roof[:4]).all():
        return None
    steps, gains = np.diff(roof[:4]), np.diff(force[:4])
    if force[0] == 0 or gains[0] == 0:
        return None
    by_force, by_displacement = float(force[0] / gains[0]), float(roof[0] / steps[0])
    if not 0 < by_force < 1.6:
        return None
    # Under displacement control the first step was as long as the next ones.
    if np.allclose(steps, steps[0], rtol=2e-3) and by_force > 0.7:
        is_consistent = is_recorder or abs(by_force - 1) < min(0.1, abs(by_force - by_displacement) - 0.02)
        return 1.0 if is_consistent and abs(by_displacement - 1) > 0.01 else None
    # Otherwise the first row must be nearly at rest, or the first rows on a straight line that misses zero.
    is_straight = np.allclose(gains / steps, gains[0] / steps[0], rtol=0.01)
    return by_force if (by_force < 0.05 or is_straight) and abs(by_displacement / by_force - 1) > 0.03 else None
