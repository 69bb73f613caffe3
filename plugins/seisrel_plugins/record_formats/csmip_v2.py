from collections.abc import Sequence
from typing import ClassVar

from seisrel.api import Channel, NotAnAccelerogram, RecordFormat
from seisrel_plugins.record_formats._headers import blocks, find
from seisrel_plugins.record_formats._volumes import corrected_channel
from seisrel_plugins.record_formats.geonet import is_geonet
from seisrel_plugins.record_formats.usc import is_usc


class CsmipV2(RecordFormat):
    """Corrected accelerograms (Volume 2) of the California Strong Motion Instrumentation Program, and of RENADIC.

    The velocity and displacement that follow each channel are passed over.
    """

    name: ClassVar[str] = "csmip_v2"
    version: ClassVar[int] = 2

    def recognises(self, lines: Sequence[str]) -> bool:
        if is_geonet(lines) or is_usc(lines) or find(r"\(Format v", lines[:10]):
            return False
        if find(r"^\s*RESPONSE AND FOURIER AMPLITUDE SPECTRA", lines[:10]):
            return True
        # A file of plain columns may have the same title.
        return bool(find(r"^\s*CORRECTED ACCELEROGRAM", lines[:10]) and find(r"CHAN\s*\d|POINTS OF ACC", lines[:150]))

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        if find(r"^\s*RESPONSE AND FOURIER", lines[:10]):
            raise NotAnAccelerogram("spectra")
        found = blocks(lines, r"\s*CORRECTED ACCELEROGRAM")
        return [corrected_channel(lines, block, position) for position, block in enumerate(found, 1)]
