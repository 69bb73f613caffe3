"""The interfaces of ground motions: where they come from and how they are measured."""

import hashlib
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from pydantic import Field

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.plugin import Plugin
from seisrel_schemas.units import Dimension


@dataclass(frozen=True, eq=False)
class Accelerogram:
    """Ground acceleration [m/s²] at a constant step [s] from time zero, linear between samples.

    `channel` tells the records of one file apart. `attributes` are numbers that came with a simulated motion.
    """

    name: str
    time_step: float
    acceleration: Floats
    channel: str = ""
    attributes: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        samples = np.array(self.acceleration, dtype=float, order="C")
        if samples.ndim != 1 or len(samples) < 2 or not np.isfinite(samples).all() or not self.time_step > 0:
            raise ValueError(f"the motion '{self.name}' needs a positive step and two or more finite samples")
        object.__setattr__(self, "acceleration", samples)
        object.__setattr__(self, "time_step", float(self.time_step))

    @property
    def times(self) -> Floats:
        return self.time_step * np.arange(len(self.acceleration), dtype=float)

    @property
    def label(self) -> str:
        return f"{self.name} {self.channel}".strip()

    @property
    def velocity(self) -> Floats:
        """From rest, at each sample."""
        return _accumulated(self.time_step * (self.acceleration[1:] + self.acceleration[:-1]) / 2)

    @property
    def displacement(self) -> Floats:
        step, start, end = self.time_step, self.acceleration[:-1], self.acceleration[1:]
        return _accumulated(step * self.velocity[:-1] + step**2 * (2 * start + end) / 6)

    @property
    def cumulative_energy(self) -> Floats:
        """∫a² dt [m²/s³] up to each sample, by the trapezoidal rule."""
        return _accumulated(self.time_step * (self.acceleration[1:] ** 2 + self.acceleration[:-1] ** 2) / 2)

    @cached_property
    def digest(self) -> str:
        """Identifies the samples and the step, whatever the name."""
        content = np.concatenate([[self.time_step], self.acceleration]).astype("<f8")
        return hashlib.sha256(content.tobytes()).hexdigest()

    def scaled(self, factor: float) -> "Accelerogram":
        return replace(self, acceleration=factor * self.acceleration)


def _accumulated(increments: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(increments)])


class TargetSpectrum(Plugin):
    """An elastic response spectrum, from a code or a table."""

    kind: ClassVar[str] = "spectrum"

    @abstractmethod
    def acceleration(self, periods: Floats) -> Floats:
        """The 5 % damped pseudo-acceleration [m/s²]."""

    def period_range(self) -> tuple[float, float]:
        """The periods for which it is defined."""
        return 0.0, np.inf


class GroundMotionModel(Plugin):
    """A source of accelerograms. Derive from `RecordSuite` or from `MotionSimulator`."""

    kind: ClassVar[str] = "ground_motion"
    attributes: ClassVar[tuple[str, ...]] = ()
    """The `attributes` of its motions that go to `runs.csv`."""

    def target_spectrum(self) -> TargetSpectrum | None:
        """The spectrum that its motions aim at, if any, for the report."""
        return None

    def motion_lengths(self) -> Sequence[tuple[int, float]]:
        """The number of points and the time step [s] of each motion, or once for all, if they are known beforehand."""
        return ()


class RecordSuite(GroundMotionModel):
    """A fixed set of accelerograms. Runs are stored under the samples of their record."""

    @abstractmethod
    def size(self) -> int: ...

    @abstractmethod
    def record(self, index: int) -> Accelerogram: ...


@dataclass(frozen=True, kw_only=True)
class MotionRequest:
    """`intensity` is the level to which the motion will be scaled afterwards, if any."""

    rng: np.random.Generator
    intensity: float | None = None


@dataclass(frozen=True)
class MotionFit:
    """`parameters` are as a study would write them. `warnings` say where they fall short of the record."""

    parameters: Mapping[str, Any]
    warnings: Sequence[str] = ()


class MotionSimulator(GroundMotionModel):
    """A random process. Runs are stored under its parameters and their seed."""

    count: int | None = Field(
        None, ge=1, description="Reuse a family of this many motions; by default every sample has its own"
    )

    @abstractmethod
    def simulate(self, request: MotionRequest) -> Accelerogram:
        """Draw one motion, taking all randomness from `request.rng`."""

    @classmethod
    def fit(cls, record: Accelerogram) -> MotionFit:
        """The parameters of a process like this record."""
        raise InputError(f"{cls.name} cannot be fitted to a record.", "Choose a model that takes `like`.")


class Envelope(Plugin):
    """The growth and decay in time of a simulated motion's amplitude."""

    kind: ClassVar[str] = "envelope"

    @abstractmethod
    def amplitude(self, times: Floats) -> Floats:
        """The amplitude at `times`, which span the whole motion. It peaks at 1."""


class IntensityMeasure(Plugin):
    """One number for the strength of a motion."""

    kind: ClassVar[str] = "intensity_measure"
    dimension: ClassVar[Dimension]
    degree: ClassVar[float] = 1.0
    """Scaling a motion by s multiplies the measure by s to this power. Zero is a measure that scaling cannot set."""

    instrumental: ClassVar[bool] = True
    """Whether a record has one. If not, it serves only observations and opinion."""

    @property
    def label(self) -> str:
        """Curves are taken to be in one measure if their labels agree, so it must show the parameters that matter."""
        given = [f"{key} {value}" for key, value in self.model_dump(exclude_defaults=True).items()]
        return f"{self.name}({', '.join(given)})" if given else self.name

    @abstractmethod
    def measure(self, motion: Accelerogram) -> float: ...

    def doubts(self, motion: Accelerogram) -> Iterable[str]:
        """Reasons why this measure of this record may mislead."""
        return ()
