"""What the routes share whose data do not come from the study's runs."""

from pathlib import Path
from typing import ClassVar

from pydantic import Field

from seisrel.api import InputError, IntensityMeasure, Setup, units
from seisrel_plugins.analyses.fragility._route import Route


class FromElsewhere(Route):
    needs_criterion: ClassVar[bool] = False
    needs_samples: ClassVar[bool] = False
    dimension_from: ClassVar[str] = "measure"

    measure: IntensityMeasure = Field(description="Of its intensities")

    def fragility_measure(self, setup: Setup) -> str | None:
        return self.measure.label

    def run_range(self, setup: Setup, samples: int) -> tuple[int, int]:
        return 0, 0

    def factor(self, unit: str | None, file: Path) -> float:
        if not unit and self.measure.dimension.si_unit:
            raise InputError(f"{file.name} does not state the unit of its intensities.", "Give `unit`.")
        try:
            return units.unit_factor(unit or "", self.measure.dimension)
        except units.UnitError as error:
            raise InputError(error.cause, error.remedy) from None
