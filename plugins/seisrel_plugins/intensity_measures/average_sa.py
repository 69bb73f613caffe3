from typing import ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import Accelerogram, Dimension, OneOrMany, Time, spectral_acceleration, units
from seisrel_plugins.intensity_measures._spectral import SpectralMeasure


class AverageSa(SpectralMeasure):
    """The geometric mean of Sa over a band of periods.

    Give the `periods`, or the structure's `period` T for ten evenly spaced from 0.2T to 3T.
    """

    name: ClassVar[str] = "average_sa"
    version: ClassVar[int] = 1
    dimension: ClassVar[Dimension] = units.ACCELERATION

    period: Time | None = Field(None, gt=0, description="T; write T1 for the structure's first period")
    periods: OneOrMany[Time] = Field(
        (), description="The periods to average over, which may be multiples such as 1.5 T1"
    )

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.period is None) == (not self.periods) or min(self.periods, default=0) < 0:
            raise ValueError("The band must be given once. Write period: 1 s, or periods: [0.5 s, 1 s, 2 s].")
        return self

    def _band(self) -> list[float]:
        return list(self.periods) or np.linspace(0.2 * (self.period or 0), 3 * (self.period or 0), 10).tolist()

    @property
    def label(self) -> str:
        """Curves are taken to be in one measure if their labels agree, so it tells any two bands apart."""
        band = np.sort(self._band())
        ends = f"{band[0]:g}–{band[-1]:g} s"
        if len(band) == 10 and np.allclose(band, np.linspace(band[0], band[-1], 10), rtol=1e-6):
            return self.labelled("AvgSa", ends)
        if len(band) <= 5:
            return self.labelled("AvgSa", f"{', '.join(f'{period:g}' for period in band)} s")
        return self.labelled("AvgSa", ends, f"{len(band)} periods of {band.mean():.4g} ± {band.std():.4g} s")

    def measure(self, motion: Accelerogram) -> float:
        ordinates = spectral_acceleration(motion, self._band(), self.damping)
        return float(np.exp(np.log(ordinates).mean())) if ordinates.all() else 0.0
