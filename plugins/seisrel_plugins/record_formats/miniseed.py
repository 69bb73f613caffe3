import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import BinaryRecordFormat, Channel, Floats, InputError, NotAnAccelerogram
from seisrel_plugins.record_formats._headers import CUT_SHORT
from seisrel_plugins.record_formats._obspy import channel_of, read_traces

# A sequence number, the quality, and then the codes of the station, the location, the channel and the network.
_RECORD_HEADER = re.compile(rb"[0-9 \0]{6}[DRQM][ \0][\w \0-]{12}(?:[\x07\x08].|.[\x07\x08])", re.DOTALL)
_VERSION_3 = b"MS\x03"
_SHORTEST_RECORD, _MOST_LISTED, _MOST_FILLED = 128, 5, 10**7
_DAMAGE = re.compile(r"integrity|not a seed record|unexpected end|last record only|skip|corrupt|only decoded", re.I)


class MiniSeed(BinaryRecordFormat):
    """miniSEED 2, through ObsPy (Beyreuther et al. 2010). Needs the `obspy` extra.

    Counts need a StationXML file or a `sensitivity`. They are divided by the overall sensitivity, and their mean is
    removed. Channels are named by their SEED code, such as HNE, or by their whole id if several share a code.
    """

    name: ClassVar[str] = "miniseed"
    version: ClassVar[int] = 1

    gaps: Literal["refuse", "interpolate"] = Field("refuse", description="Or bridge each by a line, with a warning")

    def recognises_bytes(self, content: bytes) -> bool:
        return content.startswith(_VERSION_3) or _RECORD_HEADER.match(content) is not None

    def read_bytes(self, content: bytes, stations: Mapping[str, bytes]) -> Sequence[Channel]:
        if content.startswith(_VERSION_3):
            raise InputError("it is miniSEED 3, which ObsPy does not read.", "Ask the data centre for miniSEED 2.")
        traces, warnings = read_traces(content, "MSEED", "miniSEED")
        if len(content) % min([trace.stats.mseed.record_length for trace in traces], default=_SHORTEST_RECORD):
            raise InputError(f"it ends within a record, after {len(content):,} bytes.", CUT_SHORT)
        for warning in filter(_DAMAGE.search, warnings):
            raise InputError(f"it is damaged or cut short. ObsPy says: {warning[:200]}", "Fetch the file again.")
        # A station's log is stored as a channel of text, with no rate.
        traces = [
            one for one in traces if one.stats.sampling_rate > 0 and one.stats.npts and one.data.dtype.kind in "if"
        ]
        ids = list(dict.fromkeys(trace.id for trace in traces))
        codes = [trace_id.rpartition(".")[2] for trace_id in ids]
        channels, others = [], []
        for trace_id, code in zip(ids, codes, strict=True):
            pieces = sorted((one for one in traces if one.id == trace_id), key=lambda one: one.stats.starttime)
            name = code if code and len(set(codes)) == len(codes) else trace_id
            try:
                whole = channel_of(
                    pieces[0], np.concatenate([one.data for one in pieces]).astype(float), stations, name
                )
            except NotAnAccelerogram as error:
                others.append((name, error.quantity))
                continue
            samples, notes = self._joined(pieces, name)
            channels.append(replace(whole, samples=samples, warnings=(*whole.warnings, *notes)))
        if not channels:
            raise NotAnAccelerogram(others[0][1] if others else "no time series")
        left_out = tuple(f"channel {name} is left out: it holds {quantity}." for name, quantity in others)
        return [replace(channel, warnings=channel.warnings + left_out) for channel in channels]

    def _joined(self, pieces: Sequence[Any], name: str) -> tuple[Floats, list[str]]:
        """The samples of one channel, from the pieces between its gaps."""
        start, step = pieces[0].stats.starttime, pieces[0].stats.delta
        if any(not np.isclose(one.stats.delta, other.stats.delta, rtol=1e-4) for one, other in pairwise(pieces)):
            raise InputError(f"the sampling rate of {name} changes.", "Fetch the file again, for a shorter time.")
        offsets = [round((piece.stats.starttime - start) / step) for piece in pieces]
        gaps, end = [], 0
        for offset, piece in zip(offsets, pieces, strict=True):
            if offset > end:
                gaps.append(f"{(offset - end) * step:.6g} s from {end * step:.6g} s ({start + end * step})")
            end = max(end, offset + len(piece.data))
        listed = "; ".join(gaps[:_MOST_LISTED]) + ("; and more" if len(gaps) > _MOST_LISTED else "")
        found = f"{name} has {len(gaps)} gap{'' if len(gaps) == 1 else 's'}: {listed}."
        if gaps and (self.gaps == "refuse" or end > _MOST_FILLED + sum(len(piece.data) for piece in pieces)):
            raise InputError(
                found, "Fetch it again. To bridge short gaps, write format: {use: miniseed, gaps: interpolate}."
            )

        samples = np.full(end, np.nan)
        for offset, piece in zip(offsets, pieces, strict=True):
            place = samples[offset : offset + len(piece.data)]
            if (~np.isnan(place) & (place != piece.data)).any():
                cause = f"{name} has an overlap at {offset * step:.6g} s, with two different values for one time."
                raise InputError(cause, "Fetch the file again.")
            place[:] = piece.data
        known = np.flatnonzero(~np.isnan(samples))
        if not gaps:
            return samples, []
        return np.interp(np.arange(end), known, samples[known]), [f"{found} Each is bridged by a straight line."]
