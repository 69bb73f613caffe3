"""A set of records: files, folders, zip archives and lists, each record with its own options."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from seisrel.interfaces.errors import InputError
from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.record_format import COUNTS, Channel, NotAnAccelerogram
from seisrel.methods.reading.channels import choose_channels, matching
from seisrel.methods.reading.record_files import NotARecord, RecordFile, Stations, is_station_file, read_file
from seisrel.methods.reading.record_folders import (
    FolderContent,
    LeftOut,
    files_in,
    is_zip,
    lines_if_short,
    read_folder,
    read_zip,
)
from seisrel.methods.reading.record_lists import (
    ListedRecord,
    SearchReport,
    is_list,
    is_search_report,
    read_list,
    read_search_report,
)
from seisrel.methods.reading.record_options import RecordOptions
from seisrel.methods.reading.records import is_in_counts
from seisrel.methods.reading.text import read_content
from seisrel.methods.sources.workspace import current_workspace
from seisrel_schemas.quantities import OneOrMany, Parameters, SingleAllowed, Time, Wildcards
from seisrel_schemas.units import GRAVITY

_Step = Annotated[Time, Field(gt=0)]
_FOR_EACH_FILE = ("time_step", "unit", "factor")
_VERTICAL, _NOT_CHOSEN = "vertical components", "channels that are not chosen"
_MOST_NAMED = 30
_LARGEST_SCALED_PEAK = 15  # g


class RecordEntry(Parameters):
    """One file with its own options, which prevail over those of the set."""

    file: Path = Field(description="From the study's folder")
    time_step: _Step | None = Field(None, description="If the file states none")
    unit: str | None = Field(None, description="If the file states none")
    factor: float | None = Field(None, description="Multiplies the record")
    channel: OneOrMany[str] | None = Field(None, description="Names or positions")


@dataclass(frozen=True)
class ReadRecord:
    """A record, and how it was read: by which `format`, from which `channel`, in which `unit`, times which `factor`."""

    accelerogram: Accelerogram
    format: str
    channel: str
    unit: str
    factor: float


@dataclass
class SetReading:
    """All that a set holds. It is usable if it has no `errors`."""

    records: list[ReadRecord] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)

    def sentences_on_left_out(self) -> Iterator[str]:
        for reason in dict.fromkeys(one.reason for one in self.left_out):
            names = [f"{one.file} {one.channel}".strip() for one in self.left_out if one.reason == reason]
            sentence = f"Left out as {reason}: {', '.join(names[:_MOST_NAMED])}"
            if len(names) > _MOST_NAMED:
                sentence += f", and {len(names) - _MOST_NAMED} more that `seisrel record` lists"
            yield sentence + (". To take them, write channel: vertical." if reason == _VERTICAL else ".")


class RecordSet(RecordOptions):
    """`time_step`, `unit` and `factor` take one value for all files, or a list with a value for each."""

    files: Annotated[tuple[Path | RecordEntry, ...], SingleAllowed(), Wildcards(folders=True)] = Field(
        description="Files, patterns, folders, zip archives or lists of records; or entries with their own options"
    )
    unit: str | tuple[str, ...] | None = Field(None, description="For files that state none: g, m/s^2, cm/s^2")  # type: ignore[assignment]
    time_step: _Step | tuple[_Step, ...] | None = Field(None, description="For files that state none")  # type: ignore[assignment]
    factor: float | tuple[float, ...] = Field(
        1.0, description="Multiplies the records that have no factor of their own"
    )
    peer_factors: bool = Field(True, description="Apply the scale factors of a _SearchResults.csv in the set")

    @model_validator(mode="after")
    def _a_value_for_each_file(self) -> Self:
        for key in _FOR_EACH_FILE:
            values = getattr(self, key)
            if isinstance(values, tuple) and len(values) != len(self.files):
                raise ValueError(
                    f"There are {len(values)} values of {key} for {len(self.files)} entries of files. Give one value "
                    "for all, or one for each; or write each file as {file: ..., time_step: ..., factor: ...}."
                )
        return self

    def read_set(self) -> SetReading:
        return _SetReader(self).read()


def is_set(paths: Sequence[Path]) -> bool:
    """Whether the paths name more than one file: as several, or as a pattern, a folder, a zip archive or a list."""
    path = paths[0]
    if len(paths) > 1 or path.is_dir():
        return True
    if not path.is_file():
        return any(mark in str(path) for mark in "*?[")
    content = read_content(path)
    lines = lines_if_short(path.name, content)
    return is_zip(path.name, content) or is_search_report(lines) or is_list(lines, path.parent)


@dataclass(frozen=True)
class _Found:
    """A file that was read, with the options that hold for it. `in_folder` is true if no one named it."""

    file: RecordFile
    own: ListedRecord
    shared: ListedRecord
    reports: Sequence[SearchReport] = ()
    in_folder: bool = False
    is_listed: bool = False

    @property
    def path(self) -> Path:
        return self.own.path / self.file.name if self.in_folder else self.own.path


class _SetReader:
    def __init__(self, options: RecordSet) -> None:
        self._options = options
        self._reading = SetReading()
        self._found: list[_Found] = []
        self._named_reports: dict[Path, SearchReport] = {}
        self._applied: dict[str, list[float]] = {}
        self._listed_paths: set[Path] = set()

    def read(self) -> SetReading:
        entries = [one if isinstance(one, RecordEntry) else RecordEntry(file=one) for one in self._options.files]
        station_files = [one.file for one in entries if one.file.suffix.lower() == ".xml" and one.file.is_file()]
        stations = tuple((path.name, read_content(path)) for path in station_files)
        stations = (*self._options.stations(), *(one for one in stations if is_station_file(one[1])))
        for position, entry in enumerate(entries):
            own = ListedRecord(entry.file, entry.time_step, entry.unit, entry.factor, entry.channel)
            try:
                self._add_entry(own, self._shared_options(entry.file, position), stations, is_alone=len(entries) == 1)
            except InputError as error:
                self._reading.errors.append(error)
        # A pattern may match both a list and the files that it names. The list then says how to read them.
        self._found = [one for one in self._found if one.is_listed or one.path not in self._listed_paths]
        for found in self._found:
            try:
                self._add_records(found)
            except InputError as error:
                self._reading.errors.append(error)
        self._note_reports()
        self._note_repeats()
        self._reading.warnings = list(dict.fromkeys(self._reading.warnings))
        if not self._reading.records and not self._reading.errors:
            self._reading.errors.append(self._nothing_found())
        return self._reading

    def _shared_options(self, path: Path, position: int) -> ListedRecord:
        values: dict[str, Any] = {key: getattr(self._options, key) for key in _FOR_EACH_FILE}
        values = {key: value[position] if isinstance(value, tuple) else value for key, value in values.items()}
        return ListedRecord(path, channel=self._options.channel, **values)

    def _add_entry(self, own: ListedRecord, shared: ListedRecord, stations: Stations, *, is_alone: bool) -> None:
        path, formats = own.path, self._options.format
        if path.is_dir():
            _note_inputs(files_in(path)[0])
            self._add_folder(read_folder(path, formats, stations), own, shared)
            return
        content = read_content(path)
        if is_zip(path.name, content):
            self._add_folder(read_zip(path, formats, stations), own, shared)
            return
        lines = lines_if_short(path.name, content)
        if is_search_report(lines) and is_alone:
            self._add_entry(replace(own, path=path.parent), shared, stations, is_alone=True)
        elif is_search_report(lines):
            self._named_reports[path.parent] = read_search_report(path.name, lines)
        elif is_list(lines, path.parent):
            self._add_list(own, shared, lines, stations)
        elif is_alone:
            self._found.append(_Found(read_file(path, formats, stations), own, shared))
        elif not is_station_file(content):
            self._add_file(own, shared, stations)

    def _add_file(
        self, own: ListedRecord, shared: ListedRecord, stations: Stations, *, is_listed: bool = False
    ) -> None:
        try:
            file = read_file(own.path, self._options.format, stations)
        except NotAnAccelerogram as error:
            self._reading.left_out.append(LeftOut(own.path.name, error.quantity))
        else:
            self._add_unless_named_otherwise(_Found(file, own, shared, is_listed=is_listed))

    def _add_unless_named_otherwise(self, found: _Found) -> None:
        if found.file.named_quantity and found.own.unit is None:
            self._reading.left_out.append(LeftOut(found.file.name, f"{found.file.named_quantity}, by the file's name"))
        else:
            self._found.append(found)

    def _add_folder(self, content: FolderContent, own: ListedRecord, shared: ListedRecord) -> None:
        self._reading.left_out += content.left_out
        self._reading.errors += content.errors
        for relative, file in content.files.items():
            reports = [content.reports[folder] for folder in relative.parents if folder in content.reports]
            self._add_unless_named_otherwise(_Found(file, own, shared, reports, in_folder=True))

    def _add_list(self, own: ListedRecord, shared: ListedRecord, lines: Sequence[str], stations: Stations) -> None:
        rows, warnings = read_list(own.path, lines)
        self._reading.warnings += warnings
        _note_inputs([row.path for row in rows])
        self._listed_paths.update(row.path for row in rows)
        for row in rows:
            try:
                self._add_file(row, _overlaid(own, shared), stations, is_listed=True)
            except InputError as error:
                self._reading.errors.append(error)

    def _report_of(self, found: _Found) -> SearchReport | None:
        """The one beside the file comes first."""
        named = sorted(self._named_reports, key=lambda folder: folder != found.path.parent)
        reports = [*found.reports, *(self._named_reports[folder] for folder in named)]
        return next((report for report in reports if report.factor_of(found.file.name) is not None), None)

    def _add_records(self, found: _Found) -> None:
        file, chosen, report = found.file, _overlaid(found.own, found.shared), self._report_of(found)
        if report and report.calls_vertical(file.name):
            file = replace(file, channels=[replace(channel, vertical=True) for channel in file.channels])
        factor = 1.0 if chosen.factor is None else chosen.factor
        if report and self._options.peer_factors and found.own.factor is None:
            peer_factor = report.factor_of(file.name) or 1.0
            factor *= peer_factor
            self._applied.setdefault(report.name, []).append(peer_factor)
        if factor == 0:
            raise InputError(f"{file.name} has a factor of zero.", "Leave the record out instead.")
        keys: dict[str, Any] = {key: getattr(self._options, key) for key in RecordOptions.model_fields}
        keys.update(unit=chosen.unit, time_step=chosen.time_step)
        options = RecordOptions.model_construct(**keys)
        for channel in self._chosen_channels(file, chosen.channel or (), in_folder=found.in_folder):
            if chosen.points is not None and chosen.points != len(channel.samples):
                self._hold_to_count(file.name, len(channel.samples), chosen.points)
            record, warnings = options.convert(file, channel)
            self._reading.warnings += warnings
            in_counts = is_in_counts(channel, options.unit, options.sensitivity)
            unit = COUNTS if in_counts else channel.unit or options.unit or ""
            scaled = record if factor == 1 else record.scaled(factor)
            if (peak := float(abs(scaled.acceleration).max()) / GRAVITY) > _LARGEST_SCALED_PEAK:
                cause = f"{file.name} peaks at {peak:.3g} g once it is multiplied by {factor:g}."
                raise InputError(cause, "A factor is a plain multiplier: neither a percentage nor a change of unit.")
            self._reading.records.append(ReadRecord(scaled, file.format, channel.name, unit, factor))

    def _hold_to_count(self, name: str, found: int, listed: int) -> None:
        sentence = f"{name} has {found} samples, but its list declares {listed}."
        if found < listed:
            raise InputError(sentence, "Check that it was copied whole, or correct the list.")
        self._reading.warnings.append(f"{sentence} All are read.")

    def _chosen_channels(self, file: RecordFile, wanted: Sequence[str], *, in_folder: bool) -> list[Channel]:
        chosen, warnings = choose_channels(file.channels, file.name, wanted)
        # A folder often has a file for each channel, and `channel` then chooses among the files.
        names_another = any(not name.isdecimal() for name in wanted) and not any(
            matching(file.channels, name) for name in wanted
        )
        if in_folder and names_another and file.channels[0].vertical is not None:
            chosen, warnings = [], []
        self._reading.warnings += warnings
        for channel in [channel for channel in file.channels if channel not in chosen]:
            is_only = len(file.channels) == 1
            if is_only or not wanted:
                reason = _VERTICAL if channel.vertical else _NOT_CHOSEN
                self._reading.left_out.append(LeftOut(file.name, reason, "" if is_only else channel.name))
        return chosen

    def _note_reports(self) -> None:
        """Says which of PEER's factors are applied, and which are not."""
        reports = {id(report): report for found in self._found for report in found.reports}
        reports |= {id(report): report for report in self._named_reports.values()}
        present = {Path(found.file.name).name.casefold() for found in self._found}
        taken = {record.accelerogram.name for record in self._reading.records}
        for name, factors in self._applied.items():
            if any(factor != 1 for factor in factors):
                self._reading.warnings.append(
                    f"The scale factors of {name}, from {min(factors):g} to {max(factors):g}, are applied. For the "
                    "records as recorded, write peer_factors: false, or --unscaled."
                )
        for report in reports.values():
            if missing := [name for name in report.horizontals if name.casefold() not in present]:
                self._reading.warnings.append(f"{report.name} lists files that are not in the set: {_listed(missing)}.")
        unlisted = [one.file.name for one in self._found if one.file.name in taken and not self._report_of(one)]
        if reports and unlisted and self._options.peer_factors:
            self._reading.warnings.append(f"PEER's table gives no scale factor for: {_listed(unlisted)}.")
        for folder in dict.fromkeys(found.own.path.parent for found in self._found if not found.in_folder):
            if not reports and self._options.peer_factors and _has_unused_factors(folder, taken):
                self._reading.warnings.append(
                    f"The scale factors of {folder.name}/_SearchResults.csv are not applied. To apply them, name that "
                    "file or its folder. To silence this, write peer_factors: false, or --unscaled."
                )

    def _note_repeats(self) -> None:
        first_labels: dict[str, str] = {}
        repeats = []
        for record in [one.accelerogram for one in self._reading.records]:
            if record.digest in first_labels:
                repeats.append(f"{record.label} is {first_labels[record.digest]}")
            first_labels.setdefault(record.digest, record.label)
        if repeats:
            self._reading.warnings.append(f"Some records have the same samples, and count twice: {_listed(repeats)}.")

    def _nothing_found(self) -> InputError:
        reasons = {one.reason for one in self._reading.left_out}
        if reasons == {_VERTICAL}:
            return InputError("The files hold only vertical channels.", "To take them, write channel: vertical.")
        return NotARecord(" ".join(["No record is found.", *self._reading.sentences_on_left_out()]), "Check the files.")


def _overlaid(own: ListedRecord, shared: ListedRecord) -> ListedRecord:
    return replace(shared, **{key: value for key, value in vars(own).items() if value is not None})


def _listed(names: Sequence[str]) -> str:
    if len(names) <= _MOST_NAMED:
        return ", ".join(names)
    return f"{', '.join(names[:_MOST_NAMED])}, and {len(names) - _MOST_NAMED} more"


def _has_unused_factors(folder: Path, taken: set[str]) -> bool:
    path = folder / "_SearchResults.csv"
    lines = lines_if_short(path.name, read_content(path)) if path.is_file() else []
    try:
        report = read_search_report(path.name, lines) if is_search_report(lines) else SearchReport(path.name)
    except InputError:
        return False
    return any(report.factor_of(name) not in (None, 1.0) for name in taken)


def _note_inputs(paths: Sequence[Path]) -> None:
    """The study does not name these files itself, but must notice when one of them is edited."""
    if workspace := current_workspace():
        for path in paths:
            workspace.add_input(path, path.name)
