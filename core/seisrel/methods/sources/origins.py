"""Tells seisrel's own code, libraries and users' code apart.

A library is known by its version. Users' code is known by its content, since its version says nothing of an edit.
"""

import importlib.metadata
import importlib.util
import os
import re
import sys
import sysconfig
from collections.abc import Iterable
from enum import Enum
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

OWN_PACKAGES = ("seisrel", "seisrel_plugins", "seisrel_schemas")
COMPUTING_LIBRARIES = ("numpy", "scipy", "numba", "llvmlite")
_ALWAYS_LIBRARIES = {*COMPUTING_LIBRARIES, "pydantic", "pydantic_core", "cloudpickle", "loky", "dask", "distributed"}
# These open files in compiled code or in other processes, where this Python does not see it.
HIDDEN_READERS = (
    *("h5py", "tables", "netCDF4", "xarray", "pyarrow", "polars", "duckdb", "rasterio", "geopandas"),
    *("cffi", "multiprocessing", "joblib"),
)
_SYSTEM_FOLDERS = ("/dev/", "/proc/", "/sys/")
_SITE_FOLDERS = ("site-packages", "dist-packages")


class Origin(Enum):
    SEISREL = "seisrel"
    LIBRARY = "library"
    USER = "user"


def top_package(module: str) -> str:
    return module.partition(".")[0]


def module_origin(name: str) -> Origin:
    """Of a module that is imported. One that is not is taken for a user's, as a notebook's cell is."""
    package = top_package(name)
    if package in OWN_PACKAGES:
        return Origin.SEISREL
    if package in _ALWAYS_LIBRARIES:
        return Origin.LIBRARY
    if name == "__main__":
        return Origin.USER
    location = module_location(sys.modules.get(name))
    if location is not None:
        return file_origin(location)
    return Origin.LIBRARY if package in sys.stdlib_module_names else Origin.USER


def module_location(module: object) -> str | None:
    """Its file or, for a package that has none, its first folder. It wakes no module that loads on first use."""
    try:
        namespace = object.__getattribute__(module, "__dict__")
        return namespace.get("__file__") or next(iter(namespace.get("__path__", ())), None)
    except (AttributeError, KeyError, TypeError):
        return None


@lru_cache(maxsize=8192)
def file_origin(file: str) -> Origin:
    path = Path(file)
    if _lies_in(path, own_folders().values()):
        return Origin.SEISREL
    for position, part in enumerate(path.parts):
        if part in _SITE_FOLDERS:
            package = top_package("".join(path.parts[position + 1 : position + 2]))
            is_users = package in _users_packages(Path(*path.parts[: position + 1]))
            return Origin.USER if is_users else Origin.LIBRARY
    if _lies_in(path, _standard_folders()):
        return Origin.LIBRARY
    return Origin.USER


def _lies_in(path: Path, folders: Iterable[Path]) -> bool:
    """As `Path.is_relative_to`, which is too slow to be called for every import."""
    name = os.path.normcase(path) + os.sep
    return any(name.startswith(os.path.normcase(folder) + os.sep) for folder in folders)


def users_path(written: Any) -> str | None:
    """The path as text, unless it is a descriptor, a device, or a part of seisrel or of a library."""
    if not isinstance(written, str | bytes | os.PathLike):
        return None
    path = os.fsdecode(written)
    absolute = os.path.abspath(path)  # noqa: PTH100
    if "\0" in path or absolute.startswith(_SYSTEM_FOLDERS) or file_origin(absolute) is not Origin.USER:
        return None
    return path


@cache
def own_folders() -> dict[str, Path]:
    specs = {name: importlib.util.find_spec(name) for name in OWN_PACKAGES}
    return {name: Path(spec.origin).parent for name, spec in specs.items() if spec and spec.origin}


@cache
def _standard_folders() -> list[Path]:
    folders = [
        Path(sysconfig.get_path("stdlib")),
        Path(sysconfig.get_path("platstdlib")),
        Path(sys.base_prefix, "DLLs"),
    ]
    for package in _ALWAYS_LIBRARIES:
        spec = importlib.util.find_spec(package)
        if spec and spec.origin:
            folders.append(Path(spec.origin).parent)
    return folders


@cache
def _users_packages(site: Path) -> frozenset[str]:
    """The installed packages that offer plugins, or were installed from a folder or a repository."""
    names: set[str] = set()
    for record in site.glob("*.dist-info"):
        entry_points = re.search(r"^\[seisrel\]([^[]*)", _text(record / "entry_points.txt"), re.MULTILINE)
        # conda builds every package from a folder.
        is_local = (record / "direct_url.json").is_file() and "conda" not in _text(record / "INSTALLER")
        if entry_points or is_local:
            names.update(re.split(r"[/.,]", line)[0] for line in _text(record / "RECORD").splitlines())
        if entry_points:
            names.update(re.findall(r"=\s*(\w+)", entry_points[1]))
    return frozenset(names - _ALWAYS_LIBRARIES - {"", "__pycache__"})


def _text(path: Path) -> str:
    try:
        return path.read_bytes().decode(errors="replace")
    except OSError:
        return ""


def find_known_folders() -> None:
    """Finding them imports modules, so it must be done before imports are watched."""
    own_folders()
    _standard_folders()


def library_version(distribution: str) -> str:
    try:
        found = importlib.metadata.distribution(distribution)
    except importlib.metadata.PackageNotFoundError:
        return "none"
    # `found.version` parses the whole file, which may hold a thousand lines of licences.
    line = re.search(r"^Version: *(\S+)", found.read_text("METADATA") or "", re.MULTILINE)
    return line[1] if line else found.version


def distributions_of(package: str) -> list[str]:
    """The installed distributions that provide an import package."""
    return _distributions_by_package().get(package, [])


@cache
def _distributions_by_package() -> dict[str, list[str]]:
    return dict(importlib.metadata.packages_distributions())


@cache
def with_requirements(distribution: str) -> dict[str, str]:
    """The versions of a distribution and of those that it needs, which may hold its compiled part."""
    versions = {distribution: library_version(distribution)}
    if versions[distribution] != "none":
        for requirement in importlib.metadata.requires(distribution) or ():
            name = re.split(r"[^\w.-]", requirement)[0]
            if "extra" not in requirement.partition(";")[2] and (version := library_version(name)) != "none":
                versions[name] = version
    return versions
