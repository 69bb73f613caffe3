from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from numpy.polynomial import Polynomial
from pydantic import Field, model_validator

from seisrel.api import Accelerogram, Dimension, Floats, MotionFit, Parameters, Rate, Shortcuts, Time
from seisrel_plugins.envelopes.yeh_wen import YehWenEnvelope
from seisrel_plugins.ground_motions import _fitting
from seisrel_plugins.ground_motions._filters import AdjustedFilters
from seisrel_plugins.ground_motions._parent import LikeOrPreset
from seisrel_plugins.ground_motions._process import MOST_POINTS, ModulatedProcess
from seisrel_plugins.ground_motions._synthesis import warped_process


class Crossings(Parameters):
    """The mean count of zero crossings by time t, μ = r₁t + r₂t² + r₃t³. Only its shape matters."""

    r1: Rate = Field(gt=0, description="r₁")
    r2: Annotated[float, Dimension("a rate per second", "1/s^2", "1/s^2")] = Field(0.0, description="r₂")
    r3: Annotated[float, Dimension("a rate per second squared", "1/s^3", "1/s^3")] = Field(0.0, description="r₃")
    reference_time: Time = Field(0.0, ge=0, description="t₀, when the frequencies are those of the filters")

    def clock(self) -> Polynomial:
        """φ(t) = μ(t)/μ′(t₀)."""
        count = Polynomial([0.0, self.r1, self.r2, self.r3])
        return count / count.deriv()(self.reference_time)


class YehWen(ModulatedProcess, AdjustedFilters):
    """Yeh and Wen (1990): a Clough–Penzien process ζ modulated in amplitude and frequency, a(t) = I(t) ζ(φ(t)).

    The clock φ follows the count of zero crossings, so every frequency is multiplied by φ′(t). The cut-off applies
    to ζ, and is lowered if the time step could not hold it at the largest φ′.

    A fit takes the envelope from the record's cumulative energy, the clock from its crossings, and the filters from
    its spectrum on that clock. The `adjustment` is ours: one pair of filters cannot follow most records' spectra.
    """

    name: ClassVar[str] = "yeh_wen"
    version: ClassVar[int] = 1
    shortcuts: ClassVar[type[Shortcuts] | None] = LikeOrPreset

    crossings: Crossings = Field(description="The frequency modulation")

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        self.require_frequency(self.ground_frequency)
        rate = Polynomial([self.crossings.r1, 2 * self.crossings.r2, 3 * self.crossings.r3])
        at = np.append(np.linspace(0.0, self.duration, 200), self.crossings.reference_time)
        if rate(at).min() <= 0:
            raise ValueError(
                f"The rate of crossings is not positive at {at[rate(at) <= 0][0]:.3g} s. "
                "Shorten the duration, or change r2 and r3."
            )
        # The process is made on the clock's own time, which runs far ahead if the rate of crossings rises steeply.
        mean_rate = rate.integ()(self.duration) / self.duration
        points = mean_rate / rate(self.crossings.reference_time) * self.duration / self.time_step
        if points > 1.5 * MOST_POINTS:
            raise ValueError(
                f"On the clock of its crossings the motion has {points:,.0f} samples, and the limit is "
                f"{1.5 * MOST_POINTS:,.0f}. Lower r2 and r3, or move reference_time to the strong phase."
            )
        return self

    def carrier(self, rng: np.random.Generator) -> Floats:
        clock = self.crossings.clock()
        cutoff = min(self.cutoff_frequency, 0.5 / self.time_step / clock.deriv()(self.times).max())
        return warped_process(self.spectrum, clock(self.times), self.time_step, cutoff, rng)

    @classmethod
    def fit(cls, record: Accelerogram) -> MotionFit:
        record = _fitting.centred(record)
        times, duration = record.times, float(record.times[-1])
        envelope, crossings = _fit_envelope(record), _fit_crossings(record)
        clock = crossings.clock()
        cutoff, time_step = _fitting.sampling(record, clock.deriv()(times).max())
        rms = float(np.sqrt(record.cumulative_energy[-1] / np.trapezoid(envelope.amplitude(times) ** 2, times)))
        common: dict[str, Any] = {
            "duration": f"{duration:.6g} s",
            "time_step": f"{time_step} s",
            "cutoff_frequency": f"{cutoff:g} Hz",
            "rms_acceleration": f"{rms:.4g} m/s^2",
        }

        def build(filters: Sequence[AdjustedFilters]) -> YehWen:
            return YehWen(**common, **dict(filters[0]), envelope=envelope, crossings=crossings)

        filters = _fitting.fit_filters(_on_clock(record, clock), record.time_step / 4, duration, cutoff)
        (filters,), warnings = _fitting.calibrated([filters], build, record)
        parameters = {
            **common,
            "envelope": {
                "use": envelope.name,
                "onset": f"{round(envelope.onset, 3):g} s",
                "rise_exponent": _fitting.rounded(envelope.rise_exponent),
                "knee_time": f"{envelope.knee_time:.4g} s",
                "knee_exponent": _fitting.rounded(envelope.knee_exponent),
                "decay_rate": f"{round(envelope.decay_rate, 6):.4g} 1/s",
            },
            "crossings": {
                "r1": f"{crossings.r1:.5g} 1/s",
                "r2": f"{crossings.r2:.5g} 1/s^2",
                "r3": f"{crossings.r3:.5g} 1/s^3",
                "reference_time": f"{crossings.reference_time:.4g} s",
            },
            **_fitting.written_filters(filters),
        }
        return MotionFit(parameters, warnings)


def _fit_envelope(record: Accelerogram) -> YehWenEnvelope:
    """Least squares of ∫I² dt on the record's ∫a² dt."""
    from scipy.optimize import least_squares

    times = np.linspace(0.0, record.times[-1], 1000)
    target = np.interp(times, record.times, record.cumulative_energy / record.cumulative_energy[-1])
    first, early, middle, late = _fitting.energy_times(record, [0.002, 0.1, 0.5, 0.95])

    def envelope(x: Floats) -> YehWenEnvelope:
        rise, knee, turn = np.exp(x[:3]).tolist()
        return YehWenEnvelope(
            rise_exponent=rise, knee_time=knee * late, knee_exponent=turn, decay_rate=x[3] / late, onset=x[4] * first
        )

    def misfit(x: Floats) -> Floats:
        energy = np.cumsum(envelope(x).amplitude(times) ** 2)
        return energy / energy[-1] - target

    bounds = ([np.log(0.3), np.log(0.005), np.log(0.3), 0, 0], [np.log(40), np.log(2), np.log(60), 60, 1])
    starts = [
        [np.log(rise), np.log(np.clip((knee - first / 2) / late, 0.01, 1.5)), np.log(rise + 2), 1, 0.5]
        for rise in (2, 10)
        for knee in (early, middle)
    ]
    return envelope(min((least_squares(misfit, start, bounds=bounds) for start in starts), key=lambda fit: fit.cost).x)


def _fit_crossings(record: Accelerogram) -> Crossings:
    """Least squares on the count of crossings while the ground shakes; noise before and after has no say."""
    from scipy.optimize import lsq_linear

    start, middle, end = _fitting.energy_times(record, [0.01, 0.5, 0.99])
    duration, within = record.times[-1], (record.times >= start) & (record.times <= end)
    count = np.cumsum(np.diff(record.acceleration[within] > 0, prepend=False))
    # In Bernstein's form, bounds on the coefficients bound the rate over the whole duration.
    s = Polynomial([0.0, 1 / duration])
    basis = [((1 - s) ** 2).integ(), (2 * s * (1 - s)).integ(), (s**2).integ()]
    design = np.column_stack([term(record.times[within]) for term in basis])
    mean_rate = count[-1] / (end - start)
    weights = lsq_linear(design - design.mean(axis=0), count - count.mean(), (0.4 * mean_rate, 2 * mean_rate)).x
    _, r1, r2, r3 = np.sum(
        [np.pad(w * term.coef, (0, 4 - len(term.coef))) for w, term in zip(weights, basis, strict=True)], axis=0
    )
    return Crossings(r1=r1, r2=r2, r3=r3, reference_time=middle)


def _on_clock(record: Accelerogram, clock: Polynomial) -> Floats:
    """The record at even steps of φ, four to each of its own. It is not divided by the envelope, as Yeh and Wen do,
    so that the strong phase, not the noise at the ends, sets the spectrum."""
    from scipy.interpolate import CubicSpline

    warped = clock(record.times)
    return CubicSpline(warped, record.acceleration)(np.arange(0.0, warped[-1], record.time_step / 4))
