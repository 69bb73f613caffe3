from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, NotAnAccelerogram, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import (
    check_count,
    check_peak,
    find,
    keyed_header,
    number,
    other_quantity,
    tidy_unit,
)
from seisrel_plugins.record_formats._numbers import read_fields


class Itaca(RecordFormat):
    """ITACA's older files (`.cor.acc`), with a header of ten lines. The `esm` format reads its present ones."""

    name: ClassVar[str] = "itaca"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return all(find(rf"^\s*{key}\s*:", lines[:30]) for key in (r"Time Increment \(s\)", "Number of Data"))

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        header, start = keyed_header(lines)
        series = find(r"(\w+) time series in (\S+)", lines[:start])
        unit = tidy_unit(series[2]) if series else None
        if quantity := "a spectrum" if find("spectr", lines[start - 2 : start]) else other_quantity("", unit):
            raise NotAnAccelerogram(quantity)
        samples, line_numbers = read_fields(lines, start, len(lines), 14)
        count = int(number(header.get("NUMBER OF DATA"), "the number of data"))
        warnings = check_count(samples, count, int(line_numbers[-1]))
        warnings += check_peak(samples, header.get("PGA (M/S/S)") if unit == "m/s^2" else None)
        name, step = header.get("ORIENTATION") or "1", number(header.get("TIME INCREMENT (S)"), "the time increment")
        return [
            Channel(
                name=name, samples=samples, unit=unit, time_step=step, vertical=is_vertical(name), warnings=warnings
            )
        ]
