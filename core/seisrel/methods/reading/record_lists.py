"""Files that list records: a user's own table, and the search report that comes with PEER's records."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from seisrel.interfaces.errors import InputError, nearest
from seisrel.methods.reading.cells import Notation, could_be_number, is_gap
from seisrel.methods.reading.headings import plain_unit, split_heading
from seisrel.methods.reading.sheet import Sheet, read_sheet
from seisrel_schemas.units import ACCELERATION, TIME, UnitError, read_quantity, unit_factor

_HEADINGS = {
    "file": r"(?:record|gm|motion|acc\w*)? ?(?:file|path) ?(?:name)?s?|(?:nombre del? )?(?:archivo|fichero)",
    "time_step": r"dt|Δt|delta ?t|(?:time )?step|timestep|time increment|sampling interval"
    r"|paso(?: de tiempo)?|intervalo.*",
    "unit": r"units?|unidad(?:es)?",
    "factor": r"(?:scal(?:e|ing) ?)?factors?|sf|scale|escala|factor de escala",
    "channel": r"channels?|component|canal|componente",
    "points": r"npts|n?points|(?:number|no\.?) of (?:points|samples)|puntos|muestras",
}
_HEADINGS_OF_NAMES = r"(?:record|gm|motion|ground motion)? ?(?:name)?s?|registro|nombre|sismo"
_WITH_EXTENSION = re.compile(r".*[^\W_]\.[A-Za-z]\w{0,4}")
_NUMBERS_ALONE = re.compile(r"[\s,;|]*[-+.\d][-+.\deE\s,;|]*")
_LONGEST_LIST = 20_000


@dataclass(frozen=True)
class ListedRecord:
    """What a row of a list says. A key that the row leaves blank is None."""

    path: Path
    time_step: float | None = None
    unit: str | None = None
    factor: float | None = None
    channel: tuple[str, ...] | None = None
    points: int | None = None


class _Folder:
    """Finds a listed file from the list's folder, in any letter case, and also if its extension is not written."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def _listing(self, folder: Path) -> dict[str, list[Path]]:
        if folder not in self._listings:
            self._listings[folder] = {}
            for entry in sorted(folder.iterdir()) if folder.is_dir() else ():
                for key in {entry.name.casefold(), entry.stem.casefold()} if entry.is_file() else ():
                    self._listings[folder].setdefault(key, []).append(entry)
        return self._listings[folder]

    def matches(self, written: str) -> list[Path]:
        try:
            path = self._folder / written.replace("\\", "/")
            return [path] if path.is_file() else self._listing(path.parent).get(path.name.casefold(), [])
        except (OSError, ValueError):
            return []

    def names(self) -> list[str]:
        return [paths[0].name for paths in self._listing(self._folder).values()]


def _cells(line: str) -> list[str]:
    """Whatever the delimiter is. A name may hold spaces, so the line is also tried unsplit at them."""
    cells = [cell.strip(" \"'") for cell in re.split(r"[\t,;|]", line[:1000])]
    return [cell for cell in (*cells, *line[:1000].split()) if cell]


def is_list(lines: Sequence[str], folder: Path | None) -> bool:
    """Whether most of its lines name a file. A list within an archive has no `folder`."""
    numeric = [line for line in lines[:60] if _NUMBERS_ALONE.fullmatch(line[:1000])]
    if len(lines) > _LONGEST_LIST or len(numeric) > 40:
        return False
    files = _Folder(folder) if folder else None
    filled = [_cells(line) for line in lines if line.strip(" \t,;|") and not line.lstrip().startswith("#")][:60]
    texts = [[cell for cell in cells if not could_be_number(cell)] for cells in filled]
    existing = sum(any(map(files.matches, cells)) for cells in texts) if files else 0
    with_extension = sum(any(map(_WITH_EXTENSION.fullmatch, cells)) for cells in texts)
    has_heading = any(_key_of(cell) == "file" for cells in texts[:5] for cell in cells)
    return (existing > 0 or has_heading) and 2 * max(existing, with_extension) >= len(filled) > 0


def _key_of(heading: str) -> str | None:
    name = split_heading(heading)[0].replace("_", " ").strip()
    return next((key for key, pattern in _HEADINGS.items() if re.fullmatch(pattern, name, re.IGNORECASE)), None)


def read_list(path: Path, lines: Sequence[str]) -> tuple[list[ListedRecord], list[str]]:
    """The records, and warnings."""
    files = _Folder(path.parent)
    heading = _heading_of_files(lines)
    if heading is None:
        return _bare_names(path.name, lines, files), []
    sheet = read_sheet(path, heading=split_heading(heading)[0].casefold())
    columns, unused = {"file": sheet.index(heading) + 1}, []
    for position, name in enumerate(sheet.names, 1):
        key = _key_of(name)
        if key in columns and position != columns[key]:
            cause = f"{sheet.file} has both '{sheet.heading(columns[key])}' and '{name}'."
            raise InputError(cause, "Keep one of them, or give each record a row of its own.")
        if key is not None:
            columns[key] = position
        elif position != columns["file"] and any(sheet.texts(position)):
            unused.append(sheet.heading(position))
    warnings = list(sheet.warnings)
    if unused:
        warnings.append(
            f"{sheet.file}: these columns are not used: {', '.join(unused)}. A list may have the columns file, dt, "
            "unit, factor, channel and npts."
        )
    if not sheet.rows:
        raise InputError(f"{sheet.file} lists no record.", "Give a row to each record.")
    return [_listed(sheet, row, columns, files) for row in range(len(sheet.rows))], warnings


def _heading_of_files(lines: Sequence[str]) -> str | None:
    headings = [cell.lstrip("#% ") for line in lines[:20] for cell in _cells(line) if not _WITH_EXTENSION.match(cell)]
    for pattern in (_HEADINGS["file"], _HEADINGS_OF_NAMES):
        for heading in filter(None, headings):
            if re.fullmatch(pattern, heading.replace("_", " "), re.IGNORECASE):
                return heading
    return None


def _bare_names(list_name: str, lines: Sequence[str], files: _Folder) -> list[ListedRecord]:
    records = []
    for number, line in enumerate(lines, 1):
        name = line.strip(" \t,;|\"'")
        if not name or name.startswith("#"):
            continue
        if not files.matches(name) and any(map(files.matches, _cells(name))):
            cause = f"{list_name}, line {number}: no heading says what stands beside the file's name."
            raise InputError(cause, "Start the list with its headings, from: file, dt, unit, factor, channel, npts.")
        records.append(ListedRecord(_found(files, name, f"{list_name}, line {number}")))
    return records


def _found(files: _Folder, written: str, place: str) -> Path:
    matches = files.matches(written) if written else []
    if len(matches) > 1:
        cause = f"{place}: '{written}' may be any of {', '.join(path.name for path in matches)}."
        raise InputError(cause, "Write the whole name.")
    if not matches:
        close = nearest(written, files.names())
        remedy = f"Did you mean {close}?" if close else "Paths start from the list's folder."
        raise InputError(f"{place}: there is no file '{written}'.", remedy)
    return matches[0].resolve()


def _listed(sheet: Sheet, row: int, columns: dict[str, int], files: _Folder) -> ListedRecord:
    cells = {key: cell for key, position in columns.items() if not is_gap(cell := sheet.rows[row][position - 1])}

    def positive(key: str) -> float | None:
        number = sheet.number(cells[key]) if key in cells else None
        if key in cells and (number is None or not 0 < abs(number) < 1e9 or (number < 0 and key != "factor")):
            cause = f"'{sheet.heading(columns[key])}' has '{cells[key][:40]}' where a positive number should be."
            raise sheet.refuse(row, cause, "Correct that cell.")
        return number

    try:
        unit = plain_unit(cells["unit"]) if "unit" in cells else None
        if unit is not None:
            unit_factor(unit, ACCELERATION)
        if "time_step" in cells and cells["time_step"].endswith("s"):
            step: float | None = read_quantity(cells["time_step"], TIME).value
        elif (step := positive("time_step")) is not None:
            step *= unit_factor(sheet.unit(columns["time_step"]) or "s", TIME)
    except UnitError as error:
        raise sheet.refuse(row, error.cause, error.remedy) from None
    points, factor = positive("points"), positive("factor")
    if factor is not None and sheet.unit(columns["factor"]) == "%":
        factor /= 100
    return ListedRecord(
        _found(files, cells.get("file", ""), f"{sheet.file}, {sheet.places[row]}"),
        time_step=step,
        unit=unit,
        factor=factor,
        channel=tuple(re.split(r"\s*[,;]\s*", cells["channel"])) if "channel" in cells else None,
        points=None if points is None else round(points),
    )


@dataclass(frozen=True)
class SearchReport:
    """PEER's `_SearchResults.csv`. `factors` are by the file's name in lower case, and by its sequence number."""

    name: str
    factors: dict[str, float] = field(default_factory=dict)
    horizontals: list[str] = field(default_factory=list)
    verticals: set[str] = field(default_factory=set)

    def factor_of(self, file: str) -> float | None:
        name = _base_name(file).casefold()
        number = re.match(r"(?:rsn|nga_no_)(\d+)_", name)
        return self.factors.get(name, self.factors.get(number[1]) if number else None)

    def calls_vertical(self, file: str) -> bool:
        return _base_name(file).casefold() in self.verticals


def _base_name(written: str) -> str:
    return re.split(r"[\\/]", written)[-1]


def is_search_report(lines: Sequence[str]) -> bool:
    return any("horizontal-1 acc" in line.lower() for line in lines[:200])


def read_search_report(name: str, lines: Sequence[str]) -> SearchReport:
    """The table of selected records stands between the search criteria and the spectra."""
    top = next(at for at, line in enumerate(lines) if "horizontal-1 acc" in line.lower())
    delimiter = max("\t;,", key=lines[top].count)

    def cells_of(line: str) -> list[str]:
        cells = next(csv.reader([line[:5000]], delimiter=delimiter, skipinitialspace=True), [])
        return [cell.strip(' "') for cell in cells]

    headings, report = [heading.lower() for heading in cells_of(lines[top])], SearchReport(name)
    for number, line in enumerate(lines[top + 1 :], top + 2):
        row = dict(zip(headings, cells_of(line), strict=False))
        sequence_number = row.get("record sequence number", "")
        if not any(row.values()):
            continue
        if not sequence_number.isdecimal():
            break
        files = {heading: _base_name(cell) for heading, cell in row.items() if "filename" in heading}
        written = row.get("scale factor", "-")
        factor = 1.0 if written == "-" else Notation().number(written.replace(",", "."))
        if factor is None or not 0 < factor < 1e6 or not _WITH_EXTENSION.fullmatch(next(iter(files.values()), "")):
            cause = f"{name}, line {number}: the scale factor or the files of record {sequence_number} cannot be read."
            raise InputError(cause, "Fetch the file again.")
        if report.factors.setdefault(sequence_number, factor) != factor:
            cause = f"{name}, line {number}: record {sequence_number} is listed again, with another scale factor."
            raise InputError(cause, "Keep one of its rows; or give each its own entry, with a factor.")
        for heading, file in files.items():
            if _WITH_EXTENSION.fullmatch(file):
                report.factors[file.casefold()] = factor
                if heading.startswith("vertical"):
                    report.verticals.add(file.casefold())
                else:
                    report.horizontals.append(file)
    if not report.factors:
        raise InputError(f"{name} lists no record under its headings on line {top + 1}.", "Fetch the file again.")
    return report
