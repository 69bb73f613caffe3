"""What the formats have in common: declared counts, and units and quantities named in free text."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from seisrel.api import Floats, InputError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
# No header has a longer line. A whole record on one line would make a search take minutes.
_LONGEST_LINE = 500
CUT_SHORT = "The file is cut short: fetch it again."
_LENGTH, _SECOND = r"(?:[cmn]?m|cms|in(?:ch)?|ft)", r"s(?:e[cg](?:ond|undo)?)?"
_PER_SECOND = (
    rf"(?:\s*/\s*{_SECOND}(?:\s*/\s*{_SECOND}|\s*(?:\^|\*\*)?\s*[2²]|s)?|[ .*·]s\s*(?:\^|\*\*)?[-⁻][2²]|_s2|ps2)"
)
UNIT = rf"(?:gals?|mg|g|{_LENGTH}{_PER_SECOND}|[cm]m|m)"
_STATED_UNIT = re.compile(
    rf"(?:\bunits?\b(?:\s+(?:of|are|is|in))?\s*[:=]?|\bunidad(?:es)?\s*[:=]?|\bac\w+(?:\s+in\b|\s+en\b|\s*[(\[]))\s*[(\[]?\s*({UNIT})(?![\w/^])",
    re.IGNORECASE,
)
_BRACKETED_UNIT = re.compile(rf"(?:[(\[]\s*|_)({UNIT})\s*[)\]]?\s*$", re.IGNORECASE)


def stated_unit(text: str) -> str | None:
    """The unit that a header gives, as in "units of g" or "Acceleration (cm/sec/sec)"."""
    match = _STATED_UNIT.search(text)
    return tidy_unit(match[1]) if match else None


def column_unit(heading: str) -> str | None:
    match = _BRACKETED_UNIT.search(heading)
    return tidy_unit(match[1]) if match else None


def tidy_unit(written: str) -> str:
    unit = re.sub(r"se[cg](ond|undo)?", "s", written.lower()).replace("gals", "gal").replace("cms", "cm")
    unit = re.sub(r"([ .*·]s\s*(\^|\*\*)?[-⁻][2²]|_s2|ps2)$", "/s2", unit.strip())
    return re.sub(r"/s(/?s|(\^|\*\*)?[2²])$", "/s^2", re.sub(r"\s", "", unit))


def other_quantity(text: str, unit: str | None) -> str | None:
    """Whether a heading or its unit tells of velocity or displacement instead of acceleration."""
    if unit is not None:
        return (
            None if unit in ("g", "mg", "gal") or unit.endswith("^2") else "velocity" if "/" in unit else "displacement"
        )
    if re.search(r"\bac+(el|\b)", text, re.IGNORECASE):
        return None
    if re.search(r"\bvel(oc\w*|\b|_)", text, re.IGNORECASE):
        return "velocity"
    return "displacement" if re.search(r"\b(disp(l\w*|\b|_)|desp(l\w*|\b|_))", text, re.IGNORECASE) else None


def check_count(samples: Floats, declared: int, last_line: int) -> tuple[str, ...]:
    """Refuse a short record. A few surplus samples are common, and are kept with a warning."""
    found = f"the header declares {declared} samples, but there are {len(samples)}"
    if len(samples) < declared:
        raise InputError(f"{found}, ending at line {last_line}.", CUT_SHORT)
    if len(samples) > declared + max(10, declared // 100):
        raise InputError(f"{found}, ending at line {last_line}.", "Check whether two records were joined.")
    return (f"{found}; all are read.",) if len(samples) > declared else ()


def check_peak(samples: Floats, declared: str | None, factor: float = 1.0) -> tuple[str, ...]:
    """Compare the samples with the header's peak, as printed, times `factor`."""
    if declared is None or not re.fullmatch(NUMBER, declared.strip()):
        return ()
    expected, found = abs(float(declared)) * factor, float(np.abs(samples).max())
    last_place = 0.0 if "e" in declared.lower() else 10.0 ** -len(declared.strip().partition(".")[2])
    if expected == 0 or abs(found - expected) <= 0.02 * expected + last_place * factor:
        return ()
    return (f"the header gives a peak of {expected:.4g}, but the samples reach {found:.4g}.",)


def find(pattern: str, lines: Sequence[str]) -> re.Match[str] | None:
    """The first match in any line, whatever the case."""
    return next(filter(None, (re.search(pattern, line[:_LONGEST_LINE], re.IGNORECASE) for line in lines)), None)


def number(text: str | None, what: str) -> float:
    """The positive number with which a header's entry starts."""
    match = re.match(NUMBER, (text or "").strip().replace(",", "."))
    if match is None or not 1e-12 < float(match[0]) < 1e12:
        raise InputError(f"its header does not give {what}.", "Check that the header is whole.")
    return float(match[0])


def keyed_header(lines: Sequence[str]) -> tuple[dict[str, str], int]:
    """The `key: value` lines before the first line of numbers, by upper-case key, and that line's index."""
    end = next((index for index, line in enumerate(lines) if re.fullmatch(r"[-+\d.,eE\s]*\d\s*", line)), len(lines))
    pairs = (line.partition(":") for line in lines[:end])
    return {" ".join(key.upper().split()): value.strip() for key, _, value in pairs}, end


def blocks(lines: Sequence[str], first_line: str) -> list[range]:
    """The stretches of a file that each begin with a line like `first_line`: one for each channel."""
    pattern = re.compile(first_line, re.IGNORECASE)
    starts = [index for index, line in enumerate(lines) if pattern.match(line)]
    return [range(start, stop) for start, stop in pairwise([*starts, len(lines)])]


def index_of(pattern: str, lines: Sequence[str], within: range) -> int:
    """The first line that matches, or the end of `within`."""
    search = re.compile(pattern, re.IGNORECASE).search
    return next((index for index in within if search(lines[index][:_LONGEST_LINE])), within.stop)
