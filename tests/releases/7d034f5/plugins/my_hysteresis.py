from collections.abc import Sequence
from typing import ClassVar

from numpy.typing import ArrayLike
from pydantic import Field

from seisrel.api import Floats, HysteresisRule, Springs


class MyHysteresis(HysteresisRule):
    """Unloads toward the origin, along the secant to each side's largest deformation. Put your method and its source
    here."""

    name: ClassVar[str] = "my_hysteresis"
    state_size: ClassVar[int] = 2  # the largest deformation on each side

    strength_factor: float = Field(1.0, gt=0, description="Multiplies both strengths")

    def parameters(self, springs: Springs) -> Sequence[ArrayLike]:
        """Stiffness, post-yield stiffness, positive strength and negative strength; then any numbers of your own."""
        return (*super().parameters(springs), self.strength_factor)

    @staticmethod
    def respond(parameters: Floats, state: Floats, deformation: float) -> tuple[float, float]:
        """The force and the tangent. numba compiles this; `state` is a copy, kept only if the trial is accepted."""
        side = 0 if deformation >= 0 else 1
        stiffness, hardening, strength = parameters[0], parameters[1], parameters[2 + side] * parameters[4]
        peak = max(state[side], abs(deformation), strength / stiffness)
        secant = (strength + hardening * (peak - strength / stiffness)) / peak
        state[side] = peak
        return secant * deformation, hardening if abs(deformation) == peak else secant
