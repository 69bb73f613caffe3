"""The versions that reproduce a study's results."""

import platform
import sys
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from seisrel.engine.class_code import source_digest
from seisrel.interfaces.plugin import Plugin
from seisrel.methods.sources.facts import digest_of, file_digest
from seisrel.methods.sources.origins import library_version, module_location
from seisrel.methods.sources.workspace import Workspace
from seisrel.study.case import Study
from seisrel.study.templates import Template


def versions(study: Study) -> dict[str, str]:
    found = {"python": platform.python_version()}
    found |= {package: library_version(package) for package in ("seisrel", "numpy", "scipy", "numba")}
    for plugin in plugin_classes(study):
        found[f"{plugin.kind} {plugin.name}"] = _plugin_version(plugin, study.workspace)
        found |= {package: library_version(package) for package in plugin.libraries}
    return found


def _plugin_version(plugin: type[Plugin], workspace: Workspace) -> str:
    """The version that an installed plugin declares, or else a digest of its source."""
    is_local = plugin.__module__ == "__main__" or plugin.__module__ in workspace.importer.texts
    if not is_local and vars(plugin).get("version") is not None:
        return str(plugin.version)
    file = "" if is_local else module_location(sys.modules.get(plugin.__module__)) or ""
    return "source " + digest_of(source_digest(plugin, workspace) + file_digest(file))[:16]


def plugin_classes(study: Study) -> list[type[Plugin]]:
    """Of all the plugins that the study uses, nested ones and defaults too."""
    found: dict[type[Plugin], None] = {}
    for case in study.cases:
        simulation = list(vars(case.simulation).values()) if case.simulation else []
        parts = [*simulation, case.setup.measure, case.sampler, case.damage_indices, case.criteria, case.setup.analyses]
        found |= dict.fromkeys(type(plugin) for plugin in _plugins_in(parts) if hasattr(plugin, "name"))
    return list(found)


def _plugins_in(value: Any) -> Iterator[Plugin]:
    if isinstance(value, Template):
        value = value.nominal
    if isinstance(value, Plugin):
        yield value
    if isinstance(value, BaseModel):
        value = [getattr(value, name) for name in type(value).model_fields]
    elif isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            if not isinstance(item, float):
                yield from _plugins_in(item)
