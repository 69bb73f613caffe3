from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, InputError, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import (
    NUMBER,
    blocks,
    check_count,
    check_peak,
    find,
    index_of,
    not_acceleration,
    number,
    stated_unit,
)
from seisrel_plugins.record_formats._numbers import field_width, read_fields
from seisrel_plugins.record_formats._volumes import END_OF_CHANNEL, channel_name, require_all_channels

_SERIES = rf"(\d+)\s+POINTS OF ACCEL DATA EQUALLY SPACED AT\s*({NUMBER})\s*SEC\W*(?:IN\b|UNITS\W*)?(.*)"


class CsmipV2(RecordFormat):
    """Corrected accelerograms (Volume 2) of the California Strong Motion Instrumentation Program, and of RENADIC.

    The velocity and displacement that follow each channel are passed over.
    """

    name: ClassVar[str] = "csmip_v2"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return find(r"^\s*(CORRECTED ACCELEROGRAM|RESPONSE AND FOURIER AMPLITUDE SPECTRA)", lines[:10]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        if find(r"^\s*RESPONSE AND FOURIER", lines[:10]):
            raise not_acceleration("spectra")
        channels = []
        for position, block in enumerate(blocks(lines, r"\s*CORRECTED ACCELEROGRAM"), 1):
            title = index_of(_SERIES, lines, block)
            header, series = lines[block.start : title], find(_SERIES, lines[title : min(title + 1, block.stop)])
            if series is None:
                raise InputError(
                    f"the channel that starts at line {block.start + 1} has no acceleration.", "Fetch the file again."
                )
            stop = index_of(rf"POINTS OF|{END_OF_CHANNEL}", lines, range(title + 1, block.stop))
            samples, line_numbers = read_fields(lines, title + 1, stop, field_width(series[3], 10))
            peak = find(rf"PEAK ACCELERATION\s*=\s*({NUMBER})\s*CM", header)
            unit = stated_unit("units: " + series[3])
            warnings = check_count(samples, int(series[1]), int(line_numbers[-1]))
            warnings += check_peak(samples, peak[1] if peak and unit == "cm/s^2" else None)
            closed = index_of(END_OF_CHANNEL, lines, range(stop, block.stop)) < len(lines)
            require_all_channels(header, position, block.stop, closed=closed)
            name, step = channel_name(header, position), number(series[2], "the time step")
            channels.append(
                Channel(
                    name=name, samples=samples, unit=unit, time_step=step, vertical=is_vertical(name), warnings=warnings
                )
            )
        return channels
