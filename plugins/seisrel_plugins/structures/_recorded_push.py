"""Takes the push itself from what another program recorded, and says what it leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import Floats, InputError, Sheet
from seisrel_plugins.structures._push_end import divergences, is_spike, is_tail, last_leap, second_curve
from seisrel_plugins.structures._push_start import gravity_steps, is_at_rest_under, rows_before_push, steps_from_a_sway

_FORCE, _ROOF = 0, -1
_MOST_NAMED_POINTS = 5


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


def without_named_points(table: Sheet) -> Sheet:
    """Under a curve, people list its yield and ultimate points, each after its name in the first column."""
    count = 0
    while count < min(_MOST_NAMED_POINTS, len(table.rows) // 3) and _is_name(table.rows[-1 - count][0], table):
        count += 1
    if count == 0 or any(_is_name(row[0], table) for row in table.rows[:-count]):
        return table
    warning = f"{table.file}: from {table.places[-count]} on, the rows have names, and are left out of the curve."
    return replace(table, rows=table.rows[:-count], places=table.places[:-count], warnings=(*table.warnings, warning))


def _is_name(cell: str, table: Sheet) -> bool:
    return cell[:2].isalpha() and cell[:3].lower() not in ("nan", "inf") and table.number(cell) is None


class RecordedPush:
    """`points` has the sum of the forces, and then each floor's displacement. `warnings` say what was left out."""

    def __init__(self, forces: Sequence[Series], floors: Sequence[Series], height: float) -> None:
        self.warnings = [warning for series in (*floors, *forces) for warning in series.warnings]
        roof = floors[-1]
        steps = gravity_steps(roof.table) if roof.table else 0
        if roof.table and is_at_rest_under(steps, roof.values, roof.table):
            self.warnings.append(
                f"{roof.place(steps)}: the push starts here. The {steps} gravity steps above are left out."
            )
            floors = [_after_gravity(series, is_displacement=True) for series in floors]
            forces = [_after_gravity(series, is_displacement=False) for series in forces]
        self._place = floors[-1].place
        self.points = _summed(_side_by_side([*forces, *floors]), len(forces))
        if not np.nan_to_num(self.points[_FORCE]).any():
            raise InputError("A capacity curve needs two points beside the origin.", "Check the columns chosen.")
        if len(self.points[_ROOF]) > 2 and (np.diff(np.abs(self.points[_ROOF])) < 0).all():
            self.warnings.append(f"{self._place(0)}: the displacement falls from here on, so the rows are reversed.")
            self.points = self.points[:, ::-1]
        self._cut_tail(self._find_origin(), height)
        if not floors[-1].skipped:
            self._shift_origin(is_recorder=roof.table is not None and not any(roof.table.names))

    def _find_origin(self) -> int:
        at_rest = rows_before_push(self.points[_FORCE])
        if at_rest > 1 or self.points[_FORCE, :at_rest].any():
            self.warnings.append(f"{self._place(at_rest)}: the push starts here. The rows above have no lateral force.")
        self.points[_FORCE, :at_rest] = 0.0
        return max(at_rest - 1, 0)

    def _cut_tail(self, origin: int, height: float) -> None:
        force, roof = self.points[_FORCE, origin:], self.points[_ROOF, origin:]
        for divergence in divergences(force, roof, height):
            at, count = divergence.row, len(force) - divergence.row
            finding = f"{self._place(origin + at)}: {divergence.cause}"
            if is_tail(force, roof, at):
                rows = "That row is" if count == 1 else f"The {count} rows from there on are"
                self.warnings.append(f"{finding}, so the analysis has diverged. {rows} left out.")
                self.points = self.points[:, : origin + at]
                break
            if np.isnan(force[at]) or is_spike(force, at) or is_spike(roof, at):
                raise InputError(f"{finding}, but the curve goes on.", "Correct or remove that row.")
        for row in np.flatnonzero(np.isnan(self.points[_FORCE])).tolist():
            raise InputError(f"{self._place(row)}: a value is missing or not finite.", "Correct or remove that row.")
        if (restart := second_curve(self.points[_ROOF])) is not None:
            cause = f"{self._place(restart)}: the curve does not go in one direction: it is back at its origin."
            raise InputError(cause, "Choose one load case with `where`. A cyclic test needs its envelope.")
        if (leap := last_leap(self.points[_ROOF, origin:])) is not None:
            self.warnings.append(
                f"{self._place(origin + leap)}: one step more than doubles the displacement. It is kept; remove it "
                "if the analysis had diverged there."
            )

    def _shift_origin(self, *, is_recorder: bool) -> None:
        """Adds the point of no force, if that is not at zero."""
        steps = steps_from_a_sway(self.points[_FORCE], self.points[_ROOF], is_recorder=is_recorder)
        if steps is None:
            return
        origin = self.points[:, 0] - steps * (self.points[:, 1] - self.points[:, 0])
        origin[_FORCE] = 0.0
        self.points = np.column_stack([origin, self.points])
        self.warnings.append(
            f"{self._place(0)}: the first rows point to a displacement of {1000 * origin[_ROOF]:.3g} mm at no force, "
            "such as gravity leaves. That is taken as the origin. To choose another, start with a row of no force."
        )


def _after_gravity(series: Series, *, is_displacement: bool) -> Series:
    """A recorder that was defined after the gravity analysis has no such steps."""
    steps = gravity_steps(series.table) if series.table else 0
    values = series.values[steps:]
    sway = series.values[steps - 1] if is_displacement and steps and len(values) else 0.0
    # A sway that is lost in the rounding of the push's first step is no offset.
    if sway and abs(sway) > 1e-3 * abs(values[0]):
        values = values - sway
    return replace(series, values=values, skipped=steps)


def _side_by_side(all_series: Sequence[Series]) -> Floats:
    """An analysis that was stopped may have written the last row of its file in part."""
    lengths = [len(series.values) for series in all_series]
    files = {series.table.file if series.table else None for series in all_series}
    allowed_difference = 1 if len(files) == 1 and None not in files else 0
    if max(lengths) - min(lengths) > allowed_difference:
        cause = f"The series have from {min(lengths)} to {max(lengths)} points."
        raise InputError(cause, "Give them the same steps. Define the recorders together, before the push.")
    points = np.full((len(all_series), max(lengths)), np.nan)
    for row, series in zip(points, all_series, strict=True):
        row[: len(series.values)] = series.values
    return points


def _summed(series: Floats, forces: int) -> Floats:
    """The first rows are reactions to add up. A point with any value that is not finite becomes NaN."""
    with np.errstate(all="ignore"):
        points = np.vstack([series[:forces].sum(axis=0), series[forces:]])
    points[:, ~np.isfinite(points).all(axis=0)] = np.nan
    return points
