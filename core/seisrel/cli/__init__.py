"""The `seisrel` command. Each subcommand imports what it needs, so that `--help` is immediate."""

import gc
import sys
from typing import Annotated

import typer

import seisrel
from seisrel.cli import checking, data, extending, studies
from seisrel.methods.safe_text import SPELL_OUT

app = typer.Typer(
    help="Seismic reliability and fragility of reinforced-concrete frames.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

for _command in (
    *(extending.init, checking.check, studies.run, studies.report, studies.export, data.record, data.fit),
    *(extending.plugins, extending.schema, extending.new_plugin, extending.check_plugin),
):
    app.command()(_command)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"seisrel {seisrel.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    # Importing makes many objects and little garbage. At its usual pace the collector takes a tenth of a short command.
    gc.set_threshold(50_000)
    # A console that cannot show a Greek letter should spell it out, and not lose the results.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELL_OUT)
    try:
        app()
    finally:
        # The process is ending, so a last search for garbage would only cost time.
        gc.freeze()
