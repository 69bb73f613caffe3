"""The steps that the fits to a record share."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from seisrel.api import Accelerogram, Floats, InputError, MotionRequest, MotionSimulator, spectral_acceleration
from seisrel_plugins.ground_motions._filters import AdjustedFilters, Adjustment, TwoFilters

_NODES_AN_OCTAVE = 6
_CALIBRATION_MOTIONS, _CALIBRATION_ROUNDS = 32, 7
_LOWEST_FREQUENCY = 0.1
# Beyond these the smoothing of the record's spectrum takes gigabytes, or the calibration takes minutes.
_SHORTEST_STEP, _LONGEST_DURATION, _MOST_POINTS = 1e-4, 3600.0, 10**6


def rounded(value: float) -> float:
    """Four digits keep a saved fit readable."""
    return float(f"{value:.4g}")


def energy_times(record: Accelerogram, shares: Sequence[float] | Floats) -> Floats:
    """When the record has delivered these shares of its energy."""
    energy = record.cumulative_energy
    return np.interp(np.multiply(shares, energy[-1]), energy, record.times)


def centred(record: Accelerogram) -> Accelerogram:
    """The record without its mean; refuses one with too little or too much in it to fit."""
    _refuse_if_too_large(record)
    record = Accelerogram(record.name, record.time_step, record.acceleration - record.acceleration.mean())
    start, end = energy_times(record, [0.01, 0.99])
    strong = record.acceleration[(record.times >= start) & (record.times <= end)]
    if np.count_nonzero(np.diff(strong > 0)) < 10 or len(strong) < 64:
        raise InputError(f"{record.name} has too few cycles for a process to be fitted to it.", "Use a whole record.")
    return record


def _refuse_if_too_large(record: Accelerogram) -> None:
    # A step that was read from a column of times may fall short by a rounding error.
    if record.time_step < 0.99 * _SHORTEST_STEP:
        cause = f"{record.name} has a step of {record.time_step:g} s, and the limit for a fit is {_SHORTEST_STEP:g} s."
        raise InputError(cause, "Check the step, or resample the record.")
    points, duration = len(record.acceleration), record.times[-1]
    if points > _MOST_POINTS or duration > _LONGEST_DURATION:
        raise InputError(
            f"{record.name} has {points:,} points in {duration:g} s, and the limit for a fit is {_MOST_POINTS:,} "
            f"points in {_LONGEST_DURATION:g} s.",
            "Cut out the earthquake with start and end.",
        )


def sampling(record: Accelerogram, speed: float = 1.0) -> tuple[float, float]:
    """A cut-off that keeps nearly all the record's power, and a step that holds it on a clock `speed` times faster."""
    power = np.cumsum(np.abs(np.fft.rfft(record.acceleration)) ** 2)
    highest = np.fft.rfftfreq(len(record.acceleration), record.time_step)[np.searchsorted(power, 0.999 * power[-1])]
    cutoff = float(np.clip(np.ceil(highest), 8, 40))
    return cutoff, next(step for step in (0.02, 0.01, 0.005, 0.002) if cutoff * speed * step <= 0.3)


def fit_filters(signal: Floats, time_step: float, duration: float, cutoff: float) -> AdjustedFilters:
    """Clough and Penzien's shape by least squares on the signal's smoothed Fourier amplitude, and what it misses."""
    from scipy.optimize import least_squares

    size = max(4 * len(signal), int(200 / time_step))
    frequencies, power = np.fft.rfftfreq(size, time_step)[1:], np.abs(np.fft.rfft(signal, size))[1:] ** 2
    lowest = max(_LOWEST_FREQUENCY, 1.5 / duration)
    nodes = np.geomspace(lowest, cutoff, round(_NODES_AN_OCTAVE * np.log2(cutoff / lowest)) + 1)
    windows = np.maximum(1 - np.abs(np.log(frequencies / nodes[:, None])) / np.log(nodes[1] / nodes[0]), 0.0)
    density = windows @ power / np.maximum(windows.sum(axis=1), 1e-9)
    density = np.maximum(density / density.max(), 1e-9)

    def shape(logarithms: Floats) -> tuple[TwoFilters, Floats]:
        ground, damping, share, level = np.exp(logarithms).tolist()
        filters = TwoFilters(ground_frequency=ground, ground_damping=damping, filter_frequency=share * ground)
        return filters, level * filters.spectrum(nodes)

    bounds = np.log([[1.01 * lowest, 0.05, 0.02, 1e-6], [0.9 * cutoff, 2.0, 0.9, 1e3]])
    peak = np.clip(np.log(nodes[(density * nodes).argmax()]), bounds[0, 0] + 0.01, bounds[1, 0] - 0.01)
    fits = [
        least_squares(
            lambda x: np.sqrt(shape(x)[1]) - np.sqrt(density),
            [peak, *np.log([damping, 0.2, damping**2])],
            bounds=bounds,
        )
        for damping in (0.1, 0.6)
    ]
    filters, fitted = shape(min(fits, key=lambda fit: fit.cost).x)
    adjustment = Adjustment(frequency_ratios=tuple(nodes / filters.ground_frequency), factors=tuple(density / fitted))
    return AdjustedFilters(**dict(filters), adjustment=adjustment)


def calibrated(
    filters: Sequence[AdjustedFilters],
    build: Callable[[Sequence[AdjustedFilters]], MotionSimulator],
    record: Accelerogram,
) -> tuple[Sequence[AdjustedFilters], list[str]]:
    """Shift power between frequencies until the mean response spectrum has the shape of the record's, smoothed.

    The envelope and the variance stay, so the energy does. The seed is fixed, so a record has one fit. A warning comes
    back if the spectra still differ by nearly a quarter in the main band, where the record's is above 30 % of its peak.
    """
    assert filters[0].adjustment is not None
    nodes = np.multiply(filters[0].adjustment.frequency_ratios, filters[0].ground_frequency)
    frequencies = np.geomspace(nodes[0], nodes[-1], 2 * len(nodes) - 1)
    weights = np.exp(-0.5 * (np.log2(frequencies / nodes[:, None]) * _NODES_AN_OCTAVE) ** 2)
    parent = spectral_acceleration(record, 1 / frequencies)
    # Where the record has next to no power, an oscillator only follows the ground, and tells little of the shape.
    resonant = np.clip(weights @ parent / weights.sum(axis=1) / np.abs(record.acceleration).max() - 1, 0.15, 0.5) * 2
    trust = np.where(nodes > frequencies[parent.argmax()], resonant, 1.0)
    weights /= weights.sum(axis=1, keepdims=True)

    def excess(candidate: Sequence[AdjustedFilters]) -> Floats:
        model, rng = build(candidate), np.random.default_rng(0)
        motions = (model.simulate(MotionRequest(rng=rng)) for _ in range(_CALIBRATION_MOTIONS))
        mean = np.mean([spectral_acceleration(motion, 1 / frequencies) for motion in motions], axis=0)
        return (weights @ mean) / (weights @ parent)

    for _ in range(_CALIBRATION_ROUNDS):
        gain = np.clip(excess(filters) ** (-2 * trust), 0.4, 2.5)
        filters = [_times(one, gain) for one in filters]
    smoothed = weights @ parent
    misfit = np.where(smoothed > 0.3 * smoothed.max(), excess(filters) - 1, 0.0)
    worst = np.abs(misfit).argmax()
    warning = (
        f"The fit to {record.name} misses its spectrum by {100 * misfit[worst]:+.0f} % at {1 / nodes[worst]:.2g} s."
    )
    return filters, [warning] if abs(misfit[worst]) > 0.22 else []


def _times(filters: AdjustedFilters, gain: Floats) -> AdjustedFilters:
    assert filters.adjustment is not None
    factors = tuple((filters.adjustment.factors * gain).tolist())
    return filters.model_copy(update={"adjustment": filters.adjustment.model_copy(update={"factors": factors})})


def written_filters(filters: AdjustedFilters) -> dict[str, Any]:
    """As a study would write them."""
    assert filters.adjustment is not None
    return {
        "ground_frequency": f"{filters.ground_frequency:.4g} Hz",
        "ground_damping": rounded(filters.ground_damping),
        "filter_frequency": f"{filters.filter_frequency:.4g} Hz",
        "adjustment": {key: list(map(rounded, values)) for key, values in filters.adjustment},
    }
