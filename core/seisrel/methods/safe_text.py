"""Keeps a user's text as text in the files that other programs read, and on any console."""

import codecs
import re
import sys
import unicodedata

SPELL_OUT = "seisrel.spell_out"
"""The name of an error handler for encoders, which writes β as beta."""

_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_SIGNS = {"−": "-", "–": "-", "≥": ">=", "≤": "<=", "≈": "~", "√": "sqrt", "∞": "inf", "×": "x", "·": "*", "→": "->"}


def quote_formula(text: str) -> str:
    """For a cell of a CSV file: text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if text.startswith(("=", "+", "-", "@", "\t", "\r", "'")):
        return "'" + text
    return text


def without_control_characters(text: str) -> str:
    """XML forbids them, and a terminal obeys them. Each becomes the replacement character."""
    return _CONTROL.sub("\ufffd", text)


def printable(text: str) -> str:
    """As the encoding of standard output can hold it."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return without_control_characters(text).encode(encoding, SPELL_OUT).decode(encoding)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and "LETTER" in name:
        letter = name.partition("LETTER ")[2].split()[0].replace("LAMDA", "LAMBDA")
        return letter.title() if "CAPITAL" in name else letter.lower()
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return _SIGNS.get(character) or plain or "?"


codecs.register_error(SPELL_OUT, _spell_out)
