"""Reads all the files of a folder or of a zip archive, and sorts them into records and the rest."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from pathlib import Path, PurePosixPath

from seisrel.interfaces.errors import InputError
from seisrel.interfaces.record_format import NotAnAccelerogram, RecordFormat
from seisrel.methods.reading.archive import is_archive, open_archive, read_member
from seisrel.methods.reading.record_files import NotARecord, RecordFile, Stations, is_station_file, read_bytes
from seisrel.methods.reading.record_lists import SearchReport, is_list, is_search_report, read_search_report
from seisrel.methods.reading.text import is_workbook, lines_of, read_content
from seisrel.methods.sources.facts import stamp_of

# Lists and reports are short. A longer file is not decoded a second time to look for one.
_LARGEST_LIST = 5_000_000
_SYSTEM_FILES = ("__macosx", "thumbs.db", "desktop.ini")
# What a project keeps beside its records. These are never tried as records.
_OTHER_EXTENSIONS = (".yaml", ".yml", ".json", ".py", ".m", ".tcl", ".md", ".html", ".htm", ".svg", ".ipynb", ".xml")
_GENERAL_EXTENSIONS = {"", ".txt", ".csv", ".xlsx"}


@dataclass(frozen=True)
class LeftOut:
    """A file, or one `channel` of it, that is not among the records. `reason` completes "left out as ..."."""

    file: str
    reason: str
    channel: str = ""


@dataclass(frozen=True)
class FolderContent:
    """`files` are by their paths within the folder, and PEER's `reports` by the subfolders in which they lie."""

    files: dict[PurePosixPath, RecordFile] = field(default_factory=dict)
    left_out: list[LeftOut] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)
    reports: dict[PurePosixPath, SearchReport] = field(default_factory=dict)


def is_zip(name: str, content: bytes) -> bool:
    return is_archive(content) and not is_workbook(name, content)


def _is_hidden(relative: str) -> bool:
    parts = PurePosixPath(relative).parts
    return any((part.startswith((".", "~$")) and part != "..") or part.lower() in _SYSTEM_FILES for part in parts)


def files_in(folder: Path) -> tuple[list[Path], list[Path]]:
    """Its files, and the subfolders that are not searched. They are searched only if it has no file of its own."""
    try:
        entries = sorted(entry for entry in folder.iterdir() if not _is_hidden(entry.name))
        files = [entry for entry in entries if entry.is_file()]
        if files:
            return files, [entry for entry in entries if entry.is_dir()]
        below = (entry for entry in folder.rglob("*") if not _is_hidden(entry.relative_to(folder).as_posix()))
        return sorted(entry for entry in below if entry.is_file()), []
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.", "Check the path.") from None


def read_folder(folder: Path, formats: Sequence[RecordFormat], stations: Stations) -> FolderContent:
    files, subfolders = files_in(folder)
    content = _read_files(folder, tuple((file, stamp_of(file)) for file in files), tuple(formats), stations)
    unsearched = [LeftOut(f"{one.name}/", "subfolders, which are not searched") for one in subfolders]
    return replace(content, left_out=[*content.left_out, *unsearched])


@lru_cache(maxsize=8)
def _read_files(
    folder: Path, stamped: Sequence[tuple[Path, object]], formats: Sequence[RecordFormat], stations: Stations
) -> FolderContent:
    members = {path.relative_to(folder).as_posix(): partial(read_content, path) for path, _ in stamped}
    return _sorted_content(members, formats, stations, folder)


def read_zip(path: Path, formats: Sequence[RecordFormat], stations: Stations) -> FolderContent:
    return _read_zip(path, stamp_of(path), tuple(formats), stations)


@lru_cache(maxsize=8)
def _read_zip(path: Path, stamp: object, formats: Sequence[RecordFormat], stations: Stations) -> FolderContent:
    with open_archive(path.name, read_content(path)) as archive:
        entries = {entry.filename.replace("\\", "/"): entry for entry in archive.infolist()}
        members = {
            name: partial(read_member, path.name, archive, entries[name])
            for name in sorted(entries)
            if name and not name.endswith("/") and not _is_hidden(name)
        }
        return _sorted_content(members, formats, stations, None)


def lines_if_short(name: str, content: bytes) -> list[str]:
    """The lines of a file that could be a list of records, and otherwise none."""
    try:
        return lines_of(name, content) if len(content) <= _LARGEST_LIST else []
    except InputError:
        return []


def _sorted_content(
    members: Mapping[str, Callable[[], bytes]], formats: Sequence[RecordFormat], given: Stations, folder: Path | None
) -> FolderContent:
    """`members` gives the content of each file, by its path within the folder."""
    found, stations = FolderContent(), dict(given)
    for relative in [relative for relative in members if relative.lower().endswith(".xml")]:
        if is_station_file(content := members[relative]()):
            stations[relative] = content
    without_record: dict[str, NotARecord] = {}
    name_counts = Counter(PurePosixPath(relative).name for relative in members)
    for relative in [relative for relative in members if relative not in stations]:
        name = PurePosixPath(relative).name
        name = name if name_counts[name] == 1 else relative
        try:
            if name.lower().endswith(_OTHER_EXTENSIONS):
                raise NotARecord(name)
            content = members[relative]()
            lines = lines_if_short(name, content)
            if is_search_report(lines):
                found.reports[PurePosixPath(relative).parent] = read_search_report(name, lines)
            elif is_list(lines, (folder / relative).parent if folder else None):
                found.left_out.append(LeftOut(name, "lists of records, which apply only if a study names them"))
            else:
                found.files[PurePosixPath(relative)] = read_bytes(name, content, formats, stations)
        except NotAnAccelerogram as error:
            found.left_out.append(LeftOut(name, error.quantity))
        except NotARecord as error:
            without_record[name] = error
        except InputError as error:
            found.errors.append(error)
    extensions = {
        ".at2",
        *(PurePosixPath(file.name).suffix.lower() for file in found.files.values()),
    } - _GENERAL_EXTENSIONS
    for name, fault in without_record.items():
        # Among records of one extension, a file of that extension with no record is a damaged one.
        if PurePosixPath(name).suffix.lower() in extensions:
            found.errors.append(fault)
        else:
            found.left_out.append(LeftOut(name, "files in which no record is found"))
    return found
