import math
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from seisrel.api import Channel, InputError, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import (
    CUT_SHORT,
    NUMBER,
    blocks,
    check_count,
    check_peak,
    find,
    index_of,
    number,
    tidy_unit,
)
from seisrel_plugins.record_formats._numbers import read_fields

_FIRST_LINE = r"\s*(un)?corrected\s+accelerogram"
_NUMERIC_HEADER_LINES, _PER_LINE, _FIELD = 10, 10, 8
# Positions in the numeric header, from 1.
_ACCELERATIONS, _VELOCITIES, _DISPLACEMENTS, _STEP = 34, 35, 36, 66


class GeoNet(RecordFormat):
    """New Zealand's GeoNet files: uncorrected (V1A) or corrected (V2A), in mm/s².

    Each channel has 16 lines of text and 100 numbers before its samples. The velocity and displacement that follow
    them in a V2A file are passed over.
    """

    name: ClassVar[str] = "geonet"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return is_geonet(lines)

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        return [_channel(lines, block) for block in blocks(lines, _FIRST_LINE)]


def is_geonet(lines: Sequence[str]) -> bool:
    if find("^" + _FIRST_LINE, lines[:10]) is None:
        return False
    return bool(find(r"GNS Science", lines[:10]) or find(r"^\s*Number of points\s+\d+\s+Duration", lines[:40]))


def _channel(lines: Sequence[str], block: range) -> Channel:
    text_end = index_of(r"^\s*Displacement\b", lines, block) + 1
    text, rows = lines[block.start : text_end], [at for at in range(text_end, block.stop) if lines[at].strip()]
    if len(rows) <= _NUMERIC_HEADER_LINES:
        raise InputError(f"the channel that starts at line {block.start + 1} ends before its samples.", CUT_SHORT)
    header, _ = read_fields(lines, text_end, rows[_NUMERIC_HEADER_LINES], _FIELD)
    points = find(r"Number of points\s+(\d+)", text)
    count = int(number(points and points[1], "the number of points"))
    if len(header) != _NUMERIC_HEADER_LINES * _PER_LINE:
        raise InputError(f"the numeric header from line {rows[0] + 1} is not whole.", "Fetch the file again.")

    values, line_numbers = read_fields(lines, rows[_NUMERIC_HEADER_LINES], block.stop, _FIELD)
    integrals = max(int(header[_VELOCITIES - 1] + header[_DISPLACEMENTS - 1]), 0)
    samples = values
    if integrals and len(values) > count:
        samples = values[: min(count, np.searchsorted(line_numbers, line_numbers[count - 1], side="right"))]
        if len(values) != count + integrals:
            raise InputError(
                f"the header at line {block.start + 1} declares {count + integrals} values of acceleration, velocity "
                f"and displacement, but there are {len(values)}, ending at line {line_numbers[-1]}.",
                "Fetch the file again.",
            )
    warnings = check_count(samples, count, int(line_numbers[-1]))

    peak = find(rf"^\s*Acceleration:\s*peak\s*({NUMBER})\s*(\S+)", text)
    reading = find(rf"readings in units of\s*({NUMBER})\s*(\S+)", text)
    unit = reading[2] if reading else peak[2] if peak else None
    samples = samples * (number(reading[1], "the unit") if reading else 1.0)
    component = find(r"^\s*Component\s+(\S+)", text)
    name = component[1] if component else f"line {block.start + 1}"
    return Channel(
        name=name,
        samples=samples,
        unit=tidy_unit(unit) if unit else None,
        time_step=_time_step(text, float(header[_STEP - 1])),
        vertical=is_vertical(name),
        warnings=warnings + check_peak(samples, peak[1] if peak else None),
    )


def _time_step(text: Sequence[str], numeric: float) -> float:
    """The text rounds it to a millisecond, and the numeric header to a tenth of one."""
    match = find(rf"at intervals of\s*({NUMBER})|at\s*({NUMBER})\s*s(?:ec)? intervals", text)
    written = float(match[1] or match[2]) if match else numeric
    if not math.isclose(written, numeric, abs_tol=6e-4):
        raise InputError(f"its header gives two steps, {written:g} s and {numeric:g} s.", "Fetch the file again.")
    return numeric
