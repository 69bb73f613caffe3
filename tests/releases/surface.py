"""The public surface of whichever seisrel is imported. `python surface.py FOLDER` writes it.

This runs under every release, so it names no module that is not public.
"""

import inspect
import json
import sys
from pathlib import Path

import typer
from typer.testing import CliRunner

import seisrel
import seisrel.api
import seisrel.cli
import seisrel.conformance
from command_surface import describe_commands
from facts import Surface, write_surface
from python_surface import describe_names
from study_surface import describe_studies


def names() -> Surface:
    public = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (seisrel, seisrel.api, seisrel.conformance)
        for name in module.__all__
    }
    for name, value in vars(seisrel.api.units).items():
        if not name.startswith("_") and not _is_imported(value):
            public[f"seisrel.api.units.{name}"] = value
    return describe_names(public, "seisrel")


def _is_imported(value):
    """`api.units` has no `__all__` to tell its own names from those of the libraries that it uses."""
    return inspect.ismodule(value) or not getattr(value, "__module__", "seisrel").startswith("seisrel")


def commands() -> Surface:
    return describe_commands("seisrel", _app())


def study_keys() -> Surface:
    schema = CliRunner().invoke(_app(), ["schema"], catch_exceptions=False).stdout
    return describe_studies(json.loads(schema), seisrel.installed_plugins())


def _app():
    return next(value for value in vars(seisrel.cli).values() if isinstance(value, typer.Typer))


PARTS = {"names": names, "commands": commands, "study_keys": study_keys}

if __name__ == "__main__":
    for part, describe in PARTS.items():
        write_surface(Path(sys.argv[1]) / f"{part}.json", describe())
