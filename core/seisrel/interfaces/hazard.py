"""The interface of hazard curves. Rates are per year, as is the custom; intensities are in SI."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.motion import IntensityMeasure
from seisrel.interfaces.plugin import Plugin
from seisrel_schemas.units import Dimension


class HazardCurve(Plugin):
    """How often each intensity is exceeded at a site."""

    kind: ClassVar[str] = "hazard"

    @abstractmethod
    def intensity_measure(self) -> IntensityMeasure: ...

    @abstractmethod
    def rate(self, intensities: Floats) -> Floats:
        """The annual rate of exceedance, within `span()`."""

    @abstractmethod
    def span(self) -> tuple[float, float]:
        """The intensities between which it is known. They may be 0 and infinity."""

    def density(self, intensities: Floats) -> Floats:
        """−dν/dy."""
        return (self.rate(intensities * (1 - 1e-6)) - self.rate(intensities * (1 + 1e-6))) / (2e-6 * intensities)

    def doubts(self) -> Sequence[str]:
        return ()

    @property
    def dimension(self) -> Dimension:
        return self.intensity_measure().dimension
