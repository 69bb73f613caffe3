from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, Floats, InputError, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import (
    NUMBER,
    blocks,
    check_count,
    check_peak,
    find,
    index_of,
    number,
    stated_unit,
)
from seisrel_plugins.record_formats._numbers import even_step, field_width, read_fields
from seisrel_plugins.record_formats._volumes import END_OF_CHANNEL, channel_name, require_all_channels

_FIRST_LINE = r"\s*UNCORRECTED ACCELEROGRAM DATA"
_AT_A_RATE = rf"(\d+)\s+ACCELEROGRAM POINTS AT\s*({NUMBER})\s*PTS/SEC(.*)"
# A hundred integers and fifty reals follow the text.
_NUMERIC_HEADER_LINES = 14


class Renadic(RecordFormat):
    """Uncorrected accelerograms (Volume 1) of Chile's RENADIC, and of CSMIP if they are evenly sampled.

    Times and values alternate, usually in tenths of g. The `csmip_v2` format reads RENADIC's corrected files.
    """

    name: ClassVar[str] = "renadic"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        first = next((line for line in lines if line.strip()), "")
        return find("^" + _FIRST_LINE, [first]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        channels = []
        for position, block in enumerate(blocks(lines, _FIRST_LINE), 1):
            numeric, stop = index_of(r"^\s*-?\d[-\d\s]{20,}$", lines, block), index_of(END_OF_CHANNEL, lines, block)
            header = lines[block.start : numeric]
            samples, step, unit, warnings = _samples(lines, header, range(numeric, stop))
            peak = find(rf"MAX\s*=\s*({NUMBER})\s*G\b", header)
            warnings += check_peak(samples, peak[1] if peak and unit == "g" else None)
            require_all_channels(header, position, stop, closed=stop < len(lines))
            name = channel_name(header, position)
            channels.append(
                Channel(
                    name=name, samples=samples, unit=unit, time_step=step, vertical=is_vertical(name), warnings=warnings
                )
            )
        return channels


def _samples(
    lines: Sequence[str], header: Sequence[str], body: range
) -> tuple[Floats, float, str | None, tuple[str, ...]]:
    title = index_of(_AT_A_RATE, lines, body)
    if series := find(_AT_A_RATE, lines[title : title + 1]):
        samples, line_numbers = read_fields(lines, title + 1, body.stop, field_width(series[3], 9))
        warnings = check_count(samples, int(series[1]), int(line_numbers[-1]))
        return samples, 1 / number(series[2], "the sampling rate"), stated_unit(series[3]), warnings

    rows = [index for index in body if lines[index].strip()][_NUMERIC_HEADER_LINES:]
    if not rows:
        raise InputError(f"a channel ends at line {body.stop} before its samples.", "Fetch the file again.")
    values, line_numbers = read_fields(lines, rows[0], body.stop, 7)
    times, samples = values[:-1:2], values[1::2]
    count = find(r"NO\. OF POINTS\s*=\s*(\d+)", header)
    warnings = check_count(samples, int(number(count and count[1], "the number of points")), int(line_numbers[-1]))
    units = find(r"ARE SEC AND\s+(G\s*/\s*10\b)?(\S*)", header)
    unit = None if units is None else "g" if units[1] else stated_unit("units: " + units[2].rstrip("."))
    return samples / (10 if units and units[1] else 1), even_step(times, line_numbers[::2]), unit, warnings
