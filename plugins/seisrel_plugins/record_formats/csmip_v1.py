from collections.abc import Sequence
from typing import ClassVar

from seisrel_plugins.record_formats._headers import find
from seisrel_plugins.record_formats.renadic import Renadic


class CsmipV1(Renadic):
    """Uncorrected accelerograms (Volume 1, also named RAW) of the California Strong Motion Instrumentation Program.

    A record that was digitised from film has uneven times. It is interpolated to an even step, with a warning.
    """

    name: ClassVar[str] = "csmip_v1"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return super().recognises(lines) and find(r"\b(CDMG|CGS|CSMIP)\b", lines[:20]) is not None
