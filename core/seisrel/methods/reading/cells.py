"""What one cell of a table holds: a number, a mark for a missing value, or text."""

import re
from dataclasses import dataclass

_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?")
_WITH_COMMA = re.compile(r"[-+]?[0-9]*,[0-9]+(?:[eEdD][-+]?[0-9]+)?")
_GROUPED = re.compile(
    r"[-+]?[1-9][0-9]{0,2}(?P<mark>[,. '’])[0-9]{3}(?:(?P=mark)[0-9]{3})*(?P<fraction>(?!(?P=mark))[.,][0-9]+)?"
)
# As spreadsheets, Fortran and the C libraries of Linux and Windows write them.
_NOT_A_VALUE = re.compile(
    r"[-+]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1\.#[a-z]+\d*)|n/?a|null|#(?:n/a|[a-z]+(?:/0)?[!?])|\*{2,}", re.IGNORECASE
)
_INFINITE = re.compile(r"[-+]?(?:inf(?:inity)?|1\.#inf\d*)", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2}")


@dataclass(frozen=True)
class Notation:
    """How a file writes its numbers. With `grouped`, 1,234 is a whole number (or 1.234, beside decimal commas)."""

    decimal_comma: bool = False
    grouped: bool = False

    def number(self, cell: str) -> float | None:
        if not self.decimal_comma and _PLAIN.fullmatch(cell):
            return _as_float(cell)
        if self.decimal_comma and (_WITH_COMMA.fullmatch(cell) or ("." not in cell and _PLAIN.fullmatch(cell))):
            return _as_float(cell.replace(",", "."))
        match = _GROUPED.fullmatch(cell)
        if match is None or (is_ambiguous(cell) and not self.grouped):
            return None
        if decimal_mark_of(cell) == ("." if self.decimal_comma else ","):
            return None
        return float(cell.replace(match["mark"], "").replace(",", "."))


def _as_float(text: str) -> float:
    # Fortran writes the exponent of a double with a D.
    return float(text.replace("d", "e").replace("D", "e"))


def could_be_number(cell: str) -> bool:
    """In any notation."""
    return bool(_PLAIN.fullmatch(cell) or _WITH_COMMA.fullmatch(cell) or _GROUPED.fullmatch(cell))


def is_ambiguous(cell: str) -> bool:
    """Such as 1,234 or 1.234, whose mark may be a decimal mark or a thousands separator."""
    match = _GROUPED.fullmatch(cell)
    return match is not None and match["mark"] in ",." and not match["fraction"] and cell.count(match["mark"]) == 1


def decimal_mark_of(cell: str) -> str | None:
    """The decimal mark that this number proves its file to have, if any."""
    if is_ambiguous(cell) or not could_be_number(cell):
        return None
    if match := _GROUPED.fullmatch(cell):
        if match["fraction"]:
            return match["fraction"][0]
        return {",": ".", ".": ","}.get(match["mark"])
    return next((mark for mark in ",." if mark in cell), None)


def is_not_a_value(cell: str) -> bool:
    """Such as NaN, #N/A or the stars of an overflow."""
    return _NOT_A_VALUE.fullmatch(cell) is not None


def is_infinite(cell: str) -> bool:
    return _INFINITE.fullmatch(cell) is not None


def is_gap(cell: str) -> bool:
    return cell in ("", "-", "--") or is_not_a_value(cell)


def is_text(cell: str) -> bool:
    return not is_gap(cell) and not could_be_number(cell)


def has_word(cell: str) -> bool:
    return _WORD.search(cell) is not None


def why_no_number(cell: str, notation: Notation) -> tuple[str, str]:
    """What a cell holds in place of a number, and the remedy."""
    if not cell:
        return "nothing where a number should be", "Fill it in, or remove that row."
    found = f"'{cell[:40]}' where a number should be"
    if is_gap(cell) or notation.number(cell) is not None:
        return f"{found}: the value is missing or infinite", "Give the value, or remove that row."
    if could_be_number(cell):
        mark = "comma" if notation.decimal_comma else "point"
        return f"{found}: the file's decimal mark is a {mark}", "Use one decimal mark throughout."
    return found, "Write a plain number, with no unit; or remove that row."
