"""Finds the push itself in what another program recorded: after the gravity steps, and before any divergence."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import Floats, InputError, Sheet

_MOST_GRAVITY_STEPS = 1000


@dataclass(frozen=True, eq=False)
class Series:
    """One column in SI. `table` is where it was read, if each value has a row there; `skipped` rows came before it."""

    values: Floats
    table: Sheet | None = None
    warnings: tuple[str, ...] = ()
    skipped: int = 0

    def place(self, row: int) -> str:
        if self.table is None:
            return f"Point {row + 1}"
        return f"{self.table.file}, {self.table.places[min(row + self.skipped, len(self.table.places) - 1)]}"


def cleaned_push(
    forces: Sequence[Series], floors: Sequence[Series], height: float, warnings: Sequence[str]
) -> tuple[tuple[tuple[float, ...], ...], tuple[str, ...]]:
    """The sum of the forces and then each floor's displacement; and the warnings, with what was left out."""
    said, roof = list(warnings), floors[-1]
    steps = gravity_steps(roof.table) if roof.table else 0
    if roof.table and is_at_rest_under(steps, roof.values, roof.table):
        said.append(
            f"{roof.place(steps)}: the push starts here. The {steps} rows above are gravity steps, and are left out."
        )
        floors = [_after_gravity(series, is_displacement=True) for series in floors]
        forces = [_after_gravity(series, is_displacement=False) for series in forces]
    points, place = _side_by_side([*forces, *floors]), floors[-1].place
    with np.errstate(all="ignore"):
        points = np.vstack([points[: len(forces)].sum(axis=0), points[len(forces) :]])
        points[:, ~np.isfinite(points).all(axis=0)] = np.nan
    if not np.nan_to_num(points[0]).any():
        raise InputError("A capacity curve needs two points beside the origin.", "Check the columns chosen.")

    at_rest = rows_before_push(points[0])
    if np.abs(points[0, :at_rest]).max(initial=0.0) > 0:
        said.append(
            f"{place(at_rest)}: the push starts here. The rows above have no lateral force, and give the origin."
        )
        points[0, :at_rest] = 0.0
    origin = max(at_rest - 1, 0)
    if divergence := first_divergence(points[0, origin:], points[-1, origin:], height):
        row = origin + divergence.row
        if _is_tail(points[:, origin:], divergence.row):
            left_out = (
                "That row is" if row == points.shape[1] - 1 else f"The {points.shape[1] - row} rows from there on are"
            )
            said.append(f"{place(row)}: {divergence.cause}, so the analysis has diverged. {left_out} left out.")
            points = points[:, :row]
        elif np.isnan(points[0, row]) or _is_spike(points, row):
            raise InputError(f"{place(row)}: {divergence.cause}, but the curve goes on.", "Correct or remove that row.")
    if np.isnan(points).any():
        row = int(np.isnan(points[0]).argmax())
        raise InputError(f"{place(row)}: a value is missing or not finite.", "Correct or remove that row.")
    if (row_or_none := second_curve(points[-1])) is not None:
        cause = f"{place(row_or_none)}: the curve does not go in one direction: it is back at its origin."
        raise InputError(cause, "Choose one load case with `where`. A cyclic test needs its envelope.")
    return tuple(map(tuple, points.tolist())), tuple(dict.fromkeys(said))


def _after_gravity(series: Series, *, is_displacement: bool) -> Series:
    """A recorder that was defined after the gravity analysis has no such steps."""
    steps = gravity_steps(series.table) if series.table else 0
    sway = 0.0
    # A sway that is lost in the rounding of the push's first step is no offset.
    if (
        is_displacement
        and 0 < steps < len(series.values)
        and abs(series.values[steps - 1]) > 1e-3 * abs(series.values[steps])
    ):
        sway = series.values[steps - 1]
    return replace(series, values=series.values[steps:] - sway, skipped=steps)


def _side_by_side(all_series: Sequence[Series]) -> Floats:
    """An analysis that was stopped may have written its last row in part."""
    lengths = [len(series.values) for series in all_series]
    is_one_file = len({series.table and series.table.file for series in all_series}) == 1 and all_series[0].table
    if max(lengths) - min(lengths) > bool(is_one_file):
        cause = f"The series have from {min(lengths)} to {max(lengths)} points."
        raise InputError(cause, "Give them the same steps. Define the recorders together, before the push.")
    return np.array(
        [np.pad(one.values, (0, max(lengths) - len(one.values)), constant_values=np.nan) for one in all_series]
    )


def _is_tail(points: Floats, row: int) -> bool:
    """Whether the curve never recovers: few rows follow, or all of them are absurd."""
    if row < 3:
        return False
    limits = 3 * np.abs(points[[0, -1], :row]).max(axis=1, keepdims=True)
    is_sound = (np.abs(points[[0, -1], row:]) <= limits).all(axis=0)
    is_growing = not np.isnan(points[0, row]) and np.abs(points[0, row:]).max() < 100 * limits[0, 0]
    if is_growing and points.shape[1] - row > max(3, row // 4) and np.abs(points[-1, row]) < limits[1, 0]:
        return False
    return bool(is_sound[1:].sum() <= (0 if np.isnan(points[0, row]) else max(2, row // 10)))


def _is_spike(points: Floats, row: int) -> bool:
    others = np.nan_to_num(np.abs(np.delete(points[[0, -1]], row, axis=1))).max(axis=1)
    return bool((np.abs(points[[0, -1], row]) > 1.2 * others).any())


def gravity_steps(table: Sheet) -> int:
    """How many first rows of an OpenSees recorder belong to the gravity load, or 0.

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
    factor = abs(table.number(table.rows[steps][0]) or 0.0)
    if factor < 0.9:
        return bool(moved < 0.05 * np.nanmax(np.abs(roof)) or moved < first_push)
    # The factor does not fall, so the stiffness must tell: gravity moves the roof far less than a push of 1 would.
    return bool(moved * factor < 0.3 * first_push and moved < 0.01 * np.nanmax(np.abs(roof)))


def rows_before_push(force: Floats) -> int:
    """How many first rows have no lateral force to speak of, as the reactions under gravity have none."""
    sizes = np.nan_to_num(np.abs(force))
    # The upper quartile stands for the peak, which a diverged row would spoil.
    strength = np.quantile(sizes[sizes > 0], 0.75, method="lower")
    faint = int(np.argmax(sizes > 1e-3 * strength))
    jumps = [row for row in range(1, faint + 1) if sizes[row] > 20 * sizes[:row].max()]
    return jumps[-1] if jumps else 0


@dataclass(frozen=True)
class Divergence:
    """The first row that no structure could give, and what is wrong with it."""

    row: int
    cause: str


def first_divergence(force: Floats, roof: Floats, height: float) -> Divergence | None:
    """`force` and `roof` are in SI, and may hold NaN."""
    peak = stiffness = reach = 0.0
    points = 0
    for row, (shear, position) in enumerate(
        zip(force.tolist(), (roof - roof[0] * (force[0] == 0)).tolist(), strict=True)
    ):
        if not np.isfinite(shear + position):
            return Divergence(row, "a value is missing or not finite")
        step = abs(roof[row] - roof[row - 1]) if row else 0.0
        if points >= 2:
            if abs(position) > max(height, 10 * reach) or (points >= 10 and _flies(shear, position, step, reach, peak)):
                return Divergence(row, f"the displacement jumps to {position:.3g} m")
            is_reversed = shear * force[row - 1] < 0 and abs(shear) > peak
            if (
                is_reversed
                or (abs(shear) > 1.2 * peak and abs(shear) - peak > 3 * stiffness * step)
                or abs(shear) > 1e4 * peak
            ):
                return Divergence(row, f"the force jumps to {abs(shear) / peak:.3g} times its peak so far")
        if shear != 0 and position != 0:
            points, stiffness = points + 1, max(stiffness, abs(shear / position))
        peak, reach = max(peak, abs(shear)), max(reach, abs(position))
    return None


def _flies(shear: float, position: float, step: float, reach: float, peak: float) -> bool:
    """One step that is twice as long as the whole curve before it, while the force does not follow."""
    return step > 2 * reach and abs(shear) / peak < 0.5 * abs(position) / reach


def second_curve(roof: Floats) -> int | None:
    """The row at which the curve is back at its origin and starts again, as a second load case does."""
    sizes = np.abs(roof - roof[0])
    reach, still_to_come = np.maximum.accumulate(sizes), np.maximum.accumulate(sizes[::-1])[::-1]
    falls = np.append(False, sizes[1:] < 0.3 * sizes[:-1])
    is_back = falls & (sizes < 0.2 * reach) & (still_to_come > 0.2 * reach) & (reach > 0.05 * reach[-1])
    return int(np.argmax(is_back)) if is_back.any() else None
