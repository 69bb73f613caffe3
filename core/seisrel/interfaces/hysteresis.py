"""The interface of hysteresis rules."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from seisrel.interfaces.arrays import Floats, Integers
from seisrel.interfaces.plugin import Plugin
from seisrel.interfaces.springs import Springs as Springs

ResponseFunction = Callable[[Floats, Floats, float], tuple[float, float]]


class HysteresisRule(Plugin):
    """The force of a spring as a function of its deformation history."""

    kind: ClassVar[str] = "hysteresis"
    state_size: ClassVar[int]
    """How many floats `respond` remembers. They start at zero."""

    increment_tolerance: ClassVar[float] = 1e-7
    """How far, as a share of the strength, its force may depend on the increment. A smooth rule may need more."""

    follows_capping: ClassVar[bool] = False
    """Whether it reads `springs.capping`, and so follows the falling branch of a backbone."""

    def parameters(self, springs: Springs) -> Sequence[ArrayLike]:
        """The entries of `respond`'s first argument: each a number, or an array with a value for each spring."""
        return (springs.stiffness, springs.post_yield_stiffness, springs.positive_strength, springs.negative_strength)

    @staticmethod
    @abstractmethod
    def respond(parameters: Floats, state: Floats, deformation: float) -> tuple[float, float]:
        """Return the force and the tangent at a trial deformation. It is compiled with numba.

        `state` is a copy of the last committed state; update it in place. It is kept only if the trial is
        accepted. The result must not depend on the size of the increment.
        """

    def response_function(self) -> ResponseFunction:
        """What is compiled. Only a rule that is made of other rules needs to replace this."""
        return type(self).respond

    def assignments(self, springs: Springs) -> list[tuple["HysteresisRule", Integers]]:
        """The rules that this one is made of, each with the indices of its springs. Most rules give themselves."""
        return [(self, np.arange(len(springs.stiffness)))]

    def failure_deformations(self, springs: Springs) -> Floats:
        """For each spring and sign, the deformation after which it carries nothing if hinges fail."""
        fails = springs.critical
        if self.follows_capping and springs.capping is not None:
            fails = fails & ~springs.capping.outlasts_ultimate
        return np.where(fails[..., None], springs.ultimates, np.inf)

    def parameter_table(self, springs: Springs) -> Floats:
        """`parameters`, with a row for each spring."""
        columns = self.parameters(springs)
        table = np.empty((len(springs.stiffness), len(columns)))
        for index, column in enumerate(columns):
            table[:, index] = column
        return table
