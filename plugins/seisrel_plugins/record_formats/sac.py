import struct
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from seisrel.api import BinaryRecordFormat, Channel, InputError, NotAnAccelerogram
from seisrel_plugins.record_formats._obspy import channel_of, read_traces

_UNDEFINED = -12345
# Of the header's version, in bytes; and the values of `iftype` and `idep` (SAC Data File Format, IRIS).
_VERSION_OFFSET, _TIME_SERIES, _ACCELERATION = 304, 1, 8
_OTHER_QUANTITIES = {6: "displacement", 7: "velocity", 50: "volts"}
# A micro-g. Far below it, a file that declares acceleration cannot be in SAC's own unit of nm/s².
_WEAKEST_PEAK = 1e4
# Of a digitiser with 26 bits. Above it, single precision makes whole numbers of any samples.
_LARGEST_COUNT = 2**25
_LINES_OF_NUMBERS, _PER_LINE = 22, 5


class Sac(BinaryRecordFormat):
    """SAC files, binary or alphanumeric, through ObsPy (Beyreuther et al. 2010). Needs the `obspy` extra.

    A file whose header declares acceleration is in nm/s², as SAC defines it. Any other needs its `unit`, or for counts
    a StationXML file or a `sensitivity`. The header's `scale` is not applied, since programs differ on its meaning.
    """

    name: ClassVar[str] = "sac"
    version: ClassVar[int] = 1

    def recognises_bytes(self, content: bytes) -> bool:
        return _is_binary(content) or _is_alphanumeric(content)

    def read_bytes(self, content: bytes, stations: Mapping[str, bytes]) -> Sequence[Channel]:
        (trace,), _ = read_traces(content, "SAC" if _is_binary(content) else "SACXY", "a SAC file")
        header = trace.stats.sac
        if header.get("iftype", _TIME_SERIES) != _TIME_SERIES:
            raise NotAnAccelerogram("a spectrum or other pairs of numbers")
        if not header.get("leven", 1):
            raise InputError("it is not evenly sampled.", "Interpolate it in SAC first.")
        if header.get("idep") in _OTHER_QUANTITIES:
            raise NotAnAccelerogram(_OTHER_QUANTITIES[header["idep"]])
        samples = trace.data.astype(float)
        channel = channel_of(trace, samples, stations, trace.stats.channel or "1")
        if header.get("cmpinc") in (0, 90, 180) and not channel.vertical:
            channel = replace(channel, vertical=bool(header["cmpinc"] != 90) if channel.vertical is None else False)
        peak = np.abs(samples).max(initial=0.0)
        if header.get("idep") != _ACCELERATION or (channel.unit is not None and peak <= _LARGEST_COUNT):
            return [channel]
        if peak < _WEAKEST_PEAK:
            doubt = "its header declares acceleration, which SAC takes in nm/s², but its values are too small for that."
            return [replace(channel, sensitivity=None, warnings=(*channel.warnings, doubt))]
        note = "its header declares acceleration, so its unit is taken as nm/s²."
        return [replace(channel, unit="nm/s^2", warnings=(*channel.warnings, note))]


def _is_binary(content: bytes) -> bool:
    """In either byte order. Every header leaves some of its 70 reals undefined."""
    if len(content) < _VERSION_OFFSET + 4:
        return False
    return any(
        struct.unpack_from(order + "i", content, _VERSION_OFFSET)[0] in (6, 7)
        and _UNDEFINED in struct.unpack_from(order + "70f", content)
        for order in "<>"
    )


def _is_alphanumeric(content: bytes) -> bool:
    rows = [line.split() for line in content[:4000].splitlines()[:_LINES_OF_NUMBERS]]
    is_in_fives = len(rows) == _LINES_OF_NUMBERS and all(len(row) == _PER_LINE for row in rows)
    return is_in_fives and rows[15][1] in (b"6", b"7") and any(b"-12345" in row for row in rows)
