"""The headings of a table's columns, and the units that they state."""

import re
from collections.abc import Sequence

from seisrel.methods.reading.cells import could_be_number
from seisrel.methods.reading.dialect import Dialect

COMMENT_MARKS = ("#", "%", "//", "!")

# By its lower case, each symbol that programs also print in capitals or spell in their own way.
_USUAL_SYMBOLS = "m cm mm in ft s ms g gal rad Hz kg t lb lbf N kN MN kgf tf kip kNm Pa kPa MPa GPa psi ksi"
_SYMBOLS = {symbol.lower(): symbol for symbol in _USUAL_SYMBOLS.split()}
_SYMBOLS |= {"tonf": "tf", "tnf": "tf", "kips": "kip", "sec": "s", "seg": "s", "gals": "gal", "inch": "in"}
_SYMBOL = "|".join([*sorted(_SYMBOLS, key=len, reverse=True), "tons?", "seconds?", "segundos?", "radians?", "years?"])
_UNIT = rf"(?:1/)?(?:{_SYMBOL})(?:\^?[2-4²])?(?:[-*/·.](?:{_SYMBOL})(?:\^?[2-4²])?)*"
# SAP2000 and ETABS write Text and Unitless under the columns that have no unit.
_NO_UNIT = re.compile(r"|-+|text|unitless|yes/no", re.IGNORECASE)
_UNIT_CELL = re.compile(rf"[(\[].*[)\]]|%|{_UNIT}|{_NO_UNIT.pattern}", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[]\s*([^()\[\]]+?)\s*[)\]]")
_UNIT_AT_THE_END = re.compile(
    rf"(?:_(c?m_s2)|(?:_|,\s*|\s+(?:in|en)\s+)(?!(?:s|t|n)$)({_UNIT})|\s+(kN|tonf|kgf|kips?|[cm]m)|(?<=[a-z])/(g)|\s*(%)"
    r"|_((?-i:N)))$",
    re.IGNORECASE,
)
# Brackets also hold a period or a damping ratio, as in SA(0.3), Sa(T1) and Sa(T1, 5%).
_NO_UNIT_IN_BRACKETS = re.compile(r"(?!1/)\.?\d.*|T[_ ]?\w?\d*\*?|.*[=,;].*")
_STATEMENT = re.compile(r"(?:units?|unidad\w*|dt|npts)\s*[:=]|[^,;|\t()\[\]]*[:=](?:\s|[,;|]|$)", re.IGNORECASE)


def plain_unit(written: str) -> str:
    """The usual spelling of a unit in any letter case: KN is kN, and Tonf is tf."""
    unit = re.sub(r"[A-Za-z]+", lambda word: _SYMBOLS.get(word[0].lower(), word[0]), written.strip())
    return re.sub(r"/s/s$|_s2$", "/s^2", unit)


def split_heading(heading: str) -> tuple[str, str | None]:
    """The name and the unit of a heading such as `Vb [kN]`, `Sa(0.3) (g)`, `PGA, g` or `roof_m`."""
    heading = heading.strip()
    for match in reversed(list(_BRACKETS.finditer(heading))):
        is_known = re.fullmatch(rf"%|{_UNIT}", match[1], re.IGNORECASE)
        is_last = match.end() == len(heading)
        if (is_known or is_last) and not _NO_UNIT_IN_BRACKETS.fullmatch(match[1]):
            name = " ".join((heading[: match.start()] + heading[match.end() :]).split())
            return name, None if _NO_UNIT.fullmatch(match[1]) else plain_unit(match[1])
    if ending := _UNIT_AT_THE_END.search(heading):
        return heading[: ending.start()], plain_unit(next(filter(None, ending.groups())))
    return heading, None


def is_statement(line: str) -> bool:
    """A title such as `Station: SCT` or `dt = 0.01`, which is neither a heading nor a row."""
    return _STATEMENT.match(without_comment_mark(line)) is not None


def without_comment_mark(line: str) -> str:
    """A lone # or % may be the heading of the first column, and is then kept."""
    return re.sub(r"^ *(?:[#%!]+|//) *(?![,;|\t])", "", line)


def find_names(titles: Sequence[str], dialect: Dialect, first_row: str, width: int) -> list[str]:
    """From the nearest line over the numbers that has a cell for each column. A row of units is joined to it."""
    if width == 1:
        return _name_of_one_column(titles, dialect)
    for at in reversed(range(max(len(titles) - 3, 0), len(titles))):
        names = heading_cells(titles[at], dialect, width)
        units = _units(titles[at], dialect, first_row, width)
        if units and at > 0 and (above := heading_cells(titles[at - 1], dialect, width)):
            return with_units(above, units)
        if names:
            return names
    return []


def _name_of_one_column(titles: Sequence[str], dialect: Dialect) -> list[str]:
    texts = [without_comment_mark(title).strip(f' \t"{dialect.delimiter or ""}') for title in titles[-2:]]
    if not texts or is_statement(titles[-1]):
        return []
    if len(texts) == 2 and _UNIT_CELL.fullmatch(texts[1]):
        return with_units(texts[:1], texts[1:])
    return texts[-1:]


def heading_cells(line: str, dialect: Dialect, width: int) -> list[str]:
    """The line's cells if it may be the heading of so many columns, and otherwise none."""
    text = without_comment_mark(line)
    if dialect.delimiter is not None:
        cells = dialect.all_cells(text)
        # pandas gives no heading to its index.
        is_filled = sum(map(bool, cells)) > 1 or (len(cells) == width == 2 and bool(cells[1]))
        if is_filled and len(cells) >= width - 1 and not is_statement(cells[0]):
            return cells
        if dialect.delimiter in text.strip():
            return []
    # Rows that tabs or commas part often stand under headings that only spaces part.
    by_wide_spaces = re.split(r"\s*\t\s*|\s{2,}", text.strip())
    for cells in (by_wide_spaces, words_with_units(text)):
        if len(cells) == width and not is_statement(text):
            return [cell.strip('",;') for cell in cells]
    return []


def words_with_units(text: str) -> list[str]:
    """The words of a line, each with the brackets that follow it."""
    return re.findall(r'"[^"]*"|[^\s(\[]*(?:\s*[(\[][^()\[\]]*[)\]])+\S*|\S+', text)


def is_row_of_units(cells: Sequence[str]) -> bool:
    """A quarter of the cells may be units that are not known here."""
    known = [cell for cell in cells if cell and _UNIT_CELL.fullmatch(cell)]
    unknown = [cell for cell in cells if not _UNIT_CELL.fullmatch(cell)]
    return bool(known) and 3 * len(unknown) <= len(known) and not any(map(could_be_number, cells))


def _units(line: str, dialect: Dialect, first_row: str, width: int) -> list[str]:
    """The line's cells if it is a row of units, and otherwise none."""
    text = without_comment_mark(line)
    cells = dialect.all_cells(text)
    if not is_row_of_units(cells):
        return []
    if dialect.delimiter is not None or len(cells) >= width:
        return cells
    # Where spaces align the table, only its place shows to which column a unit belongs.
    ends = [match.end() for match in re.finditer(r"\S+(?: [^\W\d]\S*)*" if dialect.spaced_names else r"\S+", first_row)]
    if len(ends) != width:
        return []
    units = [""] * width
    for match in re.finditer(r"\S+", line):
        units[min(range(width), key=lambda column: abs(ends[column] - match.end()))] = match[0]
    return units


def with_units(names: Sequence[str], units: Sequence[str]) -> list[str]:
    joined = list(names)
    for at, (name, written) in enumerate(zip(names, units, strict=False)):
        unit = written.strip("()[] ")
        if not _NO_UNIT.fullmatch(unit) and split_heading(name)[1] != plain_unit(unit):
            joined[at] = f"{name} ({unit})".strip()
    return joined
