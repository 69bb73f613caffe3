import re
from collections.abc import Mapping, Sequence
from typing import ClassVar

import numpy as np

from seisrel.api import Channel, Floats, InputError, NotAnAccelerogram, RecordFormat, is_vertical
from seisrel_plugins.record_formats._headers import (
    check_count,
    check_peak,
    find,
    index_of,
    keyed_header,
    number,
    other_quantity,
    stated_unit,
)
from seisrel_plugins.record_formats._numbers import field_width, read_fields


class Asa(RecordFormat):
    """Mexico's standard acceleration file, ASA 2.0 (UNAM, CENAPRED, CIRES), with up to twelve channels.

    Channels are named by their orientation, such as V or N90E. A record that its header calls unreliable is read
    with a warning.
    """

    name: ClassVar[str] = "asa"
    version: ClassVar[int] = 1

    def recognises(self, lines: Sequence[str]) -> bool:
        return find(r"ARCHIVO EST.NDAR DE ACELERACI", lines[:40]) is not None

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        title = index_of(r"^\s*DATOS DE ACELERACI", lines, range(len(lines)))
        rulers = [index for index in range(title, min(title + 12, len(lines))) if "-----+" in lines[index]]
        if not rulers:
            raise InputError("it has no DATOS DE ACELERACION.", "The file is cut short: fetch it again.")
        header, _ = keyed_header([line for line in lines[:title] if ":" in line])
        names, counts = _by_channel(header, "ORIENTACI"), _by_channel(header, r"NUM\W*TOTAL DE MUESTRAS")
        if not names or len(counts) != len(names):
            raise InputError("its header does not give each channel's orientation and length.", "Check the header.")
        declared = [int(number(count, "the number of samples")) for count in counts]
        unit = stated_unit("units: " + _entry(header, "UNIDADES"))
        if quantity := other_quantity("", unit):
            raise NotAnAccelerogram(quantity)
        columns = _columns(lines, rulers[-1] + 1, declared, field_width(_entry(header, "FORMATO DATOS"), 10))
        peaks = _by_channel(header, r"ACEL\W*MAX\W*\(GAL\)") if unit == "gal" else []
        unreliable = re.search(r"NO\s+CONFIABLE", " ".join(lines[:title]), re.IGNORECASE)

        channels = []
        for index, (name, samples) in enumerate(zip(names, columns, strict=True)):
            warnings = check_count(samples, declared[index], rulers[-1] + 1 + len(samples))
            warnings += check_peak(samples, peaks[index] if index < len(peaks) else None)
            warnings += ("its header calls it unreliable.",) * bool(unreliable)
            channels.append(
                Channel(
                    name=name if names.count(name) == 1 else f"CANAL-{index + 1}: {name}",
                    samples=samples,
                    unit=unit,
                    time_step=_time_step(header, index, declared[index]),
                    vertical=is_vertical(name),
                    warnings=warnings,
                )
            )
        return channels


def _entry(header: Mapping[str, str], pattern: str) -> str:
    return "".join(value for key, value in header.items() if re.match(pattern, key))


def _by_channel(header: Mapping[str, str], pattern: str) -> list[str]:
    """Values follow slashes, on one line for channels 1 to 6 and another for 7 to 12."""
    return [value.strip() for value in _entry(header, pattern).split("/") if value.strip()]


def _time_step(header: Mapping[str, str], index: int, count: int) -> float:
    def given(pattern: str) -> float | None:
        values = _by_channel(header, pattern)
        return number(values[index], "the sampling rate") if index < len(values) else None

    interval, rate, duration = given("INTERVALO DE MUESTREO"), given(r"VEL\W*DE MUESTREO"), given("DURACION DEL REG")
    # The interval is rounded and the rate is not, and either may be that of the instrument before decimation.
    steps = [step for step in (rate and 1 / rate, interval) if step]
    if not steps:
        raise InputError("its header does not give the sampling rate.", "Check that the header is whole.")
    decimation = number(_entry(header, "FACTOR DE DECIMACI") or "1", "the decimation")
    if decimation == 1 and np.isclose(steps[0], steps[-1], rtol=0.03):
        return steps[0]
    for step in (*steps, *(decimation * step for step in steps)):
        if duration and np.isclose(step * count, duration, rtol=0.02):
            return step
    raise InputError("its sampling rate, interval, decimation and duration disagree.", "Correct the header.")


def _columns(lines: Sequence[str], start: int, declared: Sequence[int], width: int) -> list[Floats]:
    """A channel that ends before the others leaves blanks or zeros."""
    count, rows = len(declared), [index for index in range(start, len(lines)) if lines[index].strip()]
    if min(declared) < max(declared):
        lines = list(lines)
        for index in rows[min(declared) :]:
            fields = (lines[index][at : at + width] for at in range(0, count * width, width))
            lines[index] = "".join(field if field.strip() else "0".rjust(width) for field in fields)
    values, line_numbers = read_fields(lines, start, len(lines), width)
    numbers, widths = np.unique(line_numbers, return_counts=True)
    if (widths != count).any():
        line = numbers[widths != count][0]
        raise InputError(
            f"line {line} does not have a value for each of the {count} channels.", "Fetch the file again."
        )
    table = values.reshape(-1, count).T
    return [
        column[:length] if length < max(declared) else column for column, length in zip(table, declared, strict=True)
    ]
