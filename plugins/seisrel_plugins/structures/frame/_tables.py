"""Tables of members and of joints: rows in the study, or a file whose headings are the rows' keys."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from seisrel.api import InputError, Parameters, Sheet, read_sheet, suggest

Row = TypeVar("Row", bound=Parameters)

_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?")
# Columns that are for the table's readers, and not for us.
_REMARKS = {"id", "name", "label", "note", "notes", "remark", "remarks", "comment", "comments"}
_BLANK = ("", "-")


@dataclass(frozen=True)
class Rows(Generic[Row]):
    """The rows under a `key` of the structure. If they came from a file, `places` says where each was."""

    key: str
    rows: Sequence[Row]
    places: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def refuse(self, index: int, cause: str, remedy: str, field: str = "") -> InputError:
        if self.places:
            return InputError(f"{self.places[index]}: {cause}", remedy, (self.key,))
        return InputError(cause, remedy, (self.key, index, field) if field else (self.key, index))


def rows_of(key: str, given: Path | Sequence[Row], model: type[Row], first_heading: str) -> Rows[Row]:
    if not isinstance(given, Path):
        return Rows(key, given)
    try:
        return _read(key, given, given.read_bytes(), model, first_heading)
    except OSError as error:
        raise InputError(f"{given.name} cannot be read: {error.strerror}.", "Check the path.", (key,)) from None
    except InputError as error:
        raise InputError(error.cause, error.remedy, (key,)) from None


@lru_cache(maxsize=8)
def _read(key: str, path: Path, content: bytes, model: type[Row], first_heading: str) -> Rows[Row]:
    """`content` is there so that an edited file is read again."""
    sheet = read_sheet(path, heading=first_heading, keep_totals=True)
    columns = _columns(sheet, model)
    rows = []
    for index, cells in enumerate(sheet.rows):
        written = {}
        for (name, unit), cell in zip(columns, cells, strict=True):
            if cell.strip() in _BLANK or name in _REMARKS:
                continue
            if not name:
                raise sheet.refuse(index, f"'{cell[:40]}' stands under no heading.", "Add the heading, or remove it.")
            number = sheet.number(cell.strip())
            written[name] = cell.strip().lower() if number is None else f"{number:.15g} {unit}".strip()
        try:
            rows.append(model.model_validate(written))
        except ValidationError as error:
            raise sheet.refuse(index, *_explain(error.errors()[0])) from None
    return Rows(key, rows, [f"{sheet.file}, {place}" for place in sheet.places], sheet.warnings)


def _columns(sheet: Sheet, model: type[Parameters]) -> list[tuple[str, str]]:
    """Each column's key and unit."""
    keys = {key.lower(): key for key in model.model_fields}
    columns: list[tuple[str, str]] = []
    for position, heading in enumerate(sheet.names, 1):
        name, brackets = _HEADING.fullmatch(heading.strip()).groups("")  # type: ignore[union-attr]
        unit = (sheet.unit(position) or brackets) if brackets else ""
        plain = "_".join(name.lower().split())
        if plain in _REMARKS:
            columns.append((plain, ""))
            continue
        if plain and plain not in keys:
            remedy = f"Units go in brackets, as in EI (kN*m^2). {suggest(plain, keys.values())}"
            raise InputError(f"{sheet.file} has a column '{heading}', which is not a key of this table.", remedy)
        if plain and any(keys[plain] == key for key, _ in columns):
            raise InputError(f"{sheet.file} has two columns named '{name}'.", "Keep one of them.")
        columns.append((keys.get(plain, ""), "" if unit.strip() == "-" else unit.strip()))
    return columns


def _explain(fault: Any) -> tuple[str, str]:
    message = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if not fault["loc"]:
        return f"{message}.", ""
    column = fault["loc"][0]
    if fault["type"] == "missing":
        return f"there is nothing under '{column}'.", "Fill it in."
    if "has no unit" in message:
        return f"'{column}' has no unit.", f"Write the unit in its heading, in brackets: {column} (unit)."
    if fault["type"] == "value_error":
        return f"under '{column}': {message}.", ""
    return f"'{column}' has {fault['input']!r}. {message}.", "Correct that cell."
