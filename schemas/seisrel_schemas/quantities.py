"""Field types for parameter models. Each holds a float in SI and takes text with a unit."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict
from pydantic_core import core_schema

from seisrel_schemas import units

T = TypeVar("T")


class Parameters(BaseModel):
    """A frozen group of parameters that refuses unknown keys and non-finite numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)
    shorthand: ClassVar[str | None] = None
    """The key that a study means if it writes one value in place of the group."""

    dimension_from: ClassVar[str | None] = None
    """The key of the plugin whose `dimension` its `Inherited` numbers have. Otherwise they have the study's
    measure's."""

    @classmethod
    def held_at_means(cls, written: Mapping[str, Any]) -> Collection[str]:
        """The keys whose distributions stand for their means, given all that the study wrote for this group."""
        return ()


@dataclass(frozen=True)
class SingleAllowed:
    """Marks a list in which one item may be written without brackets."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        def listed(value: Any) -> Any:
            if hasattr(value, "tolist"):
                value = value.tolist()
            if not isinstance(value, list | tuple):
                return (value,)
            if not value:
                raise ValueError("The list is empty. Give at least one entry.")
            return value

        return core_schema.no_info_before_validator_function(listed, handler(source))


@dataclass(frozen=True)
class Wildcards:
    """Marks a list of files whose entries may be patterns and, with `folders`, also folders."""

    folders: bool = False


@dataclass(frozen=True)
class EveryInstalled:
    """Marks a list of plugins that, unless the study names some, holds all of their kind that need no parameters."""


OneOrMany = Annotated[tuple[T, ...], SingleAllowed()]
Files = Annotated[tuple[Path, ...], SingleAllowed(), Wildcards()]

Ratio = Annotated[float, units.RATIO]
Drift = Annotated[float, units.DRIFT]
Length = Annotated[float, units.LENGTH]
Area = Annotated[float, units.AREA]
Curvature = Annotated[float, units.CURVATURE]
Rotation = Annotated[float, units.ROTATION]
AreaLoad = Annotated[float, units.AREA_LOAD]
UnitWeight = Annotated[float, units.UNIT_WEIGHT]
Size = Annotated[float, units.SIZE]
Mass = Annotated[float, units.MASS]
Time = Annotated[float, units.TIME]
Frequency = Annotated[float, units.FREQUENCY]
Rate = Annotated[float, units.RATE]
Velocity = Annotated[float, units.VELOCITY]
Acceleration = Annotated[float, units.ACCELERATION]
Force = Annotated[float, units.FORCE]
Moment = Annotated[float, units.MOMENT]
Stress = Annotated[float, units.STRESS]
Stiffness = Annotated[float, units.STIFFNESS]
RotationalStiffness = Annotated[float, units.ROTATIONAL_STIFFNESS]
LineLoad = Annotated[float, units.LINE_LOAD]
FlexuralRigidity = Annotated[float, units.FLEXURAL_RIGIDITY]


@dataclass(frozen=True)
class InheritedDimension:
    """Marks a number whose dimension comes from its place: a distribution's mean, an intensity level."""


Inherited = Annotated[float, InheritedDimension()]


@dataclass(frozen=True)
class Inherits:
    """Marks a field that holds a distribution as such with the dimension of its values."""

    dimension: units.Dimension
