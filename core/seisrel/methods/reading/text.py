"""Decodes a text file, whichever editor or spreadsheet saved it."""

import codecs
import re
import unicodedata
import warnings
import zipfile
from contextlib import closing
from pathlib import Path

from seisrel.interfaces.errors import InputError, suggest

_LARGEST = 500_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN_TEXT = {0x2212: "-", 0x2013: "-", 0xA0: " ", 0x202F: " ", 0x3000: " ", 0x200B: ""}
_PLAIN_TEXT |= {0xFF01 + offset: chr(0x21 + offset) for offset in range(94)}  # full-width ASCII


def read_text(path: Path, *, size_limit: int = _LARGEST) -> str:
    """The file's text, with `\\n` between lines. UTF-8, UTF-16, UTF-32 and Windows-1252 are told apart."""
    try:
        with path.open("rb") as file:
            content = file.read(min(size_limit, path.stat().st_size or size_limit) + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.", "Check the path.") from None
    if len(content) > size_limit:
        raise InputError(f"{path.name} is larger than {size_limit // 10**6} MB.", "Check that it is the right file.")
    try:
        text = _decode(content)
    except UnicodeError:
        text = "\0"
    # DOS editors pad the end with Ctrl-Z, and some loggers with NUL.
    body = text.rstrip("\0\x1a")
    if "\0" in body or (text and not body):
        raise InputError(f"{path.name} is not a text file.", "Save or export it as plain text or CSV.")
    return re.sub(r"\r*\n|\r", "\n", body.replace("\ufeff", "")) if "\r" in body or "\ufeff" in body else body


def read_lines(path: Path, sheet: str | None = None) -> list[str]:
    """The lines of a data file, with the typographic forms of spaces, signs, digits and accents made plain.

    Of an xlsx workbook, they are the rows of one `sheet`, with tabs between the cells.
    """
    text = _spreadsheet_text(path, sheet) if path.suffix.lower() in (".xlsx", ".xlsm") else read_text(path)
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_PLAIN_TEXT))).split("\n")


def _spreadsheet_text(path: Path, sheet: str | None) -> str:
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
                raise InputError(f"{path.name} unpacks to more than {_LARGEST // 10**6} MB.", "Save the table as CSV.")
        with (
            warnings.catch_warnings(action="ignore"),
            closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book,
        ):
            tables = {page.title: list(page.values) for page in book.worksheets if sheet in (None, page.title)}
            names = book.sheetnames
    except InputError:
        raise
    except Exception as error:  # openpyxl has no exception type of its own for a damaged file
        raise InputError(f"{path.name} cannot be read as a workbook: {error}.", "Save it again, or as CSV.") from None
    filled = {name: rows for name, rows in tables.items() if any(cell is not None for row in rows for cell in row)}
    if len(filled) != 1:
        cause = (
            f"{path.name} has no sheet '{sheet}' with a table."
            if sheet
            else f"{path.name} has {len(filled)} sheets in use."
        )
        raise InputError(cause, f"Choose one with `sheet`, or save it as CSV. {suggest(sheet or '', names)}")
    (rows,) = filled.values()
    return "\n".join("\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row) for row in rows)


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    # UTF-16 without a mark shows as a NUL in every other byte.
    start = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 3 and not any(b == 0 for b in start[1 - offset :: 2]):
            return content.decode(encoding)
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")
