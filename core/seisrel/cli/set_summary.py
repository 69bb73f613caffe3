"""What `seisrel record` shows of a set: each record as it was read, what was left out, and the median spectrum."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import typer

from seisrel.cli.common import counted, warn
from seisrel.cli.record_summary import RECORD_JSON_VERSION, Request, describe
from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError
from seisrel.methods.reading.record_set import ReadRecord, SetReading
from seisrel.methods.spectra.elastic import spectral_acceleration
from seisrel.report.layout import TextTable
from seisrel.report.motion_exhibits import PERIOD, SA, SPECTRUM_PERIODS
from seisrel.report.terminal import as_text
from seisrel.running.outputs import jsonable
from seisrel_schemas.exhibits import Chart, Series
from seisrel_schemas.units import GRAVITY

_PERCENTILES = (16, 50, 84)


def show(reading: SetReading, request: Request, plot: Path | None, *, as_json: bool) -> None:
    """The table also shows the sound files of a set that has faulty ones, since it helps to find the fault."""
    warn(reading.warnings)
    channels = [_described(record, request) for record in reading.records]
    if channels and not as_json:
        typer.echo(_as_tables(channels, reading, request))
    if reading.errors:
        raise InputError("\n".join(map(str, reading.errors)))
    if as_json:
        warn(reading.sentences_on_left_out())
        typer.echo(_as_json(channels, reading, request))
    if plot is not None:
        from seisrel.report.figures import write_figure

        write_figure(plot, _spectra(reading.records, request))


def _described(record: ReadRecord, request: Request) -> dict[str, Any]:
    as_read = {"name": record.channel, "format": record.format, "unit": record.unit, "factor": record.factor}
    return {"file": record.accelerogram.name} | describe(record.accelerogram, request) | as_read


def _percentiles(spectra: Sequence[Floats]) -> Floats:
    return np.percentile(np.array(spectra), _PERCENTILES, axis=0)


def _as_json(channels: Sequence[Mapping[str, Any]], reading: SetReading, request: Request) -> str:
    content = {
        "version": RECORD_JSON_VERSION,
        "periods": request.periods,
        "damping": request.damping,
        "channels": channels,
        "median_sa": np.median([channel["sa"] for channel in channels], axis=0),
        "left_out": [{"file": one.file, "channel": one.channel, "reason": one.reason} for one in reading.left_out],
    }
    return json.dumps(jsonable(content), indent=1, allow_nan=False)


def _table(title: str, headings: list[str], rows: list[list[str]], text_columns: int) -> str:
    numeric = [at >= text_columns for at in range(len(headings))]
    return f"{title}\n{as_text(TextTable('', '', headings, numeric, rows), len(rows))}"


def _as_tables(channels: Sequence[Mapping[str, Any]], reading: SetReading, request: Request) -> str:
    headings = ["File", "Channel", "Format", "Unit", "Points", "Time step (s)", "Factor", "PGA (g)"]
    rows = [
        [
            *(one[key] for key in ("file", "name", "format", "unit")),
            str(one["points"]),
            f"{one['time_step']:g}",
            f"{one['factor']:g}",
            f"{one['pga'] / GRAVITY:#.3g}",
        ]
        for one in channels
    ]
    tables = [_table(counted(len(rows), "record", "records"), headings, rows, text_columns=4)]
    if reading.left_out:
        rows = [[one.file, one.channel, one.reason] for one in reading.left_out]
        tables.append(_table("Left out", ["File", "Channel", "Left out as"], rows, text_columns=3))
    if request.periods:
        spread = _percentiles([one["sa"] for one in channels]).T / GRAVITY
        rows = [
            [f"{period:g}", *(f"{value:#.3g}" for value in values)]
            for period, values in zip(request.periods, spread, strict=True)
        ]
        headings = ["Period (s)", "16th percentile (g)", "Median (g)", "84th percentile (g)"]
        tables.append(_table(f"Sa of the set, {100 * request.damping:g} % damping", headings, rows, text_columns=0))
    return "\n\n".join(tables)


def _spectra(records: Sequence[ReadRecord], request: Request) -> Chart:
    spectra = [spectral_acceleration(one.accelerogram, SPECTRUM_PERIODS, request.damping) for one in records]
    periods, (low, median, high) = SPECTRUM_PERIODS.tolist(), _percentiles(spectra).tolist()
    # NaN breaks the line between two records.
    each = [value for spectrum in spectra for value in (*spectrum.tolist(), math.nan)]
    series = [
        Series("each record", [*periods, math.nan] * len(spectra), each, "faint"),
        Series("median", periods, median),
        Series("16 %, 84 %", [*periods, math.nan, *periods], [*low, math.nan, *high]),
    ]
    title = f"Response spectra of {counted(len(records), 'record', 'records')}, {100 * request.damping:g} % damping"
    return Chart(title, PERIOD, SA, series)
