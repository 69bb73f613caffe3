"""What a pushover is asked to do."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.hysteresis import HysteresisRule
from seisrel.interfaces.plugin import Plugin
from seisrel.interfaces.structure import StructuralModel
from seisrel_schemas.quantities import Drift, Parameters, Ratio
from seisrel_schemas.units import Dimension

_JERK = Dimension("an acceleration per second", "m/s^3", "g/s")


class LoadPattern(Plugin):
    """The distribution of a pushover's lateral forces."""

    kind: ClassVar[str] = "load_pattern"

    @abstractmethod
    def forces(self, model: StructuralModel, period: float, mode_shape: Floats) -> Floats:
        """A force on each floor, to any scale. The first mode's shape is 1 at the roof."""


class Pushover(Parameters):
    """From rest under gravity, until a storey reaches `max_drift` or the base shear has fallen to `stop_at`."""

    pattern: LoadPattern = Field(description="The lateral forces")
    base_acceleration: Annotated[float, _JERK] | None = Field(
        None, gt=0, description="Push instead by a base acceleration that grows at this rate, such as 0.02 g/s"
    )
    max_drift: Drift | None = Field(None, gt=0, le=0.5, description="By default the structure's collapse_drift")
    stop_at: Ratio = Field(0.5, ge=0, lt=1, description="The share of the peak at which the falling branch is left")
    hinge_failure: bool | None = Field(None, description="Whether hinges fail; by default as the structure says")
    hysteresis: HysteresisRule | None = Field(
        None, description="By default the study's; fix it, and cases share pushovers"
    )
    direction: Literal["positive", "negative"] = Field("positive", description="Positive is to the right")
    storey: int | None = Field(None, ge=1, description="Push this storey's substructure, not the whole")

    @property
    def sign(self) -> float:
        return 1.0 if self.direction == "positive" else -1.0


@dataclass(frozen=True, kw_only=True)
class PushoverJob:
    """`model` is ready to be pushed: any substructure is cut out, and its `collapse_drift` is where to stop."""

    model: StructuralModel
    rule: HysteresisRule
    pushover: Pushover
