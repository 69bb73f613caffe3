import re
from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from seisrel.api import Channel, InputError, NotAnAccelerogram, RecordFormat, is_vertical, read_numbers
from seisrel_plugins.record_formats._headers import check_count, other_quantity, stated_unit
from seisrel_plugins.record_formats._statements import is_stated_as_vertical, stated_quantity

_STEP = r"[-+]?\d*[.,]?\d+(?:[eE][-+]?\d+)?"
_COUNT_AND_STEP = (
    re.compile(rf"NPTS\s*=\s*(?P<count>\d+)\W*DT\s*=\s*(?P<step>{_STEP})", re.IGNORECASE),
    re.compile(rf"^\W*(?P<count>\d+)[\s,;]+(?P<step>{_STEP})\W+NPTS\W+DT", re.IGNORECASE),
)
_NAMES_BOTH = re.compile(r"\bNPTS\b.*\bDT\b", re.IGNORECASE)


class PeerAt2(RecordFormat):
    """The PEER strong-motion database's AT2 files, in every header style.

    A few lines of free text name the quantity and its unit. Then comes `NPTS= n, DT= step` (NGA-West2, and
    before NGA) or `n step NPTS, DT` (NGA-West1), and then the samples, several to a line.
    """

    name: ClassVar[str] = "peer_at2"
    version: ClassVar[int] = 2

    def recognises(self, lines: Sequence[str]) -> bool:
        at = next((at for at, line in enumerate(lines[:60]) if _NAMES_BOTH.search(line[:500])), None)
        if at is None:
            return False
        # People copy that line over columns of their own, which the text format reads.
        if any(pattern.search(lines[at]) for pattern in _COUNT_AND_STEP):
            return not _has_time_column(lines[at + 1 : at + 40])
        return any("PEER" in line for line in lines[:at])

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        found = ((index, pattern.search(line)) for index, line in enumerate(lines[:60]) for pattern in _COUNT_AND_STEP)
        index, match = next(((index, match) for index, match in found if match), (0, None))
        if match is None:
            raise InputError("its NPTS and DT cannot be read.", "Write that line as: NPTS= 2000, DT= 0.01 SEC")
        step = float(match["step"].replace(",", "."))
        if step <= 0:
            raise InputError(f"line {index + 1} gives a time step of {step:g}.", "Correct DT.")
        table = read_numbers(lines[index + 1 :], first_line=index + 2)
        header = "\n".join([*lines[: index + 1], *table.titles])
        unit = stated_unit(header)
        series = re.search(r"(velocity|displacement)\s+time", header, re.IGNORECASE)
        quantity = other_quantity("", unit) if unit else stated_quantity(lines[:index])
        if series:
            quantity = series[1].lower()
        if quantity:
            raise NotAnAccelerogram(quantity)
        warnings = check_count(table.values, int(match["count"]), int(table.lines[-1]))
        name = _component(lines[:index])
        vertical = False if name.isdecimal() else is_vertical(name)
        if not name and is_stated_as_vertical(lines[:index]):
            vertical = True
        return [
            Channel(
                name=name or "1",
                samples=table.values,
                unit=unit,
                time_step=step,
                vertical=vertical,
                warnings=table.warnings + warnings,
            )
        ]


def _has_time_column(lines: Sequence[str]) -> bool:
    try:
        columns = read_numbers([*lines, ""]).columns()
    except InputError:
        return False
    steps = np.diff(columns[0])
    return len(columns) > 1 and len(steps) > 2 and steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.02, atol=0)


def _component(header: Sequence[str]) -> str:
    """It ends the line that names the event and the station, but for the network in brackets."""
    for line in header:
        fields = re.sub(r"\([^()]*\)?", "", line).strip(" ,\t").split(",")
        if "rotation" not in line.lower() and len(fields) > 2 and re.fullmatch(r"[\w-]{1,8}", fields[-1].strip()):
            return fields[-1].strip()
    return ""
