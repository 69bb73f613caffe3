"""Reads one sheet of an xlsx workbook as lines of text."""

import io
import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import closing
from typing import Any

from seisrel.interfaces.errors import InputError, suggest
from seisrel.methods.reading.archive import open_archive, refuse_entities
from seisrel.methods.reading.cells import could_be_number

_MOST_CELLS, _LAST_ROW = 50_000_000, 1_048_576
# SAP2000 and ETABS add this sheet to every export.
_SETTINGS_SHEET = "Program Control"
# A program that writes formulas leaves their values to the first spreadsheet that opens the file.
_FORMULA_WITHOUT_VALUE = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def workbook_lines(name: str, content: bytes, sheet: str | None) -> list[str]:
    """A line for each row, with tabs between the cells."""
    import openpyxl

    lacks_values = False
    try:
        with open_archive(name, content) as archive:
            for part in archive.namelist():
                with archive.open(part) as file:
                    text = file.read(archive.getinfo(part).file_size)
                refuse_entities(name, text)
                lacks_values = lacks_values or _FORMULA_WITHOUT_VALUE.search(text) is not None
        # If a value is lacking, all formulas are read as their text, so that a column which needs one is refused.
        with (
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not lacks_values)) as book,
        ):
            wanted = [page for page in book.worksheets if sheet is None or page.title.casefold() == sheet.casefold()]
            tables = {page.title: _lines(name, page) for page in wanted}
            titles = book.sheetnames
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception type of its own for a damaged file
        raise InputError(f"{name} cannot be read as a workbook: {error}.", "Save it again, or as CSV.") from None
    filled = {title: lines for title, lines in tables.items() if any(lines)}
    if len(filled) > 1:
        filled.pop(_SETTINGS_SHEET, None)
        filled = {title: lines for title, lines in filled.items() if _has_numbers(lines)} or filled
    if len(filled) != 1:
        cause = f"{name} has no sheet '{sheet}' with a table." if sheet else f"{name} has {len(filled)} sheets in use."
        raise InputError(cause, f"Choose one with `sheet`, or save it as CSV. {suggest(sheet or '', titles)}")
    (lines,) = filled.values()
    return [*lines, ""]


def _has_numbers(lines: Sequence[str]) -> bool:
    """A sheet of notes has none."""
    return any(could_be_number(cell) for line in lines[:1000] for cell in line.split("\t"))


def _lines(name: str, page: Any) -> list[str]:
    # A sheet declares its dimension, which some programs write too small and formatting makes far too large.
    page.reset_dimensions()
    lines, cell_count = list[str](), 0
    for row in page.iter_rows(values_only=True):
        cells = list(_up_to_last_value(row))
        lines.append("\t".join(cells))
        cell_count += len(cells)
        if cell_count > _MOST_CELLS or len(lines) > _LAST_ROW:
            cause = f"{name} has more than {_MOST_CELLS:,} cells or {_LAST_ROW:,} rows in the sheet '{page.title}'."
            raise InputError(cause, "Save the table alone, as CSV.")
    return lines


def _up_to_last_value(row: Sequence[Any]) -> Iterable[str]:
    """A formatted empty cell far to the right makes the row thousands of cells long."""
    values_left = len(row) - row.count(None)
    for cell in row:
        if values_left == 0:
            return
        values_left -= cell is not None
        yield "" if cell is None else " ".join(str(cell).split())
