import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from seisrel.api import Channel, InputError, RecordFormat, is_vertical, read_numbers
from seisrel_plugins.record_formats._headers import NUMBER, check_count, check_peak, find, index_of, number, tidy_unit


class Afad(RecordFormat):
    """The ASCII files of Turkey's national network (AFAD), with the columns N-S, E-W and U-D.

    The `esm` format reads the files with one channel each that AFAD's newer database gives.
    """

    name: ClassVar[str] = "afad"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return find(r"STRONG GROUND MOTION RECORDS OF T.{1,2}RK", lines[:10]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        top = index_of(r"^\W*([NSEWUD]-[NSEWUD]\W*){2,3}$", lines, range(min(len(lines), 80)))
        header = lines[:top]
        if top == min(len(lines), 80):
            raise InputError("it has no line that names the columns N-S, E-W and U-D.", "Fetch the file again.")
        count, step = find(r"NUMBER OF DATA\W*(.*)", header), find(r"SAMPLING INTERVAL[^:]*:\W*?([\d.].*)", header)
        peaks = find(r"PGA VALUES\s*\(([^)]*)\)(.*)", header)
        declared = int(number(count and count[1], "the number of data"))
        table = read_numbers(lines[top + 1 :], first_line=top + 2)
        names, columns = re.findall(r"\w-\w", lines[top]), table.columns()
        if len(names) != len(columns):
            cause = f"line {top + 1} names {len(names)} channels, but the rows have {len(columns)} values."
            raise InputError(cause, "Fetch the file again.")
        shared = Channel(
            name="",
            samples=columns[0],
            unit=tidy_unit(peaks[1]) if peaks else None,
            time_step=number(step and step[1], "the sampling interval"),
            warnings=table.warnings + check_count(columns[0], declared, int(table.lines[-1])),
        )
        channels = []
        for name, samples in zip(names, columns, strict=True):
            peak = find(rf"\({name}\)\s*({NUMBER})", [peaks[2]]) if peaks else None
            warnings = shared.warnings + check_peak(samples, peak[1] if peak else None)
            channels.append(replace(shared, name=name, samples=samples, vertical=is_vertical(name), warnings=warnings))
        return channels
