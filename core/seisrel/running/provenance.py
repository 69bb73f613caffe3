"""The versions that reproduce a study's results."""

import platform
from importlib.metadata import PackageNotFoundError, version

from seisrel.engine.identity import plugin_version
from seisrel.interfaces.plugin import Plugin
from seisrel.study.case import Study
from seisrel.study.templates import Template, walk


def versions(study: Study) -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in ("seisrel", "numpy", "scipy", "numba"):
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "unknown"
    for case in study.cases:
        simulation = list(vars(case.simulation).values()) if case.simulation else []
        for part in walk(
            [*simulation, case.setup.measure, case.sampler, case.damage_indices, case.criteria, case.setup.analyses]
        ):
            plugin = part.nominal if isinstance(part, Template) else part
            if isinstance(plugin, Plugin):
                found[f"{plugin.kind} {plugin.name}"] = plugin_version(type(plugin))
                found |= {package: version(package) for package in plugin.libraries}
    return found
