import re
from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar, Literal

import numpy as np
from pydantic import Field

from seisrel.api import Channel, Floats, InputError, NumberTable, RecordFormat, is_vertical, read_numbers
from seisrel_plugins.record_formats._headers import column_unit, not_acceleration, other_quantity, stated_unit
from seisrel_plugins.record_formats._numbers import even_step

_SPECTRUM = re.compile(r"\s*\W?(per[ií]od|freq|frec|T\w?\s*[(\[]s\w*[)\]]\W+P?S[adv]\b)", re.IGNORECASE)
_STEP = re.compile(
    r"\b(?:dt|time[ _](?:step|increment)|sampling interval)\b *(?P<before>[(\[]\w+[)\]])? *[:=] *"
    r"(?P<value>\d*[.,]?\d+(?:e[-+]?\d+)?) *(?P<after>\w*)",
    re.IGNORECASE,
)
_TIME = re.compile(r"(time|tiempo|tempo|zeit|temps|t)(\b|_)", re.IGNORECASE)


class Text(RecordFormat):
    """Text or CSV: one column of acceleration, or time and one or more, or several samples to a line.

    The separator, the decimal mark, the encoding and any title lines are recognised. Channels take their names
    from the column headings, or else are numbered from 1, not counting time. A unit is read from a heading such
    as `acc (g)` or a title such as `Units: cm/s2`, and a step from `dt = 0.01`.
    """

    name: ClassVar[str] = "text"
    version: ClassVar[int] = 1
    fallback: ClassVar[bool] = True

    layout: Literal["columns", "rows"] | None = Field(
        None, description="Without a time column: whether each column is a channel, or one channel runs along the rows"
    )

    def recognises(self, lines: Sequence[str]) -> bool:
        return True

    def read(self, lines: Sequence[str]) -> Sequence[Channel]:
        table = read_numbers(lines)
        if any(_SPECTRUM.match(title) for title in table.titles[-2:]):
            raise not_acceleration("a spectrum")
        if table.names and re.match(r"\W*(units?|unidad\w*|dt)\s*[:=]", " ".join(table.names), re.IGNORECASE):
            table = replace(table, names=())
        title_unit = stated_unit("\n".join(table.titles[:-1] if len(table.names) > 1 else table.titles))
        if self._runs_along_rows(table):
            step, columns, names = None, table.values[None, :], [""]
        else:
            step, columns, names = self._split_off_time(table)

        channels = []
        for number, (samples, heading) in enumerate(zip(columns, names, strict=True), 1):
            unit = column_unit(heading) or title_unit
            quantity = other_quantity(heading, unit) or other_quantity(" ".join([*table.titles, heading]), unit)
            if samples.min() > 0 and np.ptp(samples) > 0:
                quantity = quantity or "values that are all positive, like a spectrum or raw counts"
            if quantity is None:
                name = re.sub(r"\s*[(\[].*[)\]]\s*$", "", heading) or str(number)
                channels.append(
                    Channel(
                        name=name,
                        samples=samples,
                        unit=unit,
                        time_step=step or _stated_step(table.titles),
                        vertical=is_vertical(name),
                        warnings=table.warnings,
                    )
                )
        if not channels:
            raise not_acceleration(quantity or "nothing but times")
        return channels

    def _runs_along_rows(self, table: NumberTable) -> bool:
        widths, width = table.widths, table.widths[0]
        if self.layout is None and (width == 1 or _rises(table.values[np.cumsum(widths) - widths])):
            return False
        # Samples written several to a line seldom fill the last one.
        wrapped = (widths[:-1] == width).all() and widths[-1] < width
        if self.layout == "rows" or (self.layout is None and wrapped and not table.names):
            return True
        if self.layout is None and not table.names and (widths == width).all():
            raise InputError(
                f"it has {width} values on each line, and the first is not a steadily rising time.",
                "Say how to read it, with format: {use: text, layout: rows} or layout: columns.",
            )
        return False

    def _split_off_time(self, table: NumberTable) -> tuple[float | None, Floats, list[str]]:
        columns = table.columns()
        names = list(table.names) or [""] * len(columns)
        counts_rows = len(columns) > 1 and (np.diff(columns[0]) == 1).all() and not re.search(r"\bms\b", names[0])
        if counts_rows:
            columns, names = columns[1:], names[1:]
        named = [index for index, name in enumerate(names) if _TIME.match(name)]
        index = named[0] if named else 0
        if len(columns) == 1 or not (named or _rises(columns[0])):
            if len(columns[0]) > 20 and _is_ramp(columns[0]) and not counts_rows:
                raise not_acceleration("nothing but times")
            return None, columns, names
        in_seconds = 1e-3 if re.search(r"[\W_](ms|msec|milliseconds)\b", names.pop(index)) else 1.0
        return even_step(columns[index], table.lines) * in_seconds, np.delete(columns, index, axis=0), names


def _stated_step(titles: Sequence[str]) -> float | None:
    match = _STEP.search("\n".join(titles))
    if match is None:
        return None
    return float(match["value"].replace(",", ".")) * (
        1e-3 if "ms" in f"{match['before']} {match['after']}".lower() else 1
    )


def _rises(values: Floats) -> bool:
    return bool(
        len(values) > 1 and np.mean(np.diff(values) > 0) > 0.9 and values.min() >= values[0] - np.ptp(values) / 10
    )


def _is_ramp(values: Floats) -> bool:
    steps = np.diff(values)
    return bool(steps[0] > 0 and np.allclose(steps, steps[0]))
