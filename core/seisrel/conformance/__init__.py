"""The conformance kit: what any plugin of a kind must do. `seisrel check-plugin` runs it, and so can pytest.

from seisrel.conformance import assert_conforms

def test_my_rule():
    assert_conforms(MyRule())
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from seisrel.conformance import general, motions, responses, rules, samplers
from seisrel.interfaces.errors import InputError, describe_exception
from seisrel.interfaces.hysteresis import HysteresisRule
from seisrel.interfaces.plugin import Plugin
from seisrel.methods.registry import Registry
from seisrel.study.standalone import Reader, with_plugin_files
from seisrel_schemas.exhibits import Chart

__all__ = ["Report", "assert_conforms", "check_file", "check_plugin"]

_CHECKS = rules.CHECKS | samplers.CHECKS | motions.CHECKS | responses.CHECKS


@dataclass(frozen=True)
class Report:
    """`faults` holds, for each check that was made, what it found wrong, or nothing."""

    kind: str
    name: str
    faults: Mapping[str, str]
    charts: Sequence[Chart] = ()

    @property
    def passed(self) -> bool:
        return not any(self.faults.values())

    def __str__(self) -> str:
        lines = [f"  FAIL {check}: {fault}" if fault else f"  ok   {check}" for check, fault in self.faults.items()]
        return "\n".join([f"{self.kind} {self.name}", *lines])


def check_plugin(plugin: Plugin) -> Report:
    """The first check of a kind is that the plugin runs at all; if it fails, the others are not made."""
    faults, own = {}, _CHECKS.get(plugin.kind, ())
    for check in (*general.CHECKS, *own):
        title = check.__name__.replace("_", " ")
        try:
            faults[title] = check(plugin) or ""
        except Exception as error:
            faults[title] = describe_exception(error)
        if faults[title] and check in own[:1]:
            return Report(plugin.kind, plugin.name, faults)
    return Report(plugin.kind, plugin.name, faults, rules.loops(plugin) if isinstance(plugin, HysteresisRule) else ())


def check_file(path: str | PathLike[str], parameters: Mapping[str, Any] | None = None) -> list[Report]:
    """Every plugin of a Python file. Each takes those `parameters`, written as in a study, that it has."""
    if not isinstance(parameters or {}, Mapping):
        raise InputError("The parameters are not a mapping.", "Write them like '{c: 1}'.")
    with with_plugin_files([path], Registry()) as own:
        return _check_all(own.registry, Path(path), parameters)


def _check_all(own: Registry, file: Path, parameters: Mapping[str, Any] | None) -> list[Report]:
    reader, reports = Reader(), []
    classes = [plugin for kind in own.kinds() for plugin in own.of_kind(kind).values()]
    if not classes:
        raise InputError(
            f"{file.name} defines no plugin.", "Derive a class from an interface in seisrel.api, and give it a name."
        )
    unknown = [key for key in parameters or () if not any(key in plugin.model_fields for plugin in classes)]
    for plugin in classes:
        given = {
            key: value for key, value in (parameters or {}).items() if key in plugin.model_fields or key in unknown
        }
        try:
            made = reader.group(plugin, **{"samples": 64} | given if plugin.kind == "sampler" else given)
        except InputError as error:
            raise InputError(f"{plugin.name}: {error}", "Give its parameters with --with.") from None
        reports.append(check_plugin(made))
    return reports


def assert_conforms(plugin: Plugin | str | PathLike[str], parameters: Mapping[str, Any] | None = None) -> None:
    """Of a plugin, or of a file of them."""
    reports = [check_plugin(plugin)] if isinstance(plugin, Plugin) else check_file(plugin, parameters)
    if failed := [str(report) for report in reports if not report.passed]:
        raise AssertionError("\n".join(failed))
