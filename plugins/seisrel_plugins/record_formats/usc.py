from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, NotAnAccelerogram, RecordFormat
from seisrel_plugins.record_formats._headers import blocks, find
from seisrel_plugins.record_formats._volumes import corrected_channel, uncorrected_channel

_VOLUME_1 = r"\s*FILE\s*\d+\s+OF UNCORRECTED ACCELEROGRAM DATA"
_VOLUME_2 = r"\s*CORRECTED ACCELEROGRAM"


class Usc(RecordFormat):
    """The files of the University of Southern California: uncorrected (Volume 1) or corrected (Volume 2).

    Volume 1 has uneven times. It is interpolated to an even step, with a warning.
    """

    name: ClassVar[str] = "usc"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return is_usc(lines)

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        # Each volume repeats the header of the one before, under a first line of its own.
        if find(r"^\s*RESPONSE", lines[:10]):
            raise NotAnAccelerogram("spectra")
        if corrected := blocks(lines, _VOLUME_2):
            return [corrected_channel(lines, block, position) for position, block in enumerate(corrected, 1)]
        return [uncorrected_channel(lines, block, at) for at, block in enumerate(blocks(lines, _VOLUME_1), 1)]


def is_usc(lines: Sequence[str]) -> bool:
    return find("^" + _VOLUME_1, lines[:10]) is not None
