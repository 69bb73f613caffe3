"""The commands that describe, start and check plugins, and hand out examples."""

import json
from pathlib import Path
from typing import Annotated

import typer

import seisrel
from seisrel.cli.common import COULD_NOT_FINISH, exit_statuses, warn


def plugins(
    kind: Annotated[str | None, typer.Argument(help="List only this kind.")] = None,
    name: Annotated[str | None, typer.Argument(help="Describe this plugin.")] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print the whole reference as Markdown.")] = False,
) -> None:
    """List the plugins, or one plugin's parameters and reference."""
    with exit_statuses():
        from seisrel.reference import catalogue

        registry = seisrel.installed_plugins()
        warn(f"{source} did not load: {why}" for source, why in registry.failures.items())
        if markdown:
            typer.echo(catalogue.as_markdown(registry))
        elif kind and name:
            plugin = registry.get(catalogue.find_kind(registry, kind), name)
            typer.echo(catalogue.describe(plugin))
        else:
            typer.echo(catalogue.listing(registry, [catalogue.find_kind(registry, kind)] if kind else registry.kinds()))


def schema() -> None:
    """Print the JSON schema of study files, for editors."""
    with exit_statuses():
        from seisrel.reference.json_schema import study_schema

        typer.echo(json.dumps(study_schema(seisrel.installed_plugins()), indent=1))


def init(
    example: Annotated[str | None, typer.Argument(help="Its name; without one, they are listed.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to put it.")] = Path(),
) -> None:
    """Copy an example study, with the files that it needs."""
    with exit_statuses():
        from seisrel.cli import scaffold

        if example is None:
            typer.echo("\n".join(f"{name:<20}{title}" for name, title in scaffold.examples().items()))
            return
        written = scaffold.copy_example(example, out)
        typer.echo(f"Wrote {', '.join(map(str, written))}.\nRun it: seisrel run {written[0]} --out {out / 'out'}")


def new_plugin(
    kind: Annotated[str, typer.Argument(help="Such as hysteresis or sampler.")],
    name: Annotated[str, typer.Argument(help="As studies will write it.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to put it.")] = Path(),
) -> None:
    """Write a small working plugin, its test, and a study that sets it beside a built-in."""
    with exit_statuses():
        from seisrel.cli import scaffold

        plugin, test, study, _ = scaffold.new_plugin(kind, name, out)
        typer.echo(f"Wrote {plugin}, {test} and {study}.")
        typer.echo(f"Check it: seisrel check-plugin {plugin}\nRun it: seisrel run {study} --out {out / 'out'}")


def check_plugin(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="A Python file of plugins; its code is run.")],
    parameters: Annotated[
        str | None, typer.Option("--with", metavar="MAPPING", help="Parameters, as in a study: '{c: 1}'.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a rule's loops; by default NAME_loops.png beside it.")
    ] = None,
) -> None:
    """Put the plugins of a file through the conformance kit."""
    with exit_statuses():
        from seisrel import conformance
        from seisrel.report.figures import is_own_png, write_figure
        from seisrel.running.outputs import keep_copy
        from seisrel.study.standalone import parse_option

        reports = conformance.check_file(path, parse_option("--with", parameters))
        for report in reports:
            typer.echo(report)
            if report.charts:
                target = plot or path.with_name(f"{report.name}_loops.png")
                if plot is None and target.exists() and not is_own_png(target):
                    keep_copy(target)
                write_figure(target, report.charts)
                typer.echo(f"  Loops: {target}")
        if not all(report.passed for report in reports):
            raise typer.Exit(COULD_NOT_FINISH)
