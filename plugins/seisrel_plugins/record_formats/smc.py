from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, InputError, NotAnAccelerogram, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import check_count, find, index_of
from seisrel_plugins.record_formats._numbers import at_even_step, read_fields

_FIRST_LINE = (
    r"^\s*[0-6] ((?:UN)?CORRECTED ACCELEROGRAM|VELOCITY|DISPLACEMENT|RESPONSE SPECTRA|FOURIER AMPLITUDE|UNKNOWN)"
)
_INTEGER_LINES, _REAL_LINES = 6, 10
# Positions in the headers, from 1.
_TILT, _COUNT, _PROBLEM, _RATE = 13, 17, 18, 2


class Smc(RecordFormat):
    """The SMC files of the U.S. Geological Survey: one channel in cm/s². Uneven times are interpolated."""

    name: ClassVar[str] = "smc"
    version: ClassVar[int] = 2

    def recognises(self, lines: Sequence[str]) -> bool:
        return find(_FIRST_LINE, lines[:5]) is not None and find(r"^\s*-32768\s", lines[:40]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        content = find(_FIRST_LINE, lines[:5])
        assert content is not None
        if "ACCEL" not in content[1].upper():
            raise NotAnAccelerogram("an unknown quantity" if content[1].upper() == "UNKNOWN" else content[1].lower())
        first = index_of(r"^\s*-32768\s", lines, range(len(lines)))
        rows = [index for index in range(first, len(lines)) if lines[index].strip()]
        body = [index for index in rows[_INTEGER_LINES + _REAL_LINES :] if not lines[index].lstrip().startswith("|")]
        if not body:
            raise InputError("it ends before its samples.", "The file is cut short: fetch it again.")
        integers, _ = read_fields(lines, first, rows[_INTEGER_LINES], 10)
        reals, _ = read_fields(lines, rows[_INTEGER_LINES], rows[_INTEGER_LINES + _REAL_LINES - 1] + 1, 15)
        if (len(integers), len(reals)) != (48, 50):
            raise InputError(f"the header from line {first + 1} is not whole.", "Fetch the file again.")
        samples, line_numbers = read_fields(lines, body[0], len(lines), 10)
        # The first real is the mark for "unknown". Without a rate, times and values alternate, and both are counted.
        warnings = check_count(samples, int(integers[_COUNT - 1]), int(line_numbers[-1]))
        if reals[0] > reals[_RATE - 1] > 0:
            step = 1 / float(reals[_RATE - 1])
        else:
            samples, step, resampled = at_even_step(samples[:-1:2], samples[1::2], line_numbers[::2])
            warnings += resampled
        warnings += ("its header flags a problem; read its comments.",) * bool(integers[_PROBLEM - 1] == 1)
        component = find(r"component\s*=\s*(\S+)", lines[:first])
        name, tilt = component[1] if component else "1", integers[_TILT - 1]
        vertical = bool(tilt != 90) if tilt in (0, 90, 180) else is_vertical(name)
        return [
            Channel(name=name, samples=samples, unit="cm/s^2", time_step=step, vertical=vertical, warnings=warnings)
        ]
