"""Samples as the networks print them: in Fortran's fixed-width fields, or beside rounded times."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from seisrel.api import Floats, InputError, Integers, read_numbers
from seisrel_plugins.record_formats._headers import CUT_SHORT, NUMBER

_EVEN_STEPS = (0.02, 0.01, 0.005, 0.002, 0.001)
# In seconds. An operator who traced a steep line could slip back a little, and set few points where it was flat.
_LONGEST_STEP_BACK, _LONGEST_PAUSE = 0.01, 2.0
_MOST_SAMPLES = 10**7


def field_width(text: str, default: int) -> int:
    """From a Fortran format such as (8F10.6)."""
    match = re.search(r"\d*(?:P,?\d*)?[FEIG](\d+)(?:\.\d+|\s*\))", text, re.IGNORECASE)
    return int(match[1]) if match else default


def read_fields(lines: Sequence[str], start: int, stop: int, width: int) -> tuple[Floats, Integers]:
    """The numbers of `lines[start:stop]`, and the line of each. Numbers that fill their fields may touch.

    A line that no longer keeps to the fields, because an editor respaced it, is read as free text.
    """
    values: list[float] = []
    numbers: list[int] = []
    for number, line in enumerate(map(str.rstrip, lines[start:stop]), start + 1):
        if line.strip(" \t,;"):
            row = _in_fields(line, width) or _as_free_text(line, number)
            values += row
            numbers += [number] * len(row)
    if not values:
        raise InputError(f"there are no numbers after line {start}.", CUT_SHORT)
    _require_whole_last_number(lines, numbers[-1], width)
    return np.array(values), np.array(numbers)


def _in_fields(line: str, width: int) -> list[float]:
    # Some formats start each line with a blank of their own.
    line = line[1:] if len(line) % width == 1 and line[0] == " " else line
    if len(line) % width or "_" in line or any(map(str.isspace, line[width - 1 :: width])):
        return []
    try:
        row = [float(line[at : at + width]) for at in range(0, len(line), width)]
    except ValueError:
        return []
    return row if math.isfinite(sum(row)) else []


def _as_free_text(line: str, number: int) -> list[float]:
    try:
        row = [float(cell) for cell in line.replace("_", "?").split()]
        if math.isfinite(sum(row)):
            return row
    except ValueError:
        pass
    with suppress(InputError):
        table = read_numbers([line])
        if not table.warnings and not re.search(r"[^-+\d.,;\s\"eEdD]|(^|\s)-+(\s|$)", line):
            return table.values.tolist()
    raise InputError(
        f"line {number} has '{line.strip()[:80]}' where numbers should be.",
        "Fetch the file again. If the network published it so, save its samples as plain columns.",
    )


def _require_whole_last_number(lines: Sequence[str], last: int, width: int) -> None:
    """A file that is cut within its last number loses digits or the exponent, and 1.2E-04 becomes 1.2."""
    if last != len(lines) or last < 3:
        return
    earlier, previous, line = (one.rstrip() for one in lines[-3:])
    exponents = [len(ending[0]) if (ending := re.search(r"[eE][-+]\d+$", one)) else 0 for one in (previous, line)]
    ends = [[match.end() for match in re.finditer(NUMBER, one)] for one in (earlier, previous)]
    is_off_the_fields = ends[0] == ends[1] and len(line) not in ends[1] and len(line) % width > 0
    if exponents[1] < exponents[0] or (is_off_the_fields and len(line) < len(previous) and "  " in previous):
        raise InputError(f"line {last} ends within a number.", CUT_SHORT)


def at_even_step(times: Floats, samples: Floats, lines: Integers) -> tuple[Floats, float, tuple[str, ...]]:
    """The samples, their step and warnings. A record that was digitised from film is linear between its points."""
    with suppress(InputError):
        return samples, even_step(times, lines), ()
    steps = np.diff(times)
    if len(steps) < 2:
        raise InputError(f"it is too short: it has {len(times)} samples.", "Check that it was copied whole.")
    for at in np.flatnonzero((steps < -_LONGEST_STEP_BACK) | (steps > _LONGEST_PAUSE))[:1]:
        cause = f"at line {lines[at + 1]} the time goes from {times[at]:g} to {times[at + 1]:g}."
        raise InputError(cause, "Fetch the file again.")
    times, peak = np.maximum.accumulate(times) - times[0], np.abs(samples).max()
    # The longest step that loses no peak. Times are printed in milliseconds, so the last one loses nothing at all.
    for step in [step for step in _EVEN_STEPS if step <= 1.05 * np.median(steps) or step == _EVEN_STEPS[-1]]:
        if times[-1] / step > _MOST_SAMPLES:
            raise InputError(f"it lasts {times[-1]:g} s, which no accelerogram does.", "Fetch the file again.")
        even = np.interp(step * np.arange(round(times[-1] / step) + 1), times, samples)
        if np.abs(even).max() >= 0.998 * peak:
            break
    return (
        even,
        step,
        (f"its {len(samples)} samples are at uneven times, and are interpolated to a step of {step:g} s.",),
    )


def even_step(times: Floats, lines: Integers) -> float:
    """Printed times are rounded, so they may stray from an even grid by that much, and no more."""
    if len(times) < 3:
        raise InputError(f"it is too short: it has {len(times)} samples.", "Check that it was copied whole.")
    steps = np.diff(times)
    step, usual = float(times[-1] - times[0]) / len(steps), float(np.median(steps))
    last_place = next((10.0**-n for n in range(9) if np.allclose(times, times.round(n), rtol=0, atol=1e-10)), 0.0)
    allowed = max(0.02 * usual, 1.01 * last_place if last_place < 0.45 * step else 0.0)
    jumps = np.flatnonzero(np.abs(steps - usual) > allowed)
    drift = np.abs(times - times[0] - step * np.arange(len(times)))
    if len(jumps) or usual <= 0 or drift.max() > max(allowed, 0.1 * usual):
        at = int(jumps[0]) + 1 if len(jumps) else max(int(drift.argmax()), 1)
        raise InputError(
            f"the time step is uneven: at line {lines[at]} the time goes from {times[at - 1]:g} to {times[at]:g}, "
            f"where the usual step is {usual:g}.",
            "Restore the missing rows, or resample the record at a constant step.",
        )
    return float(f"{step:.9g}")
