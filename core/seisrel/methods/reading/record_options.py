"""How to read and prepare record files: the keys that every reader of records shares."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.interfaces.errors import InputError
from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.record_format import Channel, RecordFormat
from seisrel.methods.reading.channels import choose_channels
from seisrel.methods.reading.records import read_channels, to_accelerogram
from seisrel_schemas.quantities import EveryInstalled, Frequency, OneOrMany, Parameters, Time
from seisrel_schemas.units import ACCELERATION, unit_factor

_LONGEST_PAD = 10**7
_FILTER_ORDER = 4


class RecordOptions(Parameters):
    """`unit` and `time_step` serve the files that do not state their own."""

    unit: str | None = Field(None, description="For files that state none: g, m/s^2, cm/s^2")
    time_step: Time | None = Field(None, gt=0, description="For files that state none")
    channel: OneOrMany[str] = Field((), description="Names or positions, or vertical; by default the horizontal ones")
    format: Annotated[OneOrMany[RecordFormat], EveryInstalled()] = Field((), description="By default all are tried")
    start: Time = Field(0.0, ge=0, description="Leave out what comes before")
    end: Time | None = Field(None, gt=0, description="Leave out what comes after")
    high_pass: Frequency | None = Field(
        None, ge=0.005, description="Corner of a zero-phase Butterworth filter; it pads each end by 3 periods"
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.unit is not None:
            unit_factor(self.unit, ACCELERATION)
        if self.end is not None and self.end <= self.start:
            raise ValueError("The record would end before it starts. Make end later than start.")
        return self

    def channels(self, path: Path) -> Sequence[Channel]:
        try:
            status = path.stat()
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.", "Check the path.") from None
        return _cached_channels(path, self.format, (status.st_mtime_ns, status.st_ctime_ns, status.st_size))

    def load(self, path: Path) -> tuple[list[Accelerogram], list[str]]:
        """The chosen channels in SI, and warnings."""
        return self.prepare(path, *choose_channels(self.channels(path), path, self.channel))

    def load_one(self, path: Path) -> tuple[Accelerogram, list[str]]:
        records, warnings = self.load(path)
        if len(records) != 1:
            held = f"the channels {', '.join(r.channel for r in records)}" if records else "only a vertical channel"
            raise InputError(f"{path.name} holds {held}.", "Choose one, with channel or --channel.")
        return records[0], warnings

    def prepare(
        self, path: Path, channels: Sequence[Channel], warnings: Sequence[str] = ()
    ) -> tuple[list[Accelerogram], list[str]]:
        records, found = [], list(warnings)
        for channel in channels:
            record, own = to_accelerogram(channel, path.name, unit=self.unit, time_step=self.time_step)
            record = replace(record, channel=channel.name if len(self.channels(path)) > 1 else "")
            records.append(self._filter(self._window(record)))
            found += own
        return records, list(dict.fromkeys(found))

    def _filter(self, record: Accelerogram) -> Accelerogram:
        if self.high_pass is None:
            return record
        if self.high_pass >= 0.25 / record.time_step:
            raise InputError(f"A high-pass at {self.high_pass:g} Hz leaves little of {record.name}.", "Lower it.")
        from scipy.signal import butter, sosfiltfilt

        # The filter's transients spread into the pads, and without them the displacement would drift again.
        pad = math.ceil(0.75 * _FILTER_ORDER / self.high_pass / record.time_step)
        if pad > _LONGEST_PAD:
            cause = f"A high-pass at {self.high_pass:g} Hz needs {pad:,} zeros at each end of {record.name}."
            raise InputError(cause, "Raise it, or check the time step.")
        sections = butter(_FILTER_ORDER, self.high_pass, "highpass", fs=1 / record.time_step, output="sos")
        padded = np.pad(record.acceleration - record.acceleration.mean(), pad)
        return replace(record, acceleration=sosfiltfilt(sections, padded, padtype=None))

    def _window(self, record: Accelerogram) -> Accelerogram:
        if not self.start and self.end is None:
            return record
        count = len(record.acceleration)
        first, last = round(self.start / record.time_step), min(count, (self.end or np.inf) / record.time_step)
        if min(round(last), count) - first < 3:
            raise InputError(
                f"{record.name} ends at {record.times[-1]:g} s, before the part asked for.", "Lower start."
            )
        return replace(record, acceleration=record.acceleration[first : round(last) + 1])


@lru_cache(maxsize=1024)
def _cached_channels(path: Path, formats: Sequence[RecordFormat], stamp: tuple[int, ...]) -> Sequence[Channel]:
    """`stamp` changes when the file does."""
    return read_channels(path, formats)
