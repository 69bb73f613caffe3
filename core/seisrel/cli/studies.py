"""The commands that run a study, and read its folder."""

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
) -> None:
    """Run a study, or resume it."""
    with exit_statuses("Interrupted. Finished runs are kept: run the same command to resume."):
        study = seisrel.load_study(study_file, overrides or ())
        warn(study.warnings)
        result = seisrel.run_study(study, out, workers=workers, scheduler=scheduler, retry_errors=retry_errors)
        warn(result.results["warnings"][len(study.warnings) :])
        cases = result.results["cases"]
        totals = {status: sum(case["statuses"][status] for case in cases) for status in cases[0]["statuses"]}
        counts = ", ".join(f"{count} {status}" for status, count in totals.items())
        typer.echo(result)
        typer.echo(f"{counted(sum(totals.values()), 'run', 'runs')}: {counts}. Simulated now: {result.simulated}.")
        typer.echo(f"Report: {out / result.report.name}")
        for name, seconds in sorted(result.seconds.items(), key=lambda entry: -entry[1]) if profile else ():
            typer.echo(f"{name:<22}{seconds:9.1f} s {100 * seconds / sum(result.seconds.values()):5.1f} %")
        if totals["error"]:
            warn(["runs.csv gives the cause of each error. If it lay outside the study, add --retry-errors."])
        _require_answers([*(case["analyses"] for case in cases), result.results["comparisons"]], totals)


def _require_answers(analyses: list[dict[str, Any]], totals: dict[str, int]) -> None:
    if totals["error"] and totals["error"] == sum(totals.values()):
        raise SeisrelError("Every run ended in an error.")
    findings = [
        finding for by_name in analyses for by_criterion in by_name.values() for finding in by_criterion.values()
    ]
    if any(finding["status"] == "error" for finding in findings):
        raise SeisrelError("An analysis failed; the other results are written.")


def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a finished study.")]) -> None:
    """Write a finished study's report again, from its folder alone."""
    with exit_statuses():
        typer.echo(f"Report: {seisrel.write_report(folder)}")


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
) -> None:
    """Write a study's fragility curves for OpenQuake or pelicun, or as CSV."""
    with exit_statuses():
        from seisrel.running.fragilities import read_fragilities, stored_results
        from seisrel.running.outputs import replacing
        from seisrel.study import standalone

        exporter = standalone.Reader(plugin_file or ()).plugin(
            "exporter", standalone.parse_option("--format", file_format)
        )
        chosen = read_fragilities(folder, cases=case or (), analyses=analysis or (), criteria=criterion or ())
        warn(
            f"{label} rests on runs without an answer; its ranges are not exported."
            for label, one in chosen.items()
            if any(c.status == "bounded" for c in one.curves)
        )
        for label, one in chosen.items():
            statuses = {curve.status for curve in one.curves if curve.fitted} - {"ok", "bounded"}
            warn(
                f"{label} has the status {status}, which is not exported: see the report."
                for status in sorted(statuses)
            )
        warn(f"{label} has curves that cross." for label, one in chosen.items() if one.crossings())
        text = exporter.render(stored_results(folder)["name"], chosen)
        if out is None:
            typer.echo(text, nl=False)
        else:
            with replacing(out) as file:
                file.write(text)
