"""Where the code of a plugin's class lies: in modules that a worker imports, or in the class itself."""

import sys
from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from seisrel.methods.kernels.fingerprint import fingerprint
from seisrel.methods.sources.constants import changed_constants
from seisrel.methods.sources.facts import UNSTEADY, digest_as_imported, digest_of, file_digest
from seisrel.methods.sources.imports import imports_of
from seisrel.methods.sources.origins import Origin, module_location, module_origin, own_folders
from seisrel.methods.sources.workspace import Workspace

# For each module that was imported outside a study: its specification, which a reload replaces, and its first digest.
_first_seen: dict[str, tuple[object, str]] = {}


class ClassCode(NamedTuple):
    """`digest` covers a class from a notebook or a script whole, and any other by its name."""

    modules: frozenset[str]
    digest: str
    unknown: str | None = None


def code_of(model: type) -> ClassCode:
    modules = frozenset(base.__module__ for base in model.__mro__)
    if module_origin(model.__module__) is Origin.SEISREL:
        return ClassCode(modules, "")
    found = fingerprint(model, into_modules=False)
    return ClassCode(modules | found.modules, found.digest, found.unknown)


def source_digest(model: type, workspace: Workspace) -> str:
    """Of what this process knows of a class's code without running it."""
    code = code_of(model)
    if not code.digest:
        return ""
    outdated = outdated_modules(code.modules, workspace)
    return digest_of(f"{code.digest} {workspace.digest_on_loading(code.modules)} {sorted(outdated.values())}")[:16]


def outdated_modules(names: frozenset[str], workspace: Workspace) -> dict[Path, str]:
    """The files, with their old digests, that were edited after this process imported them outside any study."""
    outdated = {}
    for module, text in _imported_outside(names, workspace).items():
        if old_digest := _digest_before_edit(module, text):
            outdated[Path(module_location(module) or "")] = old_digest
    return outdated


def _digest_before_edit(module: ModuleType, text: bytes) -> str | None:
    """None if `text` is what the module's file held when this module was first seen."""
    name, digest = module.__name__, digest_of(text)
    if name not in _first_seen or _first_seen[name][0] is not module.__spec__:
        _first_seen[name] = module.__spec__, digest
    first_digest = _first_seen[name][1]
    return None if first_digest == digest else first_digest


def values_that_runs_miss(classes: Iterable[type], workspace: Workspace) -> list[str]:
    """Those, such as "config.FACTOR", that a notebook has changed in a module which the runs read from its file."""
    names = frozenset(name for model in classes for name in code_of(model).modules)
    texts = {
        module: text
        for module, text in _imported_outside(names, workspace).items()
        if _digest_before_edit(module, text) is None
    }
    importer = workspace.importer
    own_texts = [known.text for known in importer.texts.values() if known.text is not None]
    return changed_constants(texts | importer.set_aside(), own_texts)


def _imported_outside(names: frozenset[str], workspace: Workspace) -> dict[ModuleType, bytes]:
    """Of these modules and those that they import, the user's that no study imported. Each has its file's text."""
    texts, waiting, seen = {}, list(names), set(names)
    while waiting:
        name = waiting.pop()
        module = sys.modules.get(name)
        path = Path(module_location(module) or "")
        if module is None or name == "__main__" or name in workspace.importer.texts or path.suffix != ".py":
            continue
        if module_origin(name) is not Origin.USER or not path.is_file():
            continue
        texts[module] = path.read_bytes()
        further = imports_of(texts[module], module.__package__ or "").everywhere - seen
        seen |= further
        waiting += further
    return texts


def core_digest(*, as_imported: bool) -> str:
    """Of the parts of the core that a run can reach."""
    core = own_folders()["seisrel"]
    files = [core / "api.py", core / "engine" / "task.py"]
    for folder in (core / "interfaces", core / "methods", own_folders()["seisrel_schemas"]):
        files += sorted(folder.rglob("*.py"), key=Path.as_posix)
    digests = [digest_as_imported(file) if as_imported else file_digest(file) for file in files]
    return UNSTEADY if UNSTEADY in digests else digest_of(" ".join(digests))
