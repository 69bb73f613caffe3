"""The commands that run a study, and read its folder."""

import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

import seisrel
from seisrel.cli.common import PluginFiles, SetOption, StudyArgument, counted, exit_statuses, warn
from seisrel.interfaces.errors import SeisrelError


def run(
    study_file: StudyArgument,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for the store, the results and the report.")],
    workers: Annotated[int | None, typer.Option(min=1, help="Processes to use; by default all cores.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    profile: Annotated[bool, typer.Option("--profile", help="Also print the processor time by stage.")] = False,
    overrides: SetOption = None,
    retry_errors: Annotated[bool, typer.Option("--retry-errors", help="Redo stored runs of status error.")] = False,
    fresh: Annotated[bool, typer.Option("--fresh", help="Reuse no stored run, and no cached kernel of yours.")] = False,
) -> None:
    """Run a study, or resume it."""
    with exit_statuses("Interrupted. Finished runs are kept: run the same command to resume."):
        study = seisrel.load_study(study_file, overrides or ())
        warn(study.warnings)
        # The command ends with its own message and exit status.
        warnings.simplefilter("ignore", seisrel.FailureWarning)
        result = seisrel.run_study(
            study, out, workers=workers, scheduler=scheduler, retry_errors=retry_errors, fresh=fresh
        )
        warn(warning for warning in result.results["warnings"] if warning not in study.warnings)
        cases = result.results["cases"]
        totals = {status: sum(case["statuses"][status] for case in cases) for status in cases[0]["statuses"]}
        counts = ", ".join(f"{count} {status}" for status, count in totals.items())
        typer.echo(result.summary())
        typer.echo(f"{counted(sum(totals.values()), 'run', 'runs')}: {counts}. Simulated now: {result.simulated}.")
        typer.echo(f"Report: {out / result.report.name}")
        for name, seconds in sorted(result.seconds.items(), key=lambda entry: -entry[1]) if profile else ():
            typer.echo(f"{name:<22}{seconds:9.1f} s {100 * seconds / sum(result.seconds.values()):5.1f} %")
        if totals["error"]:
            warn(["runs.csv gives the cause of each error. If it lay outside the study, add --retry-errors."])
        if totals["error"] and totals["error"] == sum(totals.values()):
            raise SeisrelError("Every run ended in an error.")
        if result.failures:
            raise SeisrelError("An analysis failed; the other results are written.")


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished study.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default, report.html in that folder.")] = None,
) -> None:
    """Write a finished study's report again, from its folder alone."""
    with exit_statuses():
        typer.echo(f"Report: {seisrel.write_report(folder, out)}")


def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished study.")],
    file_format: Annotated[
        str | None, typer.Option("--format", metavar="PLUGIN", help="An exporter, as in a study; by default plain CSV.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="By default, standard output.")] = None,
    analysis: Annotated[list[str] | None, typer.Option(help="Only this analysis; repeatable.")] = None,
    criterion: Annotated[list[str] | None, typer.Option(help="Only this criterion; repeatable.")] = None,
    case: Annotated[list[str] | None, typer.Option(help="Only this case or class; repeatable.")] = None,
    plugin_file: PluginFiles = None,
    force: Annotated[bool, typer.Option("--force", help="Overwrite FILE, whoever wrote it.")] = False,
) -> None:
    """Write a study's fragility curves for OpenQuake or pelicun, or as CSV."""
    from seisrel.running.export import write_export
    from seisrel.running.results_file import stored_results
    from seisrel.study.standalone import parse_option, with_plugin_files

    with exit_statuses(), with_plugin_files(plugin_file or ()) as reader:
        exporter = reader.plugin("exporter", parse_option("--format", file_format))
        chosen = seisrel.read_fragilities(folder, cases=case or (), analyses=analysis or (), criteria=criterion or ())
        warn(_export_warnings(chosen))
        text = exporter.render(stored_results(folder)["name"], chosen)
        if out is None:
            # As bytes, so that the console's encoding cannot alter the file that this is sent to.
            typer.echo(text.encode(errors="replace"), nl=False)
        else:
            looks_exported = out.is_file() and exporter.recognises(out.read_text("utf-8", "replace"))
            write_export(out, text, folder, looks_exported=looks_exported, force=force)


def _export_warnings(fragilities: Mapping[str, Any]) -> Iterator[str]:
    for label, fragility in fragilities.items():
        if any(curve.status == "bounded" for curve in fragility.curves):
            yield f"{label} rests on runs without an answer; its ranges are not exported."
        for status in sorted({curve.status for curve in fragility.curves if curve.fitted} - {"ok", "bounded"}):
            yield f"{label} has the status {status}, which is not exported: see the report."
        if fragility.crossings():
            yield f"{label} has curves that cross."
