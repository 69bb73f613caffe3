"""The commands that read one data file, with no study."""

import json
from pathlib import Path
from typing import Annotated

import typer

from seisrel.cli.common import PluginFiles, exit_statuses, warn
from seisrel.interfaces.errors import InputError


def record(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="An accelerogram; or a set: several, a folder, a zip archive or a list."
        ),
    ],
    unit: Annotated[str | None, typer.Option(help="Its unit, if the file states none: g, m/s^2, cm/s^2.")] = None,
    dt: Annotated[float | None, typer.Option(metavar="SECONDS", help="Its step, if the file states none.")] = None,
    channel: Annotated[list[str] | None, typer.Option(help="A channel's name or position; repeatable.")] = None,
    file_format: Annotated[
        str | None, typer.Option("--format", metavar="PLUGIN", help="As in a study: '{use: text, layout: rows}'.")
    ] = None,
    start: Annotated[float | None, typer.Option(metavar="SECONDS", help="Leave out what comes before.")] = None,
    end: Annotated[float | None, typer.Option(metavar="SECONDS", help="Leave out what comes after.")] = None,
    high_pass: Annotated[float | None, typer.Option(metavar="HZ", help="Filter out lower frequencies.")] = None,
    stationxml: Annotated[
        list[Path] | None, typer.Option(metavar="FILE", help="For raw counts: the station's StationXML; repeatable.")
    ] = None,
    sensitivity: Annotated[float | None, typer.Option(help="For raw counts: the counts per m/s².")] = None,
    unscaled: Annotated[
        bool, typer.Option("--unscaled", help="Do not apply the scale factors of PEER's table.")
    ] = False,
    periods: Annotated[str, typer.Option(metavar="LIST", help="Of the spectra, in seconds.")] = "0.1,0.2,0.5,1,2,4",
    damping: Annotated[float, typer.Option(help="The spectra's share of critical damping.")] = 0.05,
    measure: Annotated[
        list[str] | None, typer.Option(metavar="PLUGIN", help="One more measure: '{use: average_sa, period: 1 s}'.")
    ] = None,
    ductility: Annotated[str, typer.Option(metavar="LIST", help="Add spectra at these ductilities.")] = "",
    strength: Annotated[
        str, typer.Option(metavar="LIST", help="Add spectra at these ratios of yield force to weight.")
    ] = "",
    hysteresis: Annotated[str | None, typer.Option(metavar="PLUGIN", help="The rule of the inelastic spectra.")] = None,
    hardening: Annotated[float, typer.Option(help="Their post-yield stiffness over the elastic one.")] = 0.0,
    plugin_file: PluginFiles = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw histories and spectra: png, svg or pdf.")
    ] = None,
    fit: Annotated[
        str | None, typer.Option(metavar="MODEL", help="Print instead a study's entry for this model, fitted to it.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI.")] = False,
) -> None:
    """Read a record or a set of records, and give their measures and spectra."""
    from seisrel.cli import record_summary as summary
    from seisrel.cli import set_summary
    from seisrel.methods.reading.record_set import RecordSet, is_set
    from seisrel.study import standalone

    with exit_statuses(), standalone.with_plugin_files(plugin_file or ()) as reader:
        written = {
            "unit": unit,
            "time_step": None if dt is None else f"{dt} s",
            "channel": channel or None,
            "format": standalone.parse_option("--format", file_format),
            "start": None if start is None else f"{start} s",
            "end": None if end is None else f"{end} s",
            "high_pass": None if high_pass is None else f"{high_pass} Hz",
            "stationxml": [str(path) for path in stationxml or ()] or None,
            "sensitivity": sensitivity,
        }
        options, file, of_a_set = reader.record_options(**written), files[0], is_set(files)
        if of_a_set and (fit or ductility or strength):
            raise InputError("--fit, --ductility and --strength take one record, not a set.", "Name one file.")
        if fit is not None:
            entry, warnings = summary.fitted_entry(file, options, reader.registry.get("ground_motion", fit))
            warn(warnings)
            typer.echo(json.dumps(entry) if as_json else summary.as_yaml(entry, file), nl=as_json)
            return
        request = summary.Request(
            periods=summary.number_list("--periods", periods),
            damping=damping,
            measures=reader.measures([standalone.parse_option("--measure", text) for text in measure or ()]),
            ductilities=summary.number_list("--ductility", ductility),
            strengths=summary.number_list("--strength", strength),
            rule=reader.plugin("hysteresis", standalone.parse_option("--hysteresis", hysteresis)),
            hardening_ratio=hardening,
        )
        if of_a_set:
            records_set = reader.group(RecordSet, files=list(map(str, files)), peer_factors=not unscaled, **written)
            set_summary.show(records_set.read_set(), request, plot, as_json=as_json)
            return
        records, warnings = standalone.read_any_channels(file, options)
        warn([*warnings, *summary.doubts(records, request)])
        channels = [summary.describe(one, request) for one in records]
        if plot is not None:
            summary.write_plot(plot, records, request)
        typer.echo(summary.as_json(channels, request) if as_json else summary.as_tables(channels, request))


def fit(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="Counts, or a row for each building: text, CSV or xlsx.")
    ],
    im: Annotated[str, typer.Option(metavar="COLUMN", help="The intensities.")],
    total: Annotated[str | None, typer.Option(metavar="COLUMN", help="The cases; without it each row is one.")] = None,
    exceed: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="The cases that reached a state; repeatable.")
    ] = None,
    state: Annotated[str | None, typer.Option(metavar="COLUMN", help="Instead, each row's damage state.")] = None,
    order: Annotated[str | None, typer.Option(metavar="LIST", help="Named states, from no damage up.")] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN=VALUE", help="Keep only these rows; repeatable.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="Of a workbook that has several.")] = None,
    fractions: Annotated[
        bool, typer.Option("--fractions", help="The --exceed columns are fractions of --total.")
    ] = False,
    keep_totals: Annotated[
        bool, typer.Option("--keep-totals", help="Take as data even the rows that look like totals.")
    ] = False,
    method: Annotated[
        str | None, typer.Option(metavar="PLUGIN", help="A fragility_fit; by default maximum likelihood.")
    ] = None,
    bootstrap: Annotated[int, typer.Option(help="Replicates for the intervals.")] = 1000,
    seed: Annotated[int, typer.Option(min=0, help="Of those replicates.")] = 0,
    plugin_file: PluginFiles = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the curves: png, svg or pdf.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in the unit of the file.")] = False,
) -> None:
    """Fit fragility curves to observed damage."""
    from seisrel.interfaces.streams import RandomStreams
    from seisrel.methods.fragility.observed import Observations
    from seisrel.report import terminal
    from seisrel.running.outputs import jsonable
    from seisrel.study import standalone

    with exit_statuses(), standalone.with_plugin_files(plugin_file or ()) as reader:
        if faulty := [text for text in where or () if "=" not in text]:
            raise InputError(f"--where {faulty[0]} has no value.", "Write --where COLUMN=VALUE.")
        observations = reader.group(
            Observations,
            file=str(file),
            sheet=sheet,
            fractions=fractions,
            keep_totals=keep_totals,
            where=dict(text.split("=", 1) for text in where or ()),
            im=im,
            total=total,
            exceed=exceed or None,
            state=state,
            order=order and [name.strip() for name in order.split(",")],
            bootstrap=bootstrap,
        )
        fitting = reader.plugin("fragility_fit", standalone.parse_option("--method", method))
        finding = observations.finding(fitting, None, 1.0, RandomStreams(seed).generator("fragility/bootstrap"))
        warn(finding.warnings)
        if plot is not None:
            from seisrel.report.figures import write_figure

            write_figure(plot, next(one for one in finding.exhibits if hasattr(one, "series") and not one.headline))
        typer.echo(
            json.dumps(jsonable({"status": finding.status, **finding.values}))
            if as_json
            else terminal.tables_text(finding.exhibits)
        )
