import math
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import (
    EVENTS,
    CapacityCurves,
    Damping,
    Dimension,
    Floats,
    InputError,
    Length,
    Mass,
    OneOrMany,
    Parameters,
    Problem,
    Sheet,
    Structure,
    read_sheet,
    units,
)
from seisrel_plugins._capacity import CurveModel
from seisrel_plugins.structures._building import Positive, spread
from seisrel_plugins.structures._recorded_push import RecordedPush, Series, without_named_points


class Source(Parameters):
    shorthand: ClassVar[str | None] = "column"

    column: OneOrMany[str] | None = Field(
        None, description="Headings or positions from 1. Several are floors, reactions to add, or one row's points"
    )
    values: tuple[float, ...] | None = Field(None, description="Or the numbers themselves")
    unit: str | None = Field(None, description="If the heading does not say")
    file: Path | None = Field(None, description="If it is not the structure's file")

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.column is None) == (self.values is None):
            raise ValueError("The numbers must be given once. Give either column or values.")
        return self


@lru_cache(maxsize=16)
def _cached_sheet(path: Path, stamp: tuple[int, ...], sheet: str | None, along_rows: bool) -> Sheet:
    return read_sheet(path, sheet=sheet, along_rows=along_rows)


class CapacityCurve(Structure):
    """A structure known by a pushover from another program: text, CSV or xlsx, in columns or rows, the tables of
    SAP2000 and ETABS, or OpenSees recorders. Gravity steps and a diverged tail are left out, with a warning.

    Give the roof's or every floor's `displacement` with the base `shear`, or a spectral displacement with its
    `acceleration`. Signs and a missing origin are put right. With the roof alone, the storeys keep the proportions of
    `mode_shape`, which misses a soft storey. It needs a static procedure as its solver, such as n2.
    """

    name: ClassVar[str] = "capacity_curve"
    version: ClassVar[int] = 2

    file: Path | None = Field(None, description="That holds the curve")
    sheet: str | None = Field(None, description="Of a workbook that has several")
    along_rows: bool = Field(False, description="Whether each series is a row, named by its first cell")
    where: dict[str, str] = Field({}, description="Keep the rows that have these values in these columns")
    displacement: Source = Field(
        description="Of the roof, or of each floor from the bottom up; or the roof's drift in %"
    )
    shear: Source | None = Field(None, description="At the base")
    acceleration: Source | None = Field(None, description="Instead of shear, if the curve is already spectral")
    storey_heights: OneOrMany[Positive[Length]] = Field(description="From the bottom up")
    floor_masses: OneOrMany[Positive[Mass]] | None = Field(
        None, description="For each floor or all; or give effective_mass"
    )
    mode_shape: OneOrMany[Positive[float]] | None = Field(
        None, description="By default the floors' first displacements, or their heights"
    )
    participation: float | None = Field(None, gt=0, description="Γ; by default Σmφ/Σmφ², with φ 1 at the roof")
    effective_mass: Mass | None = Field(None, gt=0, description="Γ Σmφ")
    strength_factor: float = Field(
        1.0, gt=0, description="Multiplies the shears; make it random for a sample of curves"
    )
    displacement_factor: float = Field(1.0, gt=0, description="Multiplies the displacements")
    damping: Damping = Field(Damping(), description="Only its ratio is used")

    _points: tuple[tuple[float, ...], ...] = ()
    _warnings: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _read(self) -> Self:
        """The numbers are kept, so that a worker needs no file."""
        if (self.shear is None) == (self.acceleration is None):
            raise ValueError("The strength must be given once. Give either shear or acceleration.")
        if self.shear and (self.floor_masses is None) == (self.effective_mass is None):
            raise ValueError("The mass must be given once. Give either floor_masses or effective_mass.")
        try:
            self._points, self._warnings = self._push()
        except (InputError, units.UnitError) as error:
            raise ValueError(str(error)) from None
        return self

    def check(self) -> Iterable[Problem]:
        return [*super().check(), *(Problem(warning, warning=True) for warning in self._warnings)]

    def _push(self) -> tuple[tuple[tuple[float, ...], ...], tuple[str, ...]]:
        """The force and then each floor's displacement, in SI; and what was left out."""
        floors = self._series(self.displacement, units.LENGTH)
        strength = self.shear or self.acceleration
        assert strength is not None
        forces = self._series(strength, units.FORCE if self.shear else units.ACCELERATION)
        push = RecordedPush(forces, floors, sum(self.storey_heights))
        return tuple(map(tuple, push.points.tolist())), tuple(dict.fromkeys(push.warnings))

    def _series(self, source: Source, dimension: Dimension) -> list[Series]:
        if source.values is not None:
            if not source.unit:
                raise InputError(f"The unit of {dimension.name} in the curve is not stated.", "Give its `unit`.")
            return [Series(np.array(source.values) * units.unit_factor(source.unit, dimension))]
        path = source.file or self.file
        if path is None:
            raise InputError("A column is named, but no file.", "Give `file`.")
        status = path.stat()
        stamp = status.st_mtime_ns, status.st_ctime_ns, status.st_size
        table = without_named_points(_cached_sheet(path, stamp, self.sheet, self.along_rows).where(self.where))
        found = []
        for column in source.column or ():
            values = table.numbers(column, gaps=True, infinite=True)
            if (
                dimension == units.LENGTH
                and len(source.column or ()) == 1
                and (source.unit or table.unit(column)) == "%"
            ):
                height = sum(self.storey_heights)
                factor = height / 100
                warnings = [f"{table.file}: '{table.heading(column)}' is taken as the roof's drift over {height:g} m."]
            else:
                factor, warnings = table.to_si(column, dimension, source.unit)
            filled = max((row + 1 for row, cell in enumerate(table.texts(column)) if cell), default=0)
            found.append(Series(factor * values[:filled], table, (*table.warnings, *warnings)))
        if all(len(series.values) <= 1 for series in found):
            values = np.concatenate([series.values for series in found])
            return [Series(values, None, tuple(warning for series in found for warning in series.warnings))]
        return found

    def _curve(self) -> tuple[Floats, Floats]:
        """The force and the floors, from the origin and positive."""
        force, floors = np.array(self._points[0]), np.array(self._points[1:]).T
        if len(force) and abs(force[0]) > 1e-6 * np.abs(force).max():
            force, floors = np.append(0.0, force), np.vstack([0 * floors[0], floors])
        if len(force) < 3 or not force.any():
            raise InputError("A capacity curve needs two points beside the origin.", "Check the columns chosen.")
        start = int(np.argmax(np.abs(force) > 1e-6 * np.abs(force).max())) - 1
        force, floors = np.append(0.0, force[start + 1 :]), floors[start:] - floors[start]
        peak = int(np.abs(force).argmax())
        force, floors = force * np.sign(force[peak]), floors * np.sign(floors[peak, -1])
        roof = floors[:, -1]
        if (
            force[1] <= 0
            or roof[1] <= 0
            or roof.min() < 0
            or (np.maximum.accumulate(roof) - roof)[: peak + 1].max() > 0.1 * roof[peak]
        ):
            raise InputError(
                "The curve does not rise from the origin in one direction.",
                "Check the columns; a cyclic test needs its envelope.",
            )
        return self.strength_factor * force, self.displacement_factor * floors

    def build(self) -> CurveModel:
        (force, floors), heights = self._curve(), np.array(self.storey_heights)
        if floors.shape[1] not in (1, len(heights)):
            raise InputError(
                f"There are displacements of {floors.shape[1]} floors, for {len(heights)} storeys.",
                "Give the roof's, or all.",
            )
        shape = (
            np.array(spread(self.mode_shape, len(heights), "mode_shape", "floor"))
            if self.mode_shape
            else floors[1]
            if floors.shape[1] > 1
            else heights.cumsum()
        )
        shape, masses = (
            shape / shape[-1],
            np.array(spread(self.floor_masses or (1000.0,), len(heights), "floor_masses", "floor")),
        )
        participation = self.participation or float(masses @ shape / (masses @ shape**2))
        if self.effective_mass:
            masses *= self.effective_mass / (participation * masses @ shape)
        modal_mass = float(masses @ shape)
        if self.acceleration:
            force, floors = force * participation * modal_mass, floors * participation
        period = 2 * math.pi * math.sqrt(modal_mass * floors[1, -1] / force[1])
        if not 0.01 < period < 30 or floors[:, -1].max() > heights.sum():
            cause = (
                f"The curve gives a period of {period:.3g} s, and a roof displacement of {floors[:, -1].max():.3g} m."
            )
            raise InputError(cause, "Check its units, and the masses.")
        never = np.full((len(heights), len(EVENTS)), np.nan)
        curves = CapacityCurves(
            floor_displacements=floors if floors.shape[1] > 1 else floors * shape,
            storey_shears=force[:, None] * np.cumsum((masses * shape)[::-1])[::-1] / modal_mass,
            periods=np.array([period]),
            mode_shape=shape,
            event_steps=never,
            event_springs=never,
        )
        return CurveModel(
            storey_heights=heights,
            floor_masses=masses,
            p_delta_loads=0 * masses,
            damping=self.damping,
            collapse_drift=float((np.abs(curves.storey_displacements) / heights).max()),
            curves=curves,
            participation=participation,
            modal_mass=modal_mass,
        )
