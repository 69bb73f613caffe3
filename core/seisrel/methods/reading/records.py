"""From a file of any known format to accelerograms in SI, with the checks that every format needs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from seisrel.interfaces.errors import InputError
from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.record_format import Channel, RecordFormat
from seisrel.methods.reading.text import read_lines
from seisrel_schemas.units import ACCELERATION, GRAVITY, UnitError, unit_factor

# The strongest horizontal motions on record are below 3 g.
_IMPLAUSIBLE_PEAK, _SUSPECT_PEAK, _SUSPECT_WEAK_PEAK = 5 * GRAVITY, 2 * GRAVITY, 0.001 * GRAVITY
_USUAL_PEAKS = ((1.5, "g"), (20, "m/s^2"), (2000, "cm/s^2"), (np.inf, "mm/s^2"))
_LONGEST_STEP, _FEWEST_SAMPLES = 0.25, 3


def read_channels(path: Path, formats: Sequence[RecordFormat]) -> Sequence[Channel]:
    """The channels of a file, in its order, read by the first of `formats` that recognises its content."""
    lines = read_lines(path)
    if not any(line.strip() for line in lines):
        raise InputError(f"{path.name} is empty.", "Check that it was copied whole.")
    for reader in sorted(formats, key=lambda reader: reader.fallback):
        if reader.recognises(lines):
            try:
                return reader.read(lines)
            except InputError as error:
                raise InputError(f"{path.name}: {error.cause}", error.remedy) from None
    names = ", ".join(reader.name for reader in formats)
    raise InputError(
        f"{path.name} is not recognised as any of: {names}.", "Save it as columns of time and acceleration."
    )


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
    channel = replace(channel, unit=channel.unit or unit, time_step=channel.time_step or time_step)
    if channel.unit is None or channel.time_step is None:
        needs = {
            "unit": (channel.unit, "its unit (unit: g, or --unit g)"),
            "time step": (channel.time_step, "its step (time_step: 0.01 s, or --dt 0.01)"),
        }
        missing = {what: how for what, (value, how) in needs.items() if value is None}
        raise InputError(
            f"{name} does not state its {' or its '.join(missing)}.",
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
    likely = next(unit for limit, unit in _USUAL_PEAKS if written_peak < limit)
    finding = f"{name} peaks at {written_peak:.4g} {channel.unit}" + (
        f" ({peak / GRAVITY:.3g} g)" if channel.unit != "g" else ""
    )
    if peak > _IMPLAUSIBLE_PEAK:
        raise InputError(f"{finding}, which is implausible for an earthquake.", f"Its unit is probably {likely}.")
    if peak > _SUSPECT_PEAK or (0 < peak < _SUSPECT_WEAK_PEAK and not stated_by_file):
        warnings.append(f"{finding}, which is unusual." + (f" Is its unit {likely}?" if likely != channel.unit else ""))
    return Accelerogram(name, channel.time_step, channel.samples * _factor(channel.unit, name)), warnings


def _factor(unit: str, name: str) -> float:
    try:
        return unit_factor(unit, ACCELERATION)
    except UnitError as error:
        raise InputError(f"{name}: {error.cause}", error.remedy) from None
