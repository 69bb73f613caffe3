"""The interfaces that fit fragility curves to counts, and write them for other programs."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.fragility import FragilityCurves
from seisrel.interfaces.plugin import Plugin


@dataclass(frozen=True, eq=False)
class Fits:
    """Arrays of shape (sets, states). Without a fit, the median is known only to lie from `low` to `high`.

    Curves that are not lognormal give `tabulated`: rising intensities, and probabilities (sets, states, intensities).
    """

    status: NDArray[np.str_]
    median: Floats
    dispersion: Floats
    low: Floats
    high: Floats
    tabulated: tuple[Floats, Floats] | None = None


class FragilityFit(Plugin):
    """Fits a curve to each state's counts. It takes many sets of counts at once, for the bootstrap."""

    kind: ClassVar[str] = "fragility_fit"

    parameter_count: ClassVar[int] = 2
    """Of one state's curve."""

    @abstractmethod
    def fit(self, levels: Floats, totals: Floats, exceeded: Floats) -> Fits:
        """`levels` rise; `totals` is (sets, levels) and `exceeded` is (sets, states, levels)."""


class Exporter(Plugin):
    """Writes fragility curves in another program's format."""

    kind: ClassVar[str] = "exporter"

    @abstractmethod
    def render(self, title: str, fragilities: Mapping[str, FragilityCurves]) -> str:
        """The file's text. Raise `InputError` for what the format cannot hold."""

    def recognises(self, existing: str) -> bool:
        """Whether an existing file's text is seisrel's own export, which a new one may then replace.

        It is asked only of a file that the study's folder does not remember. Say yes only on a mark of seisrel's.
        """
        return False
