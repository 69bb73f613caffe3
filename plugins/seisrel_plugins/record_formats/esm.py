from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, NotAnAccelerogram, RecordFormat, is_vertical, read_numbers
from seisrel_plugins.record_formats._headers import (
    check_count,
    check_peak,
    find,
    keyed_header,
    number,
    other_quantity,
    tidy_unit,
)


class Esm(RecordFormat):
    """The ASCII (DYNA) files of the Engineering Strong Motion database and of ITACA, with one channel each."""

    name: ClassVar[str] = "esm"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return all(find(rf"^\s*{key}\s*:", lines[:150]) for key in ("SAMPLING_INTERVAL_S", "NDATA"))

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        header, start = keyed_header(lines)
        kind, unit = header.get("DATA_TYPE", "").lower(), tidy_unit(header.get("UNITS", "")) or None
        if quantity := "a spectrum" if "spectr" in kind else other_quantity(kind, None) or other_quantity("", unit):
            raise NotAnAccelerogram(quantity)
        table = read_numbers(lines[start:], first_line=start + 1)
        count = int(number(header.get("NDATA"), "NDATA"))
        warnings = table.warnings + check_count(table.values, count, int(table.lines[-1]))
        warnings += check_peak(table.values, header.get("PGA_CM/S^2") if unit == "cm/s^2" else None)
        name = header.get("STREAM") or header.get("COMPONENT") or "1"
        step = number(header.get("SAMPLING_INTERVAL_S"), "SAMPLING_INTERVAL_S")
        return [
            Channel(
                name=name,
                samples=table.values,
                unit=unit,
                time_step=step,
                vertical=is_vertical(name),
                warnings=warnings,
            )
        ]
