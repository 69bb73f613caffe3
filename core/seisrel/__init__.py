"""Seismic reliability and fragility of reinforced-concrete frames.

    import seisrel

    result = seisrel.run_study("study.yaml", out="out")
    print(result)

The public API is the names below and, for plugins, `seisrel.api` and `seisrel.conformance`.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from seisrel.interfaces.errors import InputError, SeisrelError
    from seisrel.methods.registry import installed_plugins
    from seisrel.running.finished import open_result, write_report
    from seisrel.running.fragilities import read_fragilities
    from seisrel.running.result import FailureWarning, OutdatedResultsWarning, StudyResult
    from seisrel.running.run import run_study
    from seisrel.study.case import Study
    from seisrel.study.diagnostics import StudyError
    from seisrel.study.loader import load_study
    from seisrel.study.standalone import make_plugin, read_record

__all__ = [
    "FailureWarning",
    "InputError",
    "OutdatedResultsWarning",
    "SeisrelError",
    "Study",
    "StudyError",
    "StudyResult",
    "installed_plugins",
    "load_study",
    "make_plugin",
    "open_result",
    "read_fragilities",
    "read_record",
    "run_study",
    "write_report",
]

# Imported on first use, so that `seisrel --help` and the workers start quickly.
_HOMES = {
    "InputError": "interfaces.errors",
    "SeisrelError": "interfaces.errors",
    "Study": "study.case",
    "StudyError": "study.diagnostics",
    "StudyResult": "running.result",
    "installed_plugins": "methods.registry",
    "load_study": "study.loader",
    "make_plugin": "study.standalone",
    "read_fragilities": "running.fragilities",
    "read_record": "study.standalone",
    "run_study": "running.run",
    "write_report": "running.finished",
    "open_result": "running.finished",
    "OutdatedResultsWarning": "running.result",
    "FailureWarning": "running.result",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("seisrel")
    if name not in _HOMES:
        raise AttributeError(f"module 'seisrel' has no attribute {name!r}")
    return getattr(importlib.import_module(f"seisrel.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
