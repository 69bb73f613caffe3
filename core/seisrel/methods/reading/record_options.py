"""How to read and prepare record files: the keys that every reader of records shares."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from seisrel.interfaces.errors import InputError
from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.record_format import Channel, RecordFormat
from seisrel.methods.reading.channels import choose_channels
from seisrel.methods.reading.record_files import RecordFile, Stations, read_file
from seisrel.methods.reading.records import from_counts, is_in_counts, to_accelerogram
from seisrel.methods.reading.text import read_content
from seisrel_schemas.quantities import EveryInstalled, Files, Frequency, OneOrMany, Parameters, Time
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
    stationxml: Files = Field((), description="For files of raw counts: the StationXML files of their stations")
    sensitivity: float | None = Field(None, gt=0, description="For files of raw counts: the counts per m/s²")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for unit in [self.unit] if isinstance(self.unit, str) else self.unit or ():
            unit_factor(unit, ACCELERATION)
        if self.end is not None and self.end <= self.start:
            raise ValueError("The record would end before it starts. Make end later than start.")
        return self

    def stations(self) -> Stations:
        return tuple((path.name, read_content(path)) for path in self.stationxml)

    def channels(self, path: Path) -> Sequence[Channel]:
        return read_file(path, self.format, self.stations()).channels

    def load(self, path: Path) -> tuple[list[Accelerogram], list[str]]:
        """The chosen channels in SI, and warnings."""
        chosen, warnings = choose_channels(self.channels(path), path.name, self.channel)
        if not chosen:
            warnings.append(
                f"{path.name} is left out: it is a vertical component. To take it, write channel: vertical."
            )
        return self.prepare(path, chosen, warnings)

    def load_one(self, path: Path) -> tuple[Accelerogram, list[str]]:
        records, warnings = self.load(path)
        if len(records) != 1:
            held = f"the channels {', '.join(r.channel for r in records)}" if records else "only a vertical channel"
            raise InputError(f"{path.name} holds {held}.", "Choose one, with channel or --channel.")
        return records[0], warnings

    def prepare(
        self, path: Path, channels: Sequence[Channel], warnings: Sequence[str] = ()
    ) -> tuple[list[Accelerogram], list[str]]:
        file, records, found = read_file(path, self.format, self.stations()), [], list(warnings)
        for channel in channels:
            record, own = self.convert(file, channel)
            records.append(record)
            found += own
        return records, list(dict.fromkeys(found))

    def convert(self, file: RecordFile, channel: Channel) -> tuple[Accelerogram, list[str]]:
        """One channel of a file in SI, cut and filtered; and warnings."""
        unit = self.unit
        if is_in_counts(channel, unit, self.sensitivity):
            channel, unit = from_counts(channel, file.name, self.sensitivity), None
        record, warnings = to_accelerogram(channel, file.name, unit=unit, time_step=self.time_step)
        if file.named_quantity:
            warnings.append(f"{file.name} is read as acceleration, although its name speaks of {file.named_quantity}.")
        record = replace(record, channel=channel.name if len(file.channels) > 1 else "")
        return self._filter(self._window(record)), warnings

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
