"""What the files descended from Caltech's Volumes 1 and 2 share: a block for each channel.

A block has lines of text, a hundred integers, fifty or a hundred reals, and then the samples.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from seisrel.api import Channel, Floats, InputError, is_vertical
from seisrel_plugins.record_formats._headers import (
    CUT_SHORT,
    NUMBER,
    check_count,
    check_peak,
    find,
    index_of,
    number,
    stated_unit,
)
from seisrel_plugins.record_formats._numbers import at_even_step, field_width, read_fields
from seisrel_plugins.record_formats._statements import fraction_of_g

END_OF_CHANNEL = r"^\s*/&|END OF DATA"
INTEGERS = r"^\s*-?\d[-\d\s]{20,}$"
EQUALLY_SPACED = rf"(\d+)\s+POINTS OF ACC(?:EL)? DATA EQUALLY SPACED AT\s*({NUMBER})\s*SEC(.*)"
_AT_A_RATE = rf"(\d+)\s+ACCELEROGRAM POINTS AT\s*({NUMBER})\s*PTS/SEC(.*)"
_REAL_LINES, _LONGEST_HEADER = 7, 200


@dataclass(frozen=True, eq=False)
class _Series:
    samples: Floats
    step: float
    unit: str | None
    warnings: tuple[str, ...]


def channel_name(header: Sequence[str], position: int) -> str:
    """Such as `CHAN 1: 90 DEG` or `N08W`, from the line that starts with CHAN or COMP."""
    if match := find(r"^\s*(CHAN\s*\d+\s*:[^(]*)", header):
        return " ".join(re.split(r"(?i)\s(?:from|location)\b", match[1])[0].split())
    match = find(r"^\s*COMP\s+(\S+)", header)
    return match[1] if match else f"CHAN {position}"


def require_all_channels(header: Sequence[str], found: int, last_line: int, *, closed: bool) -> None:
    """A file may hold one channel of several; but one that stops within a channel's block was cut."""
    match = find(r"\(\s*(\d+)\s+CHNS", header)
    if not closed and match and found < int(match[1]):
        raise InputError(f"it ends at line {last_line}, within channel {found} of {match[1]}.", CUT_SHORT)


def require_nothing_after(lines: Sequence[str], end_mark: int, block: range) -> None:
    """Numbers between a channel's end and the next one's first line are a channel that has lost its first line."""
    if (stray := index_of(INTEGERS, lines, range(min(end_mark + 1, block.stop), block.stop))) < block.stop:
        raise InputError(f"line {stray + 1} belongs to a channel whose first line is missing.", "Fetch the file again.")


def _require_whole_integrals(lines: Sequence[str], rest: range) -> None:
    """A file that is cut within a velocity or a displacement has lost the channels after it."""
    titles = [at for at in rest if "POINTS OF" in lines[at].upper()]
    declared = re.match(r"\s*(\d+)", lines[titles[-1]]) if titles else None
    if declared:
        values, line_numbers = read_fields(lines, titles[-1] + 1, rest.stop, field_width(lines[titles[-1]], 10))
        check_count(values, int(declared[1]), int(line_numbers[-1]))


def _channel(header: Sequence[str], position: int, series: _Series) -> Channel:
    name = channel_name(header, position)
    return Channel(
        name=name,
        samples=series.samples,
        unit=series.unit,
        time_step=series.step,
        vertical=is_vertical(name),
        warnings=series.warnings,
    )


def _head_of(block: range) -> range:
    return range(block.start, min(block.stop, block.start + _LONGEST_HEADER))


def _unit_after(text: str) -> str | None:
    """The end of the line over the samples: `in cm/sec2. (8f10.6)`, `(UNITS: G)` or `IN UNITS CM/SEC/SEC`."""
    return stated_unit("units: " + re.sub(r"(?i)^\W*(?:in\b)?\s*(?:units\b)?\W*(?:of\b)?", "", text))


def corrected_channel(lines: Sequence[str], block: range, position: int) -> Channel:
    """Of Volume 2. The velocity and displacement that follow are passed over."""
    title = index_of(EQUALLY_SPACED, lines, _head_of(block))
    header, line = lines[block.start : title], find(EQUALLY_SPACED, lines[title : min(title + 1, block.stop)])
    if line is None:
        cause = f"the channel that starts at line {block.start + 1} has no acceleration."
        raise InputError(cause, "Fetch the file again.")
    stop = index_of(rf"POINTS OF|{END_OF_CHANNEL}", lines, range(title + 1, block.stop))
    samples, line_numbers = read_fields(lines, title + 1, stop, field_width(line[3], 10))
    peak, unit = find(rf"PEAK ACCELERATION\s*=\s*({NUMBER})\s*CM", header), _unit_after(line[3])
    warnings = check_count(samples, int(line[1]), int(line_numbers[-1]))
    warnings += check_peak(samples, peak[1] if peak and unit == "cm/s^2" else None)
    closed = index_of(END_OF_CHANNEL, lines, range(stop, block.stop)) < len(lines)
    require_all_channels(header, position, block.stop, closed=closed)
    if not closed:
        _require_whole_integrals(lines, range(stop, block.stop))
    require_nothing_after(lines, index_of(END_OF_CHANNEL, lines, range(stop, block.stop)), block)
    return _channel(header, position, _Series(samples, number(line[2], "the time step"), unit, warnings))


def uncorrected_channel(lines: Sequence[str], block: range, position: int) -> Channel:
    """Of Volume 1: evenly sampled since about 1990, and before that as pairs of a time and a value."""
    integers, stop = index_of(INTEGERS, lines, _head_of(block)), index_of(END_OF_CHANNEL, lines, block)
    header, body = lines[block.start : integers], range(integers, stop)
    series = _evenly_sampled(lines, body) or _after_numeric_header(lines, header, body)
    peak = find(rf"MAX\s*=\s*({NUMBER})\s*G\b(?!\s*/)", header)
    warnings = series.warnings + check_peak(series.samples, peak[1] if peak and series.unit == "g" else None)
    require_all_channels(header, position, stop, closed=stop < len(lines))
    require_nothing_after(lines, stop, block)
    return _channel(header, position, _Series(series.samples, series.step, series.unit, warnings))


def _evenly_sampled(lines: Sequence[str], body: range) -> _Series | None:
    title = index_of(f"{_AT_A_RATE}|{EQUALLY_SPACED}", lines, _head_of(body))
    if title == _head_of(body).stop:
        return None
    line = find(_AT_A_RATE, [lines[title]])
    if line is not None:
        step = 1 / number(line[2], "the sampling rate")
    else:
        line = find(EQUALLY_SPACED, [lines[title]])
        assert line is not None
        step = number(line[2], "the time step")
    samples, line_numbers = read_fields(lines, title + 1, body.stop, field_width(line[3], 9))
    warnings = check_count(samples, int(line[1]), int(line_numbers[-1]))
    if fraction := fraction_of_g(line[3]):
        return _Series(samples * fraction.factor, step, fraction.unit, warnings)
    return _Series(samples, step, _unit_after(line[3]), warnings)


def first_sample_line(lines: Sequence[str], body: range) -> tuple[int, int]:
    """The positions of the first line of reals, and of the first line of samples."""
    reals = index_of(r"\.", lines, _head_of(body))
    rows = [at for at in range(reals, _head_of(body).stop) if lines[at].strip()]
    if len(rows) <= _REAL_LINES:
        raise InputError(f"a channel ends at line {body.stop} before its samples.", CUT_SHORT)
    return reals, rows[_REAL_LINES]


def unit_and_divisor(header: Sequence[str]) -> tuple[str | None, float]:
    """From a line such as `UNITS ARE SEC AND G/10`."""
    line = find(r"UNITS\b.*?\b(?:ARE|IS)\s+(?:SEC\w*\.?\s+AND\s+)?(\S+(?:\s*/\s*10+)?)", header)
    if line and (fraction := fraction_of_g(line[1])):
        return fraction.unit, 1 / fraction.factor
    return (stated_unit("units: " + line[1].rstrip(".")) if line else None), 1.0


def declared_count(header: Sequence[str]) -> int:
    match = find(r"NO\.\s*OF POINTS\s*=\s*(\d+)", header)
    return int(number(match and match[1], "the number of points"))


def _after_numeric_header(lines: Sequence[str], header: Sequence[str], body: range) -> _Series:
    _, start = first_sample_line(lines, body)
    count, (unit, divisor) = declared_count(header), unit_and_divisor(header)
    rate = find(rf"AT\s*({NUMBER})\s*SAMPLES/SEC", header)
    values, line_numbers = read_fields(lines, start, body.stop, 7)
    times = values[:-1:2]
    if rate and not (times[1:] >= times[:-1]).all():
        warnings = check_count(values, count, int(line_numbers[-1]))
        return _Series(values / divisor, 1 / number(rate[1], "the sampling rate"), unit, warnings)
    samples = values[1::2]
    # The last line may be filled up with zeros.
    if len(samples) > count and not times[count:].any():
        times, samples = times[:count], samples[:count]
    warnings = check_count(samples, count, int(line_numbers[-1]))
    samples, step, resampled = at_even_step(times, samples, line_numbers[::2])
    return _Series(samples / divisor, step, unit, warnings + resampled)
