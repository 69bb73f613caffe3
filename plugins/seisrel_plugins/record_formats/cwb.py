import re
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from seisrel.api import Channel, InputError, NotAnAccelerogram, RecordFormat, is_vertical, read_numbers
from seisrel_plugins.record_formats._headers import NUMBER, check_peak, find, other_quantity, stated_unit
from seisrel_plugins.record_formats._numbers import even_step

_HEADER_LINES = 80


class Cwb(RecordFormat):
    """The ASCII files of Taiwan's Central Weather Bureau (now Administration): time, and then U, N and E.

    The vertical comes first.
    """

    name: ClassVar[str] = "cwb"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return find(r"^\W*DataSequence\s*:", lines[:_HEADER_LINES]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        header = lines[:_HEADER_LINES]
        sequence, written_unit = find(r"DataSequence\s*:(.*)", header), find(r"AmplitudeUnit\s*:(.*)", header)
        assert sequence is not None
        names = re.findall(r"[A-Za-z][\w-]*", sequence[1])
        unit = stated_unit("units: " + written_unit[1]) if written_unit else None
        if quantity := other_quantity("", unit):
            raise NotAnAccelerogram(quantity)
        table = read_numbers(lines)
        columns = table.columns()
        if len(names) != len(columns) or names[0].lower() != "time":
            cause = f"its DataSequence is '{sequence[1].strip()}', but the rows have {len(columns)} values."
            raise InputError(cause, "Fetch the file again.")
        rate = find(rf"SampleRate\s*\(Hz\)\s*:\s*({NUMBER})", header)
        step = even_step(columns[0], table.lines)
        # The times are rounded to a millisecond, and the rate is not.
        if rate and np.isclose(float(rate[1]) * step, 1.0, rtol=0.01):
            step = 1 / float(rate[1])
        warnings = table.warnings + _on_length(header, len(columns[0]) * step)
        channels = []
        for name, samples in zip(names[1:], columns[1:], strict=True):
            extremes = find(rf"AmplitudeMAX\W*{re.escape(name)}\s*:\s*({NUMBER})\s*~\s*({NUMBER})", header)
            peak = max(extremes.groups(), key=lambda text: abs(float(text))) if extremes else None
            channels.append(
                Channel(
                    name=name,
                    samples=samples,
                    unit=unit,
                    time_step=step,
                    vertical=is_vertical(name),
                    warnings=warnings + check_peak(samples, peak),
                )
            )
        return channels


def _on_length(header: Sequence[str], duration: float) -> tuple[str, ...]:
    """The header gives no count, and its length is only nominal."""
    length = find(rf"RecordLength\s*\(sec\)\s*:\s*({NUMBER})", header)
    if length is None or duration >= float(length[1]) - 0.05:
        return ()
    return (f"its header gives a length of {float(length[1]):g} s, but it holds {duration:g} s. It may be cut short.",)
