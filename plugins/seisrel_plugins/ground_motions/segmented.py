import itertools
from collections.abc import Sequence
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.api import Accelerogram, Floats, MotionFit, Shortcuts, Time
from seisrel_plugins._held_numbers import MOST_NUMBERS
from seisrel_plugins.envelopes.tabulated import Tabulated
from seisrel_plugins.ground_motions import _fitting
from seisrel_plugins.ground_motions._filters import AdjustedFilters
from seisrel_plugins.ground_motions._parent import LikeOrPreset
from seisrel_plugins.ground_motions._process import ModulatedProcess
from seisrel_plugins.ground_motions._synthesis import stationary_process

# A fit cuts the record at these shares of its energy: build-up, strong phase, decay.
_CUTS = (0.15, 0.8)
_ENVELOPE_SHARES = (0.001, 0.005, 0.02, 0.05, *np.linspace(0.1, 0.9, 9).tolist(), 0.95, 0.98, 0.995, 0.999)


class Segment(AdjustedFilters):
    start: Time = Field(0.0, ge=0, description="When this segment takes over; the first starts at zero")


class Segmented(ModulatedProcess):
    """An evolutionary process in segments, after Grigoriu, Ruiz and Rosenblueth's (1988) model for Mexico City.

    a(t) = I(t) Σ wⱼ(t) ζⱼ(t), with independent Clough–Penzien processes ζⱼ of unit variance. The windows fade into each
    other as a cosine and a sine, so Σwⱼ² = 1; that form is ours.

    A fit takes a tabulated envelope from the record's cumulative energy, and cuts it where 15 % and 80 % have arrived.
    """

    name: ClassVar[str] = "segmented"
    version: ClassVar[int] = 1
    shortcuts: ClassVar[type[Shortcuts] | None] = LikeOrPreset

    segments: tuple[Segment, ...] = Field(min_length=1, description="In order of time")
    fade_time: Time = Field(2.0, gt=0, description="How long one segment takes to give way to the next")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        starts = [segment.start for segment in self.segments]
        if starts[0] != 0 or (np.diff(starts) <= 0).any():
            raise ValueError("The segments are out of order. Start the first at zero, and each of the others later.")
        for segment in self.segments:
            self.require_frequency(segment.ground_frequency)
        if (numbers := len(self.segments) * self.point_count) > MOST_NUMBERS:
            raise ValueError(
                f"The segments together have {numbers:,} samples, and the limit is {MOST_NUMBERS:,}. "
                "Give fewer segments, or a longer time_step."
            )
        return self

    def carrier(self, rng: np.random.Generator) -> Floats:
        windows = _windows(self.times, [segment.start for segment in self.segments], self.fade_time)
        processes = [
            stationary_process(segment.spectrum, len(self.times), self.time_step, self.cutoff_frequency, rng)
            for segment in self.segments
        ]
        return np.sum(windows * processes, axis=0)

    @classmethod
    def fit(cls, record: Accelerogram) -> MotionFit:
        record = _fitting.centred(record)
        duration, (cutoff, time_step) = float(record.times[-1]), _fitting.sampling(record)
        starts = [0.0, *_fitting.energy_times(record, _CUTS).tolist()]
        fade_time, (knots, amplitudes) = (starts[2] - starts[1]) / 4, _fit_envelope(record)
        envelope = Tabulated(times=tuple(knots), amplitudes=tuple(amplitudes))
        common: dict[str, Any] = {
            "duration": f"{duration:.6g} s",
            "time_step": f"{time_step} s",
            "cutoff_frequency": f"{cutoff:g} Hz",
            "rms_acceleration": f"{amplitudes.max():.4g} m/s^2",
            "fade_time": f"{fade_time:.4g} s",
        }

        def build(filters: Sequence[AdjustedFilters]) -> Segmented:
            segments = [Segment(**dict(one), start=start) for one, start in zip(filters, starts, strict=True)]
            return Segmented(**common, envelope=envelope, segments=tuple(segments))

        pieces = _windows(record.times, starts, fade_time) * record.acceleration
        first = [_fitting.fit_filters(piece, record.time_step, duration, cutoff) for piece in pieces]
        final, warnings = _fitting.calibrated(first, build, record)
        parameters = {
            **common,
            "envelope": {
                "use": envelope.name,
                "times": [f"{time:.6g} s" for time in knots],
                "amplitudes": list(map(_fitting.rounded, amplitudes / amplitudes.max())),
            },
            "segments": [
                {"start": f"{start:.6g} s", **_fitting.written_filters(filters)}
                for start, filters in zip(starts, final, strict=True)
            ],
        }
        return MotionFit(parameters, warnings)


def _windows(times: Floats, starts: Sequence[float], fade_time: float) -> Floats:
    """Each segment's share of the variance is how far it has come in, less how far the next has."""
    begun = [np.sin(np.pi / 2 * np.clip((times - start) / fade_time + 0.5, 0, 1)) ** 2 for start in starts[1:]]
    edges = [np.ones_like(times), *begun, np.zeros_like(times)]
    return np.sqrt(np.maximum([this - following for this, following in itertools.pairwise(edges)], 0.0))


def _fit_envelope(record: Accelerogram) -> tuple[Floats, Floats]:
    """Knots and root-mean-square accelerations, by least squares of ∫I² dt on the record's ∫a² dt."""
    from scipy.optimize import least_squares

    energy, duration = record.cumulative_energy, record.times[-1]
    # Knots closer than a cycle or so would follow single peaks, which belong to the process.
    start, end = _fitting.energy_times(record, [0.05, 0.95])
    strong = record.acceleration[(record.times >= start) & (record.times <= end)]
    spacing, knots = 2 * (end - start) / max(np.count_nonzero(np.diff(strong > 0)), 8), [0.0]
    for time in _fitting.energy_times(record, _ENVELOPE_SHARES):
        knots += [round(time, 2)] if knots[-1] + max(spacing, 0.02) < time < duration - max(spacing, 0.02) else []
    at = np.array([*knots, np.ceil(duration * 100) / 100])
    times = np.interp(np.linspace(0, len(at) - 1, 40 * len(at)), np.arange(len(at)), at)
    target = np.interp(times, record.times, energy)
    guess = np.sqrt(np.interp(at, times, np.gradient(target, times)).clip(1e-8 * energy[-1]))

    def misfit(logarithms: Floats) -> Floats:
        squares = np.interp(times, at, np.exp(logarithms)) ** 2
        reached = np.cumsum(np.append(0.0, np.diff(times) * (squares[1:] + squares[:-1]) / 2))
        # The second term keeps neighbouring knots from trading energy in a zigzag.
        return np.concatenate(
            [(reached - target) / energy[-1], 0.005 * np.diff(logarithms), [reached[-1] / energy[-1] - 1]]
        )

    return at, np.exp(least_squares(misfit, np.log(guess)).x)
