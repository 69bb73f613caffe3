from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, RecordFormat
from seisrel_plugins.record_formats._headers import blocks, find
from seisrel_plugins.record_formats._volumes import uncorrected_channel

_FIRST_LINE = r"\s*UNCORRECTED ACCELEROGRAM DATA"


class Renadic(RecordFormat):
    """Uncorrected accelerograms (Volume 1) of Chile's RENADIC, whose layout is CSMIP's.

    Times and values alternate, usually in tenths of g. The `csmip_v2` format reads RENADIC's corrected files.
    """

    name: ClassVar[str] = "renadic"
    version: ClassVar[int] = 2

    def recognises(self, lines: Sequence[str]) -> bool:
        first = next((line for line in lines if line.strip()), "")
        return find("^" + _FIRST_LINE, [first]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        return [uncorrected_channel(lines, block, at) for at, block in enumerate(blocks(lines, _FIRST_LINE), 1)]
