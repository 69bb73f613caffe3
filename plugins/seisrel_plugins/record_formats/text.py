import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import Channel, InputError, NotAnAccelerogram, NumberTable, RecordFormat, is_vertical, read_numbers
from seisrel_plugins.record_formats._columns import (
    Columns,
    after_a_time_on_each_line,
    channels_of,
    in_pairs_along_lines,
    rises,
    runs_smoothly_along,
    split_off_time,
    with_warnings,
)
from seisrel_plugins.record_formats._headers import check_count
from seisrel_plugins.record_formats._leading import split_off_leading
from seisrel_plugins.record_formats._statements import (
    is_stated_as_vertical,
    stated_count,
    stated_steps,
    stated_units,
    unapplied_factor,
)

_SPECTRUM = re.compile(r"\s*\W?(per[ií]od|freq|frec|T\w?\s*([(\[]s\w*[)\]])?\W+P?S[adv]\b)", re.IGNORECASE)


class Text(RecordFormat):
    """Text or CSV: one column of acceleration, or time and one or more, or several samples to a line.

    It reads the layouts of SeismoSignal, DEEPSOIL, eqsig and Colombia's SGC. The separator, the decimal mark, the
    encoding and any title lines are recognised. Channels take their names from the column headings, or else are
    numbered from 1, not counting time. The unit, the step and the count of samples are read from a heading such as
    `acc (g)`, from titles in English or Spanish, or from bare numbers over the samples.
    """

    name: ClassVar[str] = "text"
    version: ClassVar[int] = 2
    fallback: ClassVar[bool] = True

    layout: Literal["columns", "rows"] | None = Field(
        None, description="Without a time column: whether each column is a channel, or one channel runs along the rows"
    )

    def recognises(self, lines: Sequence[str]) -> bool:
        return True

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        if next((line for line in lines if line.strip()), "").lstrip().startswith(("{", "<?xml")):
            cause = "it is JSON or XML, which is not read as a record or as a list of records."
            raise InputError(cause, "Save it as CSV. A list has the headings file, dt, unit, factor and channel.")
        lines, padding = _without_padding(lines)
        whole = read_numbers(lines)
        if _is_spectrum(whole):
            raise NotAnAccelerogram("a spectrum")
        leading = split_off_leading(whole, lines)
        table, count = leading.samples, leading.count or stated_count(whole.titles)
        # Headings stand over the samples. Above a count, the same line is a title.
        names = () if table is not whole and whole.widths[0] != table.widths[0] else table.names
        columns, assumptions = self._columns(table, names, count)
        if columns.step is None:
            _require_one_block(lines, table)

        titles = table.titles[:-1] if len(names) > 1 else table.titles
        units = stated_units(titles, np.abs(columns.series).max(axis=1, initial=0.0).tolist())
        steps = [leading.step] if leading.step else stated_steps(table.titles)
        warnings = [*table.warnings, *padding, *assumptions, *unapplied_factor(titles), *_on_steps(steps, columns.step)]
        if len(units) > 1:
            warnings.append(f"its header speaks of several units: {', '.join(one.unit for one in units)}.")
        if count is not None and len(columns.series):
            warnings += check_count(columns.series[0], count, int(table.lines[-1]))
        if columns.step is None and len(steps) == 1:
            columns = replace(columns, step=steps[0])
        channels = channels_of(columns, titles, units[0] if len(units) == 1 else None, is_time_series=bool(steps))
        if len(channels) == 1:
            channels = [_with_stated_direction(channels[0], table.titles)]
        return [with_warnings(channel, warnings) for channel in channels]

    def _columns(self, table: NumberTable, names: Sequence[str], count: int | None) -> tuple[Columns, list[str]]:
        """Also what was assumed."""
        if self.layout != "columns" and (pairs := in_pairs_along_lines(table)):
            return pairs, []
        may_have_times = self.layout == "rows" or (self.layout is None and not _are_channels(names))
        if may_have_times and (timed := after_a_time_on_each_line(table, is_known=self.layout == "rows")):
            return timed, ["each line is read as a time, and then successive samples of one channel."]
        if self._runs_along_rows(table, names, count):
            return Columns(table.values[None, :], [""]), []
        return split_off_time(table, names), []

    def _runs_along_rows(self, table: NumberTable, names: Sequence[str], count: int | None) -> bool:
        widths, width = table.widths, table.widths[0]
        if self.layout is not None:
            return self.layout == "rows"
        if width == 1 or rises(table.values[np.cumsum(widths) - widths]):
            return False
        if count is not None and (widths[:-1] == width).all():
            # A count is that of one channel, so it tells whether a line holds one sample of it or several.
            return count > len(widths) and (width > 3 or not names)
        # Samples written several to a line seldom fill the last one.
        is_wrapped = (widths[:-1] == width).all() and (widths[-1] < width or len(widths) == 1)
        if is_wrapped and (not names or (width > 3 and not _are_channels(names))):
            return True
        if (widths != width).any() or any(map(rises, table.columns())):
            return False
        # A title may have as many words as a line has samples.
        if not names or _is_prose(names) or (len(widths) > 10 and runs_smoothly_along(table.columns().T)):
            raise InputError(
                f"it has {width} values on each line, and the first is not a steadily rising time.",
                "Say how to read it, with format: {use: text, layout: rows} or layout: columns.",
            )
        return False


def _is_spectrum(table: NumberTable) -> bool:
    """By a heading such as `Period (s), Sa (g)`. A title that gives a period or a band has a number in it."""
    headings = [
        title for title in table.titles[-2:] if not re.search(r"(?<![\w^(=.])\d+(?![\d.]*\s*%)|^[^,;\t]*[:=]", title)
    ]
    if len(table.names) > 1:
        headings.append(table.names[0])
    return any(map(_SPECTRUM.match, headings))


def _require_one_block(lines: Sequence[str], table: NumberTable) -> None:
    """Without times, only the titles between the samples show that a second series starts."""
    for at in np.flatnonzero(np.diff(table.lines) > 1).tolist():
        for number in range(table.lines[at] + 1, table.lines[at + 1]):
            if re.search(r"[^\W\d]{2}", lines[number - 1]):
                cause = f"line {number} has '{lines[number - 1].strip()[:40]}' between the samples."
                raise InputError(cause, "If another series starts there, save each in its own file. If not, remove it.")


def _without_padding(lines: Sequence[str]) -> tuple[Sequence[str], list[str]]:
    """MATLAB fills up the last line with NaN, where the samples stand several to a line."""
    last = next((at for at in reversed(range(len(lines))) if lines[at].strip()), 0)
    words = lines[last].split()
    kept = list(takewhile(lambda word: word.lower() != "nan", words))
    if len(words) < 4 or not 0 < len(kept) < len(words) or any(word.lower() != "nan" for word in words[len(kept) :]):
        return lines, []
    return [*lines[:last], " ".join(kept), ""], [f"the NaN that fill up line {last + 1} are left out."]


def _are_channels(names: Sequence[str]) -> bool:
    """A title may have as many words as a line has samples, but hardly names directions with them."""
    return 2 * sum(is_vertical(name) is not None or bool(re.search(r"\d", name)) for name in names) > len(names)


def _is_prose(names: Sequence[str]) -> bool:
    """Headings are spelt alike. A sentence has words with a capital, and words without."""
    words = [name for name in names if name.isalpha() and len(name) > 3]
    return len(names) > 3 and any(map(str.islower, words)) and any(name[:1].isupper() for name in names)


def _on_steps(stated: Sequence[float], of_times: float | None) -> list[str]:
    listed = " and ".join(f"{step:g} s" for step in stated)
    if of_times is None:
        return [f"its header gives several steps: {listed}."] if len(stated) > 1 else []
    if stated and not np.isclose(stated, of_times, rtol=0.03).any():
        return [f"its header gives a step of {listed}, but its times advance by {of_times:g} s, which is used."]
    return []


def _with_stated_direction(channel: Channel, titles: Sequence[str]) -> Channel:
    vertical = is_stated_as_vertical(titles)
    # A long name is a title, in which a word may only look like a direction.
    if vertical or (vertical is not None and channel.vertical and len(channel.name.split()) > 2):
        return replace(channel, vertical=vertical)
    return channel
