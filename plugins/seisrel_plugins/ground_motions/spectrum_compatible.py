from collections.abc import Iterable
from typing import ClassVar

import numpy as np
from pydantic import Field

from seisrel.api import (
    Accelerogram,
    Floats,
    InputError,
    MotionRequest,
    Problem,
    TargetSpectrum,
    Time,
    spectral_acceleration,
)
from seisrel_plugins.ground_motions._process import Process
from seisrel_plugins.ground_motions._synthesis import frequency_grid, random_phases, sum_of_cosines

_DAMPING = 0.05
_PERIODS_A_DECADE = 40
_TOLERATED_MISFIT, _TRIAL_MOTIONS = 0.1, 12
# Points times periods times iterates, for one trial motion. The twelve then take about two seconds.
_MOST_TRIAL_WORK = 15_000_000


class SpectrumCompatible(Process):
    """Motions whose 5 % response spectrum follows a target (Gasparini and Vanmarcke 1976).

    Sweeping upward in frequency, the power density is G(ω) = [(Sa/r)² − ∫G dω]/[ω(π/(4ζ) − 1)], with r Vanmarcke's
    median peak factor and ζ the damping, raised for a short motion. Each iteration multiplies G by (target/computed)²
    with the same phases, and the closest iterate is kept. No Sa falls below the PGA, so peaks are limited, as in their
    SIMQKE; without that, a soft-soil spectrum is overshot by a quarter at 0.1 s.

    Matched motions scatter far less than real ones, so fragility curves from them are too steep.

    Before a study runs, twelve trial motions are set against the target. That is left out if it would be slow, as for a
    motion of several minutes.
    """

    name: ClassVar[str] = "spectrum_compatible"
    version: ClassVar[int] = 1

    target: TargetSpectrum = Field(description="The spectrum to follow")
    shortest_period: Time | None = Field(None, gt=0, description="Of the band to match; by default 0.05 s")
    longest_period: Time | None = Field(
        None, gt=0, description="By default 5 s; either default yields to a table's end"
    )
    iterations: int = Field(10, ge=0, le=100, description="With none, only the first estimate of G is used")
    limit_peaks: bool = Field(True, description="Round off the peaks that near the target at the shortest period")

    def target_spectrum(self) -> TargetSpectrum:
        return self.target

    def _band(self) -> Floats:
        """The periods at which the motion is matched, from the longest."""
        first, last = self.target.period_range()
        shortest = self.shortest_period or max(0.05, first, 1.2 / self.highest_frequency)
        longest = self.longest_period or min(5.0, last)
        if not 1 / self.highest_frequency <= shortest < longest <= self.duration / 2:
            raise InputError(
                f"A motion of {self.duration:g} s with frequencies up to {self.highest_frequency:g} Hz "
                f"cannot be matched from {shortest:g} to {longest:g} s.",
                "Narrow the band, lengthen the duration, or raise cutoff_frequency and shorten time_step.",
            )
        return np.geomspace(longest, shortest, round(_PERIODS_A_DECADE * np.log10(longest / shortest)) + 3)

    def check(self) -> Iterable[Problem]:
        yield from super().check()
        periods, rng = self._band(), np.random.default_rng(0)
        trial = self._for_trials(len(periods))
        if trial is None:
            return
        motions = (trial.simulate(MotionRequest(rng=rng)) for _ in range(_TRIAL_MOTIONS))
        spectra = [spectral_acceleration(motion, periods) for motion in motions]
        misfit = np.mean(spectra, axis=0) / self.target.acceleration(periods) - 1
        if abs(misfit[worst := np.abs(misfit).argmax()]) > _TOLERATED_MISFIT:
            yield Problem(
                f"Trial motions miss the target on average by {100 * misfit[worst]:+.0f} % at {periods[worst]:.2g} s.",
                "No motion's Sa falls below its PGA. A longer strong phase or a narrower band may help.",
                ("target",),
                warning=True,
            )

    def _for_trials(self, period_count: int) -> "SpectrumCompatible | None":
        """This process if it is quick to simulate, or else the same at a longer step. None if that too is slow."""
        # Four points in a period of the highest frequency hold all its power.
        coarse = self.model_copy(update={"time_step": max(self.time_step, 0.25 / self.highest_frequency)})
        for process in (self, coarse):
            if process.point_count * period_count * (self.iterations + 1) <= _MOST_TRIAL_WORK:
                return process
        return None

    def simulate(self, request: MotionRequest) -> Accelerogram:
        periods, amplitude = self._band(), self.envelope.amplitude(self.times)
        target, nodes = self.target.acceleration(periods), np.log(1 / periods)
        frequencies = frequency_grid(len(amplitude), self.time_step)
        strong_duration = float(np.sum(amplitude**2) ** 2 / np.sum(amplitude**4)) * self.time_step
        density = _first_density(2 * np.pi / periods, target, strong_duration)
        # Below the band the power falls as f⁴, so that the ground's displacement stays bounded.
        outside = np.minimum(frequencies * periods[0], 1.0) ** 4 * (frequencies <= self.cutoff_frequency)
        variances = np.interp(np.log(frequencies), nodes, density) * outside * 2 * np.pi * frequencies[0]
        phases, iterates = random_phases(len(frequencies), request.rng), []
        for _ in range(self.iterations + 1):
            samples = amplitude * sum_of_cosines(variances, phases)[: len(amplitude)]
            motion = self.finished(_rounded_off(samples, target[-1]) if self.limit_peaks else samples)
            shortfall = target / spectral_acceleration(motion, periods)
            iterates.append((float(np.mean(np.log(shortfall) ** 2)), motion))
            variances = variances * np.interp(np.log(frequencies), nodes, shortfall**2)
        return min(iterates, key=lambda iterate: iterate[0])[1]


def _rounded_off(samples: Floats, limit: float) -> Floats:
    """Unchanged up to three quarters of the limit, and bent smoothly toward it beyond."""
    kept = np.clip(samples, -0.75 * limit, 0.75 * limit)
    return kept + 0.25 * limit * np.tanh((samples - kept) / (0.25 * limit))


def _first_density(omegas: Floats, target: Floats, duration: float) -> Floats:
    """The one-sided G at rising circular frequencies."""
    damping = np.minimum(_DAMPING / -np.expm1(-2 * _DAMPING * omegas * duration), 0.4)
    crossings = np.maximum(omegas * duration / (np.pi * np.log(2)), 3.0)
    clumping = -np.expm1(-((4 * damping / np.pi) ** 0.6) * np.sqrt(np.pi * np.log(crossings)))
    variances = target**2 / (2 * np.log(np.maximum(crossings * clumping, 2.0)))
    density, below = np.zeros(len(omegas)), 0.0
    for index, (omega, width) in enumerate(zip(omegas, np.gradient(omegas), strict=True)):
        # A little power is left everywhere, since the iterations can only multiply it.
        resonant = max(variances[index] - below, 0.01 * variances[index])
        density[index] = resonant / (omega * (np.pi / (4 * damping[index]) - 1))
        below += density[index] * width
    return density
