from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, Floats, InputError, NotAnAccelerogram, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import blocks, check_count, find, index_of, stated_unit
from seisrel_plugins.record_formats._numbers import field_width, read_fields

_FIRST_LINE = r"(.*)\(Format v\s*[\d.]+ with\s*\d+ text lines\)"
_SERIES = r"^\s*(\d+)\s+([a-z. ]+?)\s*pts\b.*units\s*=\s*([^(,]*)(.*)"
# Positions in the headers, from 1. The processed step is in milliseconds, and the recorded one in seconds.
_AZIMUTH, _PROCESSED_STEP, _RECORDED_STEP = 54, 62, 34
_UP, _DOWN, _VERTICAL = 400, 401, 402


class Cosmos(RecordFormat):
    """The COSMOS format, v1.20: uncorrected (V1c) or corrected (V2c) acceleration, with one channel or several.

    Channels take their SEED code, such as HNE, or else their number and orientation. Raw counts (V0c) are refused.
    """

    name: ClassVar[str] = "cosmos"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return find(_FIRST_LINE, lines[:10]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        channels, other = list[Channel](), ""
        for block in blocks(lines, _FIRST_LINE):
            content = lines[block.start].partition("(")[0].strip().lower()
            if "accel" in content and "count" not in content:
                channels.append(_channel(lines, block, len(channels) + 1))
            else:
                other = other or content
        if not channels:
            raise NotAnAccelerogram(other)
        return channels


def _header_values(lines: Sequence[str], block: range, kind: str) -> Floats:
    pattern = rf"(\d+)\s+{kind}.header values follow on\s*(\d+) lines(.*)"
    title = index_of(pattern, lines, block)
    if match := find(pattern, lines[title : min(title + 1, block.stop)]):
        stop = index_of(r"values follow|comment line", lines, range(title + 1, block.stop))
        values, _ = read_fields(lines, title + 1, stop, field_width(match[3], 13))
        if len(values) == int(match[1]) >= _PROCESSED_STEP:
            return values
    raise InputError(f"the {kind} header after line {block.start + 1} is not whole.", "Fetch the file again.")


def _channel(lines: Sequence[str], block: range, position: int) -> Channel:
    integers, reals = _header_values(lines, block, "integer"), _header_values(lines, block, "real")
    title = index_of(_SERIES, lines, block)
    header, series = lines[block.start : title], find(_SERIES, lines[title : min(title + 1, block.stop)])
    if series is None:
        raise InputError(f"the channel that starts at line {block.start + 1} has no samples.", "Fetch the file again.")
    if "count" in series[3].lower():
        raise NotAnAccelerogram("raw counts")
    stop = index_of("end.of.data", lines, range(title + 1, block.stop))
    samples, line_numbers = read_fields(lines, title + 1, stop, field_width(series[4], 13))
    steps = [step for step in (reals[_PROCESSED_STEP - 1] / 1000, reals[_RECORDED_STEP - 1]) if step > 0]

    code, described = find(r"<SCNL>\s*\w+\.(\w+)", header), find(r"Sta Chan\s*(\d+)\s*:([^(]*)", header)
    name = code[1] if code else f"Chan {described[1]}: {' '.join(described[2].split())}" if described else str(position)
    azimuth, vertical = integers[_AZIMUTH - 1], is_vertical(name)
    if not vertical and azimuth > 0:
        vertical = azimuth in (_UP, _DOWN, _VERTICAL)
    return Channel(
        name=name,
        samples=samples,
        unit=stated_unit("units: " + series[3]),
        time_step=float(steps[0]) if steps else None,
        vertical=vertical,
        warnings=check_count(samples, int(series[1]), int(line_numbers[-1])),
    )
