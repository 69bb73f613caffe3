"""The interface of hinge models, which turn a section into the backbone of a hinge."""

from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from seisrel.interfaces.arrays import ArrayGroup, Floats
from seisrel.interfaces.materials import Concrete, Steel
from seisrel.interfaces.plugin import Plugin
from seisrel.interfaces.sections import Sections
from seisrel.methods.sections.analysis import MomentCurvature, SectionAnalysis


@dataclass(frozen=True, kw_only=True, eq=False)
class HingeSections:
    """Many hinges at once, each with the bottom of its section in tension. Every array has an element for each.

    The materials' numbers may be columns, so read them through the properties here. `axial_load` is a compression.
    `hinge_length` is what the structure's plugin of that kind gives.
    """

    sections: Sections
    concrete: Concrete
    steel: Steel
    axial_load: Floats
    shear_span: Floats
    hinge_length: Floats

    def _for_each(self, values: Any) -> Floats:
        return np.ravel(values) + np.zeros(self.sections.shape)

    @property
    def concrete_strength(self) -> Floats:
        return self._for_each(self.concrete.strength)

    @property
    def concrete_modulus(self) -> Floats:
        return self._for_each(self.concrete.elastic_modulus)

    @property
    def steel_strength(self) -> Floats:
        """Of the bars and of the hoops."""
        return self._for_each(self.steel.yield_strength)

    @property
    def steel_modulus(self) -> Floats:
        return self._for_each(self.steel.modulus)

    @property
    def axial_load_ratio(self) -> Floats:
        """ν = N/(Ag f'c)."""
        return self.axial_load / (self.sections.web_area * self.concrete_strength)

    @cached_property
    def moment_curvature(self) -> MomentCurvature:
        return SectionAnalysis(self.sections, self.concrete, self.steel).moment_curvature(self.axial_load)


@dataclass(frozen=True, kw_only=True, eq=False)
class Backbones(ArrayGroup):
    """For one sign of the moment. Rotations are plastic, and NaN marks a section that cannot carry its load.

    `flexural_rigidity` is the member's cracked or effective EI. The moment rises from `yield_moment` to
    `capping_moment` over `capping_rotation`. It then falls on a line that would reach zero after a further
    `post_capping_rotation`, down to `residual_ratio` times the yield moment. `energy_capacity` is Λ in Et = Λ My.

    Damage indices measure against `ultimate_rotation`. The hinge fails there, unless it has a falling branch and its
    hysteresis rule follows that branch.
    """

    flexural_rigidity: Floats
    yield_moment: Floats
    capping_moment: Floats
    capping_rotation: Floats
    ultimate_rotation: Floats
    post_capping_rotation: Any = np.inf
    residual_ratio: Any = 0.0
    energy_capacity: Any = np.inf


@dataclass(frozen=True)
class CalibratedRange:
    """A quantity's `values` for each hinge, and the range in which a model was fitted to tests, in the same unit."""

    quantity: str
    values: Floats
    low: float
    high: float


class HingeModel(Plugin):
    """Turns sections into backbones. A hysteresis rule then says how a hinge cycles on its backbone."""

    kind: ClassVar[str] = "hinge_model"
    rectangular_only: ClassVar[bool] = False
    """Whether it was fitted to rectangular sections alone, so that `check` warns of round ones."""

    @abstractmethod
    def backbones(self, hinges: HingeSections) -> Backbones:
        """It is called for each sign of the moment."""

    def calibrated_ranges(self, hinges: HingeSections) -> Iterable[CalibratedRange]:
        """`check` warns of the members that lie outside these."""
        return ()
