"""Elastic response spectra, exact for a record that is linear between its samples (Nigam and Jennings 1969)."""

import math

import numpy as np
from numpy.typing import ArrayLike

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.motion import Accelerogram
from seisrel.methods.kernels.compiler import compiled

# Between points this close in phase [rad], a cubic through the displacements and velocities finds a peak to
# within (step)⁴/384 of the free vibration's amplitude: 3e-5.
_PHASE_STEP = 1 / 3
# An oscillator with a shorter period is rigid.
_SHORTEST_PERIOD = 1e-4


def spectral_displacement(motion: Accelerogram, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """The peak relative displacement [m] at each period, from rest and within the record's duration."""
    return spectral_acceleration(motion, periods, damping) * (np.asarray(periods, dtype=float) / (2 * np.pi)) ** 2


def spectral_acceleration(motion: Accelerogram, periods: ArrayLike, damping: float = 0.05) -> Floats:
    """The pseudo-acceleration [m/s²] at each period: (2π/T)² × the peak displacement, and the PGA at zero."""
    periods = np.atleast_1d(np.asarray(periods, dtype=float))
    if not (np.isfinite(periods).all() and (periods >= 0).all()):
        raise InputError("A period is negative or not finite.", "Give periods in seconds, from zero up.")
    if not 0 <= damping < 1:
        raise InputError(f"A damping ratio cannot be {damping:g}.", "Give one from 0 to below 1, such as 0.05.")
    result = np.full(len(periods), np.abs(motion.acceleration).max())
    flexible = periods >= _SHORTEST_PERIOD
    frequencies = 2 * np.pi / periods[flexible]
    peaks = compiled(_peaks)(motion.acceleration, motion.time_step, frequencies, float(damping))
    result[flexible] = frequencies**2 * peaks
    return result


def _transition(frequency: float, damping: float, step: float) -> Floats:
    """exp(A step) for the state (u, v, ground acceleration, its rate). The series is exact to rounding here,
    and does not cancel at long periods as the closed form does."""
    result, term = np.eye(4), np.eye(4)
    for order in range(1, 18):
        for row in range(4):
            u, v, ground, _ = term[row]
            term[row, 0] = -(frequency**2) * v * step / order
            term[row, 1] = (u - 2 * damping * frequency * v) * step / order
            term[row, 2] = -v * step / order
            term[row, 3] = ground * step / order
            for column in range(4):
                result[row, column] += term[row, column]
    return result


def _peak_between(u0: float, v0: float, u1: float, v1: float) -> float:
    """The extreme of the cubic with these end values, whose slopes (per step) differ in sign."""
    b, a = 3 * (u1 - u0) - 2 * v0 - v1, v0 + v1 - 2 * (u1 - u0)
    root = math.copysign(math.sqrt(max(b * b - 3 * a * v0, 0.0)), v0)
    s = min(max(v0 / (root - b), 0.0), 1.0)
    return abs(u0 + s * (v0 + s * (b + s * a)))


def _peaks(acceleration: Floats, time_step: float, frequencies: Floats, damping: float) -> Floats:
    peaks = np.zeros(len(frequencies))
    for index, frequency in enumerate(frequencies):
        parts = max(1, math.ceil(frequency * time_step / _PHASE_STEP))
        step = time_step / parts
        transition = _transition(frequency, damping, step)
        uu, uv, ua, ur = transition[0]
        vu, vv, va, vr = transition[1]
        u = v = peak = 0.0
        for sample in range(len(acceleration) - 1):
            rate = (acceleration[sample + 1] - acceleration[sample]) / time_step
            for part in range(parts):
                ground = acceleration[sample] + rate * step * part
                next_u = uu * u + uv * v + (ua * ground + ur * rate)
                next_v = vu * u + vv * v + (va * ground + vr * rate)
                # The cubic rises above its ends by less than a quarter of its end slopes.
                if max(abs(u), abs(next_u)) + 0.25 * step * (abs(v) + abs(next_v)) > peak:
                    peak = max(peak, abs(next_u))
                    if v * next_v < 0.0:
                        peak = max(peak, _peak_between(u, v * step, next_u, next_v * step))
                u, v = next_u, next_v
        peaks[index] = peak
    return peaks
