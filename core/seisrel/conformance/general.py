"""What every plugin must do. Each check returns what is wrong, if anything is."""

import pickle
from collections.abc import Callable, Sequence
from typing import Any

from seisrel.engine.identity import identify
from seisrel.engine.pickling import pickled
from seisrel.interfaces.plugin import Plugin

Checks = Sequence[Callable[[Any], str | None]]


def is_described(plugin: Plugin) -> str | None:
    if not type(plugin).__doc__:
        return "the class has no docstring, which should give its method and its reference"
    bare = [name for name, field in type(plugin).model_fields.items() if not field.description]
    return f"give {', '.join(bare)} a Field(description=...)" if bare else None


def reaches_a_worker_unchanged(plugin: Plugin) -> str | None:
    same = identify(pickle.loads(pickled(plugin))).key == identify(plugin).key
    return None if same else "a copy of it has another key, so its runs would never be found in the store"


def accepts_its_own_parameters(plugin: Plugin) -> str | None:
    return " ".join(problem.cause for problem in plugin.check() if not problem.warning)


CHECKS: Checks = (is_described, reaches_a_worker_unchanged, accepts_its_own_parameters)
