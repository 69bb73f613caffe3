import math
import re
from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, InputError, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import NUMBER, blocks, check_count, find, index_of, number
from seisrel_plugins.record_formats._numbers import at_even_step, read_fields
from seisrel_plugins.record_formats._volumes import (
    END_OF_CHANNEL,
    INTEGERS,
    declared_count,
    first_sample_line,
    require_nothing_after,
    unit_and_divisor,
)

_FIRST_LINE = r"\s*\*\s*VOL\s*(\d)"
_FIELD = 13


class Bhrc(RecordFormat):
    """Uncorrected accelerograms (VOL1DS) of Iran's Road, Housing and Urban Development Research Center (BHRC).

    The channels are L, V and T: longitudinal, vertical and transverse. Their samples are in tenths of g.
    """

    name: ClassVar[str] = "bhrc"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return find("^" + _FIRST_LINE, lines[:10]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        volume = find(_FIRST_LINE, lines[:10])
        if volume and volume[1] != "1":
            raise InputError(f"it is BHRC's Volume {volume[1]}, and only Volume 1 is read.", "Use the .V1 file.")
        return [_channel(lines, block, position) for position, block in enumerate(blocks(lines, _FIRST_LINE), 1)]


def _channel(lines: Sequence[str], block: range, position: int) -> Channel:
    integers, stop = index_of(INTEGERS, lines, block), index_of(END_OF_CHANNEL, lines, block)
    header = lines[block.start : integers]
    require_nothing_after(lines, stop, block)
    reals, start = first_sample_line(lines, range(integers, stop))
    count, (unit, divisor) = declared_count(header), unit_and_divisor(header)
    values, line_numbers = read_fields(lines, start, stop, _FIELD)
    times = values[::2]
    if len(values) == 2 * count and (times[1:] >= times[:-1]).all():
        # The oldest records, from film, give a time before each value.
        values, step, warnings = at_even_step(times, values[1::2], line_numbers[::2])
    else:
        warnings = check_count(values, count, int(line_numbers[-1]))
        step = _time_step(header, [line for line in lines[reals:start] if line.strip()], count)
    component = find(r"^\s*COMP\s+([A-Z]+)", header)
    name = component[1] if component else str(position)
    return Channel(
        name=name, samples=values / divisor, unit=unit, time_step=step, vertical=is_vertical(name), warnings=warnings
    )


def _time_step(header: Sequence[str], reals: Sequence[str], count: int) -> float:
    """The second line of reals starts with the rate. The duration is that of the count, or of one sample fewer."""
    match = find(rf"DURATION\s*=\s*({NUMBER})", header)
    duration = number(match and match[1], "the duration")
    first = re.search(NUMBER, reals[1])
    rate = float(first[0]) if first else 0.0
    if not 0 < rate < 1e5:
        return duration / count
    if not math.isclose(duration * rate, count, abs_tol=1.5, rel_tol=0.01):
        cause = f"its header gives {count} points at {rate:g} a second, but a duration of {duration:g} s."
        raise InputError(cause, "Fetch the file again.")
    return 1 / rate
