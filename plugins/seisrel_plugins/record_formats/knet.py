from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, InputError, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import NUMBER, check_count, check_peak, find, index_of, number, tidy_unit
from seisrel_plugins.record_formats._numbers import read_fields

# KiK-net numbers its channels: three in the borehole, then three at the surface.
_DIRECTIONS = {"1": "NS1", "2": "EW1", "3": "UD1", "4": "NS2", "5": "EW2", "6": "UD2"}


class Knet(RecordFormat):
    """The ASCII files of Japan's K-NET and KiK-net (NIED). Counts are scaled, and their mean is removed.

    KiK-net's channels are NS1, EW1 and UD1 in the borehole, and NS2, EW2 and UD2 at the surface.
    """

    name: ClassVar[str] = "knet"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return all(find(rf"^\s*{key}", lines[:40]) for key in (r"Sampling Freq\(Hz\)", "Scale Factor"))

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        start = index_of(r"^\s*Memo\.", lines, range(min(len(lines), 40))) + 1

        def entry(key: str) -> str | None:
            match = find(rf"^\s*{key}\s*(\S.*)", lines[:start])
            return match and match[1].strip()

        scale = find(rf"Scale Factor\s*({NUMBER})\s*\((.+)\)\s*/\s*({NUMBER})", lines[:start])
        if scale is None:
            raise InputError("its scale factor cannot be read.", "It should look like 2000(gal)/8388608.")
        counts, line_numbers = read_fields(lines, start, len(lines), 9)
        samples = (counts - counts.mean()) * number(scale[1], "a scale factor") / number(scale[3], "a scale factor")
        rate = number(entry(r"Sampling Freq\(Hz\)"), "the sampling frequency")
        declared = round(rate * number(entry(r"Duration Time\(s\)"), "the duration"))
        warnings = check_count(samples, declared, int(line_numbers[-1]))
        warnings += check_peak(samples, entry(r"Max\. Acc\. \(gal\)"))
        direction = entry(r"Dir\.") or "?"
        name = _DIRECTIONS.get(direction, direction)
        warnings += ("it was recorded in a borehole, not at the surface.",) * (direction in ("1", "2", "3"))
        unit = tidy_unit(scale[2])
        return [
            Channel(
                name=name, samples=samples, unit=unit, time_step=1 / rate, vertical=is_vertical(name), warnings=warnings
            )
        ]
