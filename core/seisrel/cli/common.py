"""What the commands share: exit statuses and warnings."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from seisrel.interfaces.errors import InputError, SeisrelError
from seisrel.methods.safe_text import without_control_characters

COULD_NOT_FINISH, BAD_INPUT = 1, 2

PluginFiles = Annotated[
    list[Path] | None, typer.Option("--plugin", metavar="FILE", help="A Python file of plugins; its code is run.")
]
StudyArgument = Annotated[Path, typer.Argument(help="The study's YAML file.", metavar="STUDY")]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="PATH=VALUE", help="Change one entry of the study; repeatable.")
]


def counted(number: int, one: str, many: str) -> str:
    return f"{number} {one if number == 1 else many}"


@contextmanager
def exit_statuses(on_interrupt: str = "Interrupted.") -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            yield
    except SeisrelError as error:
        typer.echo(str(error) if hasattr(error, "diagnostics") else f"Error: {error}", err=True)
        raise typer.Exit(BAD_INPUT if isinstance(error, InputError) else COULD_NOT_FINISH) from None
    except KeyboardInterrupt:
        typer.echo(on_interrupt, err=True)
        raise typer.Exit(COULD_NOT_FINISH) from None


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    warn([str(message)])


def warn(sentences: Iterable[str]) -> None:
    for warning in map(without_control_characters, sentences):
        typer.echo(warning if warning.startswith("Warning") else f"Warning: {warning}", err=True)
