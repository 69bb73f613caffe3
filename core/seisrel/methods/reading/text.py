"""Decodes a text file, whichever editor or spreadsheet saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from seisrel.interfaces.errors import InputError
from seisrel.methods.reading.archive import LARGEST_FILE, is_archive
from seisrel.methods.reading.workbook import workbook_lines

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PLAIN_TEXT = {0x2212: "-", 0x2013: "-", 0xA0: " ", 0x202F: " ", 0x3000: " ", 0x200B: ""}
_PLAIN_TEXT |= {0xFF01 + offset: chr(0x21 + offset) for offset in range(94)}  # full-width ASCII
_TYPOGRAPHIC = re.compile("[" + "".join(map(chr, _PLAIN_TEXT)) + "]")
_BINARY_KINDS = {
    b"PK\x03\x04": "a zip archive",
    b"\x1f\x8b": "compressed with gzip",
    b"\xd0\xcf\x11\xe0": "in an old format of Microsoft Office, such as xls",
    b"%PDF": "a PDF document",
    b"MATLAB": "a MATLAB data file",
    b"\x89HDF": "an HDF5 file",
}


class NotText(InputError):
    """The file is binary."""


def read_content(path: Path, size_limit: int = LARGEST_FILE) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(min(size_limit, path.stat().st_size or size_limit) + 1)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.", "Check the path.") from None
    if len(content) > size_limit:
        raise InputError(f"{path.name} is larger than {size_limit // 10**6} MB.", "Check that it is the right file.")
    return content


def read_text(path: Path, *, size_limit: int = LARGEST_FILE) -> str:
    return text_of(path.name, read_content(path, size_limit))


def text_of(name: str, content: bytes) -> str:
    """The text, with `\\n` between lines. UTF-8, UTF-16, UTF-32 and Windows-1252 are told apart."""
    try:
        text = _decode(content)
    except UnicodeError:
        text = "\0"
    # DOS editors pad the end with Ctrl-Z, and some loggers with NUL.
    body = text.rstrip("\0\x1a")
    if "\0" in body or (text and not body):
        kind = next((kind for mark, kind in _BINARY_KINDS.items() if content.startswith(mark)), "not a text file")
        raise NotText(f"{name} is {kind}.", "Save or export it as plain text or CSV.")
    if "\r" in body:
        body = body.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return body.replace("\ufeff", "")


def read_lines(path: Path, sheet: str | None = None) -> list[str]:
    """The lines of a data file, with the typographic forms of spaces, signs, digits and accents made plain.

    Of an xlsx workbook, they are the rows of one `sheet`, with tabs between the cells.
    """
    return lines_of(path.name, read_content(path), sheet)


def is_workbook(name: str, content: bytes) -> bool:
    return is_archive(content) and (name.lower().endswith((".xlsx", ".xlsm")) or b"xl/workbook.xml" in content)


def lines_of(name: str, content: bytes, sheet: str | None = None) -> list[str]:
    text = "\n".join(workbook_lines(name, content, sheet)) if is_workbook(name, content) else text_of(name, content)
    if not text.isascii():
        text = unicodedata.normalize("NFC", _TYPOGRAPHIC.sub(lambda match: match[0].translate(_PLAIN_TEXT), text))
    return text.split("\n")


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
