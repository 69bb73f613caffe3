"""The interfaces of concrete, steel, plastic-hinge lengths and design codes.

A material describes many sections at once. Any of its numbers may have been replaced by a column with a row for each
section, and the sections' arrays are such columns too, so formulas written with numpy need no loop.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.plugin import Plugin
from seisrel.interfaces.sections import Sections
from seisrel_schemas.exhibits import Table
from seisrel_schemas.quantities import Ratio, Stress

KGF_PER_CM2 = 98066.5


@dataclass(frozen=True, eq=False)
class StressCurve:
    """Straight lines through rising strains from zero, along the last axis. The last stress holds beyond."""

    strains: Any
    stresses: Any


class Steel(Plugin):
    """Reinforcing steel, alike in tension and compression."""

    kind: ClassVar[str] = "steel"

    yield_strength: Stress = Field(gt=0, description="fy")
    modulus: Stress = Field(2e6 * KGF_PER_CM2, gt=0, description="Es")
    ultimate_strain: Ratio = Field(0.13, gt=0, lt=1, description="εsu; a bar in tension goes no further")

    @abstractmethod
    def curve(self) -> StressCurve: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class ConcreteCurves:
    """In compression; there is no tension. A section is spent when the edge of its core reaches `ultimate_strain`."""

    cover: StressCurve
    core: StressCurve
    ultimate_strain: Any


class Concrete(Plugin):
    kind: ClassVar[str] = "concrete"
    strength_only: ClassVar[bool] = False
    """Whether its curve holds only when the face reaches the ultimate strain, as a stress block's does."""

    strength: Stress = Field(gt=0, description="f'c")
    modulus: Stress | None = Field(None, gt=0, description="Ec; by default 14000 √f'c in kgf/cm², or 4384 √f'c in MPa")

    @property
    def elastic_modulus(self) -> Any:
        return 14000 * np.sqrt(self.strength * KGF_PER_CM2) if self.modulus is None else self.modulus

    @abstractmethod
    def curves(self, sections: Sections, hoops: Steel) -> ConcreteCurves: ...


class HingeLength(Plugin):
    """The length over which a hinge's plastic curvature is taken to act."""

    kind: ClassVar[str] = "hinge_length"

    @abstractmethod
    def length(self, sections: Sections, shear_span: Floats, yield_strength: Floats) -> Floats: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class FrameForces:
    """From a linear analysis. Moments and shears are at the joints' faces, with a last axis for the two ends."""

    beam_moments: Floats
    beam_shears: Floats
    midspan_moments: Floats
    column_moments: Floats
    column_shears: Floats
    column_compression: Floats
    floor_displacements: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class DesignBrief:
    """A frame with its sizes and without its steel. `beams` are (storeys, bays, 2 ends) and `columns` (storeys, lines).

    `analyse(dead, live, peak_live, lateral)` takes a factor on each gravity load, and a force on each floor.
    """

    storey_heights: Floats
    floor_weights: Floats
    beams: Sections
    columns: Sections
    clear_spans: Floats
    clear_heights: Floats
    concrete: Concrete
    steel: Steel
    analyse: Callable[[float, float, float, Floats], FrameForces]


@dataclass(frozen=True, kw_only=True, eq=False)
class Design:
    """The sections with their steel; `span_area` is that at the bottom of each beam's middle.

    Drawn `columns` whose ends may differ have an axis for them, as `beams` always do.
    """

    beams: Sections
    columns: Sections
    span_area: Floats
    tables: Sequence[Table] = ()
    warnings: Sequence[str] = ()


class DesignCode(Plugin):
    """Finds the steel of a frame."""

    kind: ClassVar[str] = "design_code"

    @abstractmethod
    def design(self, brief: DesignBrief) -> Design:
        """Raise `InputError`, naming the members, if no permitted steel will do."""
