"""What `seisrel record` finds out about an accelerogram, as tables, JSON and charts."""

import io
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from ruamel.yaml import YAML

from seisrel.interfaces.arrays import Floats
from seisrel.interfaces.errors import InputError
from seisrel.interfaces.hysteresis import HysteresisRule
from seisrel.interfaces.motion import Accelerogram, IntensityMeasure, MotionSimulator
from seisrel.interfaces.plugin import Plugin
from seisrel.methods.reading.record_options import RecordOptions
from seisrel.methods.spectra.elastic import spectral_acceleration, spectral_displacement
from seisrel.methods.spectra.inelastic import inelastic_spectrum
from seisrel.report.display import Units
from seisrel.report.layout import TextTable, arrange
from seisrel.report.motion_exhibits import ACCELERATION, PERIOD, SA, SPECTRUM_PERIODS, TIME, trace
from seisrel.report.terminal import as_text
from seisrel.running.outputs import jsonable
from seisrel_schemas import units
from seisrel_schemas.exhibits import Axis, Chart, Series, Table

RECORD_JSON_VERSION = 1
_UNITS = Units(())
_SD = Axis("Sd", units.DISPLACEMENT)
_INELASTIC_PERIODS = np.geomspace(0.1, 5.0, 35)
_ORDINATES = {
    "yield_acceleration": Axis("Yield strength", units.ACCELERATION),
    "displacement": Axis("Peak displacement", units.DISPLACEMENT),
    "ductility": Axis("Ductility"),
}


@dataclass(frozen=True, kw_only=True)
class Request:
    periods: Sequence[float]
    damping: float
    measures: Mapping[str, IntensityMeasure]
    ductilities: Sequence[float]
    strengths: Sequence[float]
    rule: HysteresisRule
    hardening_ratio: float


def number_list(option: str, text: str) -> list[float]:
    try:
        return [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"{option} {text} is not a list of numbers.", f"Write it like {option} 0.2,1,2.") from None


def _inelastic(record: Accelerogram, request: Request) -> Iterator[dict[str, Any]]:
    held: list[tuple[str, dict[str, Any]]] = [(f"ductility {mu:g}", {"ductility": mu}) for mu in request.ductilities]
    held += [(f"strength {c:g} g", {"yield_acceleration": c * units.GRAVITY}) for c in request.strengths]
    for label, constant in held:
        spectrum = inelastic_spectrum(
            record,
            request.periods,
            request.rule,
            damping=request.damping,
            hardening_ratio=request.hardening_ratio,
            **constant,
        )
        yield {"constant": label} | {name: getattr(spectrum, name) for name in _ORDINATES}


def describe(record: Accelerogram, request: Request) -> dict[str, Any]:
    return {
        "name": record.channel,
        "points": len(record.acceleration),
        "time_step": record.time_step,
        "pga": np.abs(record.acceleration).max(),
        "sa": spectral_acceleration(record, request.periods, request.damping),
        "sd": spectral_displacement(record, request.periods, request.damping),
        "measures": {name: measure.measure(record) for name, measure in request.measures.items()},
        "inelastic": list(_inelastic(record, request)),
    }


def doubts(records: Sequence[Accelerogram], request: Request) -> Iterator[str]:
    for record in records:
        found = [doubt for measure in request.measures.values() for doubt in measure.doubts(record)]
        yield from (f"{record.label if len(records) > 1 else record.name}: {doubt}" for doubt in found)


def as_json(channels: Sequence[Mapping[str, Any]], request: Request) -> str:
    content = {
        "version": RECORD_JSON_VERSION,
        "periods": request.periods,
        "damping": request.damping,
        "channels": channels,
    }
    return json.dumps(jsonable(content), indent=1, allow_nan=False)


def as_tables(channels: Sequence[Mapping[str, Any]], request: Request) -> str:
    rows = [
        ["Points", *(str(channel["points"]) for channel in channels)],
        ["Time step (s)", *(f"{channel['time_step']:g}" for channel in channels)],
    ]
    for name, measure in request.measures.items():
        heading = _UNITS.heading(Axis(measure.label, measure.dimension))
        rows.append([heading, *(_UNITS.cell(channel["measures"][name], measure.dimension) for channel in channels)])
    names = [channel["name"] for channel in channels]
    parts = [as_text(TextTable("", "", ["Channel", *names], [False, *[True] * len(names)], rows), len(rows))]
    for channel in channels if request.periods else ():
        title = f"Channel {channel['name']}, {100 * request.damping:g} % damping"
        tables = [
            Table(title, [PERIOD, SA, _SD], np.transpose([request.periods, channel["sa"], channel["sd"]]).tolist())
        ]
        for spectrum in channel["inelastic"]:
            values = np.transpose([request.periods, *(spectrum[name] for name in _ORDINATES)]).tolist()
            tables.append(
                Table(f"{title}, {request.rule.name}, {spectrum['constant']}", [PERIOD, *_ORDINATES.values()], values)
            )
        parts += [
            f"{table.title}\n{as_text(table, len(table.rows))}" for table in arrange("", [("", tables)], _UNITS).tables
        ]
    return "\n\n".join(parts)


def _charts(record: Accelerogram, request: Request) -> Iterator[Chart]:
    def against_period(label: str, periods: Floats, values: Floats) -> Series:
        return Series(label, periods.tolist(), values.tolist())

    title = record.name if record.channel == "1" else record.label
    for axis, history in (
        (ACCELERATION, record.acceleration),
        (Axis("Velocity", units.VELOCITY), record.velocity),
        (Axis("Displacement", units.DISPLACEMENT), record.displacement),
    ):
        yield Chart(title, TIME, axis, [trace("", record.times, history)])
    energy = record.cumulative_energy
    share = Series("", record.times.tolist(), (energy / (energy[-1] or 1.0)).tolist())
    yield Chart(title, TIME, Axis("Share of the Arias intensity"), [share])
    inelastic = list(_inelastic(record, replace(request, periods=_INELASTIC_PERIODS.tolist())))
    for axis, elastic, name in (
        (
            Axis("Sa, or yield strength", units.ACCELERATION) if inelastic else SA,
            spectral_acceleration,
            "yield_acceleration",
        ),
        (_SD, spectral_displacement, "displacement"),
    ):
        series = [against_period("elastic", SPECTRUM_PERIODS, elastic(record, SPECTRUM_PERIODS, request.damping))]
        series += [against_period(spectrum["constant"], _INELASTIC_PERIODS, spectrum[name]) for spectrum in inelastic]
        yield Chart(f"{100 * request.damping:g} % damping", PERIOD, axis, series)


def write_plot(path: Path, records: Sequence[Accelerogram], request: Request) -> None:
    from seisrel.report.figures import write_figure

    write_figure(path, [chart for record in records for chart in _charts(record, request)], _UNITS)


def fitted_entry(path: Path, options: RecordOptions, model: type[Plugin]) -> tuple[dict[str, Any], list[str]]:
    if not issubclass(model, MotionSimulator):
        raise InputError(f"{model.name} cannot be fitted to a record.", "Choose a model that takes `like`.")
    record, warnings = options.load_one(path)
    fit = model.fit(record)
    return {"ground_motion": {"use": model.name, **fit.parameters}}, [*warnings, *fit.warnings]


def as_yaml(entry: Mapping[str, Any], source: Path) -> str:
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.default_flow_style, yaml.width, yaml.sort_base_mapping_type_on_output = None, 110, False  # type: ignore[assignment]
    yaml.dump(entry, text)
    return f"# Fitted by seisrel to {json.dumps(source.name)}.\n" + text.getvalue().replace(" \n", "\n")
