"""Gives a study, or a command, a place for the user's own code."""

from pathlib import Path

from seisrel.methods.kernels.compiler import before_users_numba
from seisrel.methods.registry import Registry
from seisrel.methods.sources.workspace import Workspace


def new_workspace(folder: Path, registry: Registry) -> Workspace:
    """`registry` holds the plugins that were imported before it."""
    workspace = Workspace(folder, before_users_numba)
    workspace.share_classes(plugin for kind in registry.kinds() for plugin in registry.of_kind(kind).values())
    return workspace
