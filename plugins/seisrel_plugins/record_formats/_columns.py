"""Records in columns: tells the times from the samples, and acceleration from what is printed beside it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from seisrel.api import Channel, Floats, InputError, NotAnAccelerogram, NumberTable, is_vertical
from seisrel_plugins.record_formats._headers import column_unit, other_quantity
from seisrel_plugins.record_formats._numbers import even_step
from seisrel_plugins.record_formats._statements import StatedUnit, fraction_of_g, stated_quantity

_TIME = re.compile(r"(time|tiempo|tempo|zeit|temps|t|sec|seconds|seg|segundos)(\b|_)", re.IGNORECASE)
_MILLISECONDS = re.compile(r"[\W_](ms|msec|mill?ise\w+)\b", re.IGNORECASE)
_BY_PRODUCT = re.compile(r"strain|stress|\bratio\b|arias|husid|energ|force|fuerza|pressure|temp(?!s|o)", re.IGNORECASE)
_MISSING = (999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 999999, 999999.9, 12345, 32768)
_ALL_POSITIVE = "values that are all positive, like a spectrum or raw counts"


@dataclass(frozen=True, eq=False)
class Columns:
    """The series beside the times, and the `step` of those times if there are any."""

    series: Floats
    headings: list[str]
    step: float | None = None


def rises(values: Floats) -> bool:
    return bool(
        len(values) > 1 and np.mean(np.diff(values) > 0) > 0.9 and values.min() >= values[0] - np.ptp(values) / 10
    )


def _is_ramp(values: Floats) -> bool:
    steps = np.diff(values)
    return len(values) > 20 and bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.02, atol=0))


def split_off_time(table: NumberTable, names: Sequence[str]) -> Columns:
    series = table.columns()
    headings = list(names) if len(names) == len(series) else [""] * len(series)
    if len(series) > 1 and _is_counter(series[0]) and not _MILLISECONDS.search(headings[0]):
        series, headings = series[1:], headings[1:]
    times = [at for at in range(len(series)) if _holds_times(at, headings, series)]
    if len(series) == 1 or not times:
        if _is_ramp(series[0]):
            raise NotAnAccelerogram("nothing but times")
        return Columns(series, headings)
    first = next((at for at in times if _TIME.match(headings[at])), times[0])
    step = even_step(series[first], table.lines) * (1e-3 if _MILLISECONDS.search(headings[first]) else 1.0)
    repeated = [at for at in times if at == first or np.allclose(series[at], series[first]) or _is_counter(series[at])]
    for at in [at for at in times if at not in repeated and _is_ramp(series[at])]:
        cause = f"columns {first + 1} and {at + 1} both hold times, and they differ."
        raise InputError(cause, "Save each record in its own file.")
    kept = [at for at in range(len(series)) if at not in repeated]
    return Columns(series[kept], [headings[at] for at in kept], step)


def _holds_times(at: int, headings: Sequence[str], series: Floats) -> bool:
    if _is_ramp(series[at]) or (at == 0 and rises(series[0])):
        return True
    # Among three channels, T is the transverse one.
    is_transverse = re.match(r"t\b", headings[at], re.IGNORECASE) and len(series) > 2 and not rises(series[at])
    return _TIME.match(headings[at]) is not None and not is_transverse


def _is_counter(values: Floats) -> bool:
    return bool((np.diff(values) == 1).all())


def _quantities_by_letter(headings: Sequence[str]) -> dict[str, str]:
    """Beside a column `a`, the column `v` is the velocity and not the vertical."""
    letters = {re.sub(r"\s*[(\[].*", "", heading).lower(): heading for heading in headings}
    if "a" not in letters or not letters.keys() <= {"a", "v", "d", "u", "x"}:
        return {}
    return {
        heading: "velocity" if letter == "v" else "displacement" for letter, heading in letters.items() if letter != "a"
    }


def channels_of(
    columns: Columns, titles: Sequence[str], stated: StatedUnit | None, *, is_time_series: bool
) -> list[Channel]:
    """The columns of acceleration. `is_time_series` says that the titles give a step, as no spectrum's do."""
    channels, left_out, by_letter = [], list[tuple[str, str]](), _quantities_by_letter(columns.headings)
    for position, (samples, heading) in enumerate(zip(columns.series, columns.headings, strict=True), 1):
        own = column_unit(heading)
        unit = fraction_of_g(heading) or (StatedUnit(own) if own else stated)
        quantity = (
            by_letter.get(heading)
            or _by_heading(heading, own, len(columns.series))
            or _by_titles(heading, titles, unit)
        )
        if quantity is None and samples.min() > 0 and np.ptp(samples) > 0 and not (is_time_series and unit):
            quantity = _ALL_POSITIVE
        name = re.sub(r"\s*[(\[].*[)\]]\s*$", "", heading) or str(position)
        if quantity is not None:
            left_out.append((name, quantity))
            continue
        _require_no_marks_of_missing(name, samples)
        vertical = is_vertical(name)
        channels.append(
            Channel(
                name=name,
                samples=samples * (unit.factor if unit else 1.0),
                unit=unit.unit if unit else None,
                time_step=columns.step,
                vertical=is_vertical(heading) if vertical is None else vertical,
                warnings=_offset(name, samples),
            )
        )
    if not channels:
        raise NotAnAccelerogram(left_out[-1][1] if left_out else "nothing but times")
    notes = tuple(f"column '{name}' is left out: it holds {quantity}." for name, quantity in left_out)
    return [with_warnings(channel, notes) for channel in channels]


def _by_heading(heading: str, unit: str | None, columns: int) -> str | None:
    """Over a single column, a long heading may be a title that only mentions velocity."""
    is_title = columns == 1 and unit is None and len(heading.split()) > 2
    if columns > 1 and unit is None and _BY_PRODUCT.search(heading):
        return "another quantity"
    return None if is_title else other_quantity(heading, unit)


def runs_smoothly_along(rows: Floats) -> bool:
    """Whether the values change far less along each line, and on to the next, than down the columns."""
    along, down = np.abs(np.diff(rows, axis=1)).mean(), np.abs(np.diff(rows, axis=0)).mean()
    return bool(max(along, np.abs(rows[1:, 0] - rows[:-1, -1]).mean()) < 0.7 * down)


def in_pairs_along_lines(table: NumberTable) -> Columns | None:
    """Older programs print several pairs of a time and a sample on each line."""
    if table.widths[0] < 4 or (table.widths % 2).any() or not _is_ramp(table.values[::2]):
        return None
    step = even_step(table.values[::2], np.repeat(table.lines, table.widths // 2))
    return Columns(table.values[None, 1::2], [""], step)


def after_a_time_on_each_line(table: NumberTable, *, is_known: bool) -> Columns | None:
    """Some programs start each line of several samples with the time of its first.

    Unless that `is_known`, the samples must run far more smoothly along the lines than down the columns.
    """
    width, starts = int(table.widths[0]), np.cumsum(table.widths) - table.widths
    if width < 3 or len(starts) < 10 or (table.widths[:-1] != width).any() or not rises(table.values[starts]):
        return None
    samples = np.delete(table.values, starts)
    rows = samples[: (len(starts) - 1) * (width - 1)].reshape(-1, width - 1)
    if not is_known and not (width > 3 and runs_smoothly_along(rows)):
        return None
    step = None if _is_counter(table.values[starts]) else even_step(table.values[starts], table.lines) / (width - 1)
    return Columns(samples[None, :], [""], step)


def _by_titles(heading: str, titles: Sequence[str], unit: StatedUnit | None) -> str | None:
    if unit is not None:
        return other_quantity("", unit.unit)
    return None if re.search(r"\bac+(el|\b)", heading, re.IGNORECASE) else stated_quantity(titles)


def _require_no_marks_of_missing(name: str, samples: Floats) -> None:
    is_mark = np.isin(np.abs(samples), _MISSING)
    if is_mark.any() and np.abs(samples[is_mark]).max() > 1.2 * np.abs(samples[~is_mark]).max(initial=0.0):
        at = int(np.argmax(is_mark & (np.abs(samples) == np.abs(samples).max())))
        cause = f"sample {at + 1} of channel {name} is {samples[at]:g}, which marks a missing value."
        raise InputError(cause, "Fill the gap, or cut the record before it.")


def _offset(name: str, samples: Floats) -> tuple[str, ...]:
    if len(samples) < 200 or abs(samples.mean()) <= samples.std():
        return ()
    return (f"channel {name} has an offset of {samples.mean():.3g}, which is not removed. Filter it with high_pass.",)


def with_warnings(channel: Channel, warnings: Sequence[str]) -> Channel:
    return replace(channel, warnings=(*channel.warnings, *warnings))
