"""From a file's channel to an accelerogram in SI, with the checks that every format needs."""

from dataclasses import replace

import numpy as np

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.record_format import COUNTS, Channel
from seisrel_schemas.units import ACCELERATION, GRAVITY, UnitError, unit_factor

# The strongest horizontal motions on record are below 3 g.
_IMPLAUSIBLE_PEAK, _SUSPECT_PEAK, _SUSPECT_WEAK_PEAK = 5 * GRAVITY, 2 * GRAVITY, 0.001 * GRAVITY
_USUAL_PEAKS = ((1.5, "g"), (20, "m/s^2"), (2000, "cm/s^2"), (20_000, "mm/s^2"))
_LONGEST_STEP, _FEWEST_SAMPLES, _FEWEST_FOR_A_SPIKE = 0.25, 3, 100


def is_in_counts(channel: Channel, unit: str | None, sensitivity: float | None) -> bool:
    """Samples of no stated unit are counts if a sensitivity is known for them and no `unit` is given."""
    if channel.unit is not None:
        return channel.unit == COUNTS
    return unit is None and (channel.sensitivity or sensitivity) is not None


def from_counts(channel: Channel, name: str, sensitivity: float | None) -> Channel:
    """In m/s². An accelerometer's response is flat over the periods of buildings, so one factor converts it."""
    found = channel.sensitivity or sensitivity
    if found is None:
        raise InputError(
            " ".join([f"{name} holds raw counts, which a unit cannot convert.", *map(_sentence, channel.warnings)]),
            "Give the station's StationXML file (stationxml: FILE, or --stationxml FILE), or the sensitivity in "
            "counts per m/s² (sensitivity: 213800, or --sensitivity 213800).",
        )
    warnings = [f"the counts of {channel.name} are divided by {found:.6g} per m/s², and their mean is removed."]
    if channel.unit is None:
        warnings.append("its samples are not whole numbers, but are taken as counts. If they are not, give their unit.")
    if sensitivity and not np.isclose(found, sensitivity, rtol=1e-3):
        warnings.append(f"the sensitivity of its StationXML file is used instead of {sensitivity:g}.")
    samples = (channel.samples - channel.samples.mean()) / found
    return replace(channel, samples=samples, unit="m/s^2", warnings=(*channel.warnings, *warnings))


def _sentence(clause: str) -> str:
    return clause[:1].upper() + clause[1:]


def to_accelerogram(
    channel: Channel, name: str, *, unit: str | None = None, time_step: float | None = None
) -> tuple[Accelerogram, list[str]]:
    """The channel in SI, and warnings about it. `unit` and `time_step` serve where the file gives none."""
    warnings = [f"{name}: {warning}" for warning in channel.warnings]
    stated_by_file = channel.unit is not None
    if channel.unit and unit and not np.isclose(_factor(channel.unit, name), _factor(unit, name), rtol=1e-3):
        warnings.append(f"{name} states its unit as {channel.unit}, which is used instead of {unit}.")
    if channel.time_step and time_step and not np.isclose(channel.time_step, time_step, rtol=1e-3):
        warnings.append(f"{name} has a step of {channel.time_step:g} s, which is used instead of {time_step:g} s.")
    if channel.time_step is None and len(channel.samples) and channel.samples[0] == time_step:
        warnings.append(f"{name} starts with {time_step:g}, which is taken as a sample. If it is the step, remove it.")
    channel = replace(channel, unit=channel.unit or unit, time_step=channel.time_step or time_step)
    if channel.unit is None or channel.time_step is None:
        needs = {
            "unit": (channel.unit, "its unit (unit: g, or --unit g)"),
            "time step": (channel.time_step, "its step (time_step: 0.01 s, or --dt 0.01)"),
        }
        missing = {what: how for what, (value, how) in needs.items() if value is None}
        raise InputError(
            " ".join([f"{name} does not state its {' or its '.join(missing)}.", *map(_sentence, channel.warnings)]),
            f"Give {' and '.join(missing.values())}; nothing is guessed.",
        )
    if not 0 < channel.time_step <= _LONGEST_STEP:
        raise InputError(
            f"{name} has a time step of {channel.time_step:g} s, which no accelerogram has.", "Give times in seconds."
        )
    if len(channel.samples) < _FEWEST_SAMPLES:
        raise InputError(
            f"{name} is too short: it has {len(channel.samples)} samples.", "Check that it was copied whole."
        )

    written_peak = float(np.abs(channel.samples).max())
    peak = written_peak * _factor(channel.unit, name)
    likely = next((unit for limit, unit in _USUAL_PEAKS if written_peak < limit), COUNTS)
    finding = f"{name} peaks at {written_peak:.4g} {channel.unit}" + (
        f" ({peak / GRAVITY:.3g} g)" if channel.unit != "g" else ""
    )
    if not peak <= _IMPLAUSIBLE_PEAK:
        raise InputError(f"{finding}, which is implausible for an earthquake.", f"Its unit is probably {likely}.")
    if peak > _SUSPECT_PEAK or (0 < peak < _SUSPECT_WEAK_PEAK and not stated_by_file):
        warnings.append(f"{finding}, which is unusual." + (f" Is its unit {likely}?" if likely != channel.unit else ""))
    warnings += _on_spike(channel.samples, name)
    return Accelerogram(name, channel.time_step, channel.samples * _factor(channel.unit, name)), warnings


def _on_spike(samples: Floats, name: str) -> list[str]:
    """Ground motion has no peak of a single sample. A count, a mark or a garbled digit does."""
    at = int(np.abs(samples).argmax())
    others = np.delete(samples, at)
    neighbours = others[max(at - 1, 0) : at + 1]
    if (
        len(samples) < _FEWEST_FOR_A_SPIKE
        or np.abs(samples[at] - neighbours).min() <= 3 * np.abs(np.diff(others)).max()
    ):
        return []
    return [f"{name}: its peak of {samples[at]:.4g} is a spike of one sample, number {at + 1}. Check that value."]


def _factor(unit: str, name: str) -> float:
    try:
        return unit_factor(unit, ACCELERATION)
    except UnitError as error:
        raise InputError(f"{name}: {error.cause}", error.remedy) from None
