"""What the formats that ObsPy reads share: loading it, and the sensitivities of a StationXML file."""

import importlib
import io
import math
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from seisrel.api import Channel, Floats, InputError, NotAnAccelerogram, is_vertical, parse_xml, units
from seisrel_plugins.record_formats._headers import other_quantity, tidy_unit

# The second letter of a SEED code names the sensor. H is a seismometer, which measures velocity.
_SEISMOMETER = "H"


@dataclass(frozen=True)
class Sensor:
    """`sensitivity` is in counts per `unit`, and `dip` in degrees down from the horizontal."""

    sensitivity: float
    unit: str
    dip: float | None


def _obspy(what: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):
            return importlib.import_module("obspy")
    except ImportError as error:
        raise InputError(
            f"it is {what}, which is read through ObsPy; and that cannot be loaded: {error}.",
            'Install it with pip install ".[obspy]" in seisrel\'s folder, or with pip install obspy.',
        ) from None


def read_traces(content: bytes, obspy_format: str, what: str) -> tuple[list[Any], list[str]]:
    """ObsPy's traces, and the warnings that it gave."""
    obspy = _obspy(what)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            traces = list(obspy.read(io.BytesIO(content), format=obspy_format, check_compression=False))
        except Exception as error:  # ObsPy reports a damaged file with many unrelated exception types
            cause = " ".join(str(error).split())[:200].rstrip(".")
            raise InputError(f"it is {what}, but is damaged or cut short: {cause}.", "Fetch the file again.") from None
    return traces, [" ".join(str(one.message).split()) for one in caught]


@lru_cache(maxsize=32)
def _inventory(name: str, content: bytes) -> Any:
    parse_xml(name, content)  # It refuses entities, which ObsPy's own parser would expand.
    obspy = _obspy("StationXML")
    try:
        with warnings.catch_warnings(action="ignore"):
            return obspy.read_inventory(io.BytesIO(content), format="STATIONXML")
    except Exception as error:  # as above
        raise InputError(f"{name} cannot be read as StationXML: {error}.", "Fetch it again.") from None


def _sensor(trace: Any, stations: Mapping[str, bytes]) -> Sensor | None:
    """That of the trace's channel at the time of the record, since instruments are changed over the years."""
    stats, found = trace.stats, set()
    for name, content in stations.items():
        chosen = _inventory(name, content).select(
            network=stats.network or "*", station=stats.station, channel=stats.channel, time=stats.starttime
        )
        for channel in [channel for network in chosen for station in network for channel in station]:
            overall = channel.response and channel.response.instrument_sensitivity
            if channel.location_code.strip(" -") == stats.location.strip(" -") and overall and overall.value:
                dip = None if channel.dip is None else float(channel.dip)
                found.add(Sensor(float(overall.value), str(overall.input_units), dip))
    if len(found) > 1:
        raise InputError(f"the StationXML files give {trace.id} several sensitivities.", "Keep only the right file.")
    return found.pop() if found else None


def channel_of(trace: Any, samples: Floats, stations: Mapping[str, bytes], name: str) -> Channel:
    """Whole numbers are counts. Any others have no unit, until the user or a format gives one."""
    if not np.isfinite(samples).all():
        at = int(np.flatnonzero(~np.isfinite(samples))[0])
        raise InputError(f"sample {at + 1} of {name} is missing or infinite.", "Fetch the file again.")
    sensor, code = _sensor(trace, stations), trace.stats.channel.upper()
    in_counts, vertical, notes = bool((samples == samples.round()).all()), is_vertical(code), []
    is_seismometer = len(code) == 3 and code[1] == _SEISMOMETER
    sensitivity = None
    if sensor is not None:
        unit = tidy_unit(sensor.unit)
        if quantity := other_quantity("", unit) if in_counts else None:
            raise NotAnAccelerogram(quantity if "/" in unit or unit.endswith("m") else f"readings in {sensor.unit}")
        if other_quantity("", unit) is None and math.isfinite(sensor.sensitivity):
            sensitivity = sensor.sensitivity / units.unit_factor(unit, units.ACCELERATION)
        if sensor.dip is not None and code[-1:] != "Z":
            vertical = abs(sensor.dip) > 45
    elif in_counts and is_seismometer:
        raise NotAnAccelerogram("a seismometer's counts of velocity")
    elif stations and in_counts:
        notes.append(f"no StationXML file gives a sensitivity for {trace.id} at {trace.stats.starttime}.")
    if is_seismometer and not in_counts:
        notes.append(f"{name} is a seismometer's channel. It is read as acceleration, so it must have been converted.")
    return Channel(
        name=name,
        samples=samples,
        unit="counts" if in_counts else None,
        time_step=float(f"{trace.stats.delta:.7g}"),
        vertical=vertical,
        warnings=tuple(notes),
        sensitivity=sensitivity,
    )
