"""The package's metadata agrees with its source. Nothing here uses the network or installs a package."""

import ast
import importlib
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from ruamel.yaml import YAML

from support import ROOT, command

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = PYPROJECT["project"]
REQUIRED = PROJECT["dependencies"]
EXTRAS = PROJECT["optional-dependencies"]

# What Python reports as `sys.platform` and `platform.machine()`.
SYSTEMS = {
    "linux": ("linux", "x86_64"),
    "arm_linux": ("linux", "aarch64"),
    "windows": ("win32", "AMD64"),
    "arm_windows": ("win32", "ARM64"),
    "intel_mac": ("darwin", "x86_64"),
    "arm_mac": ("darwin", "arm64"),
}


def accepted(requirements, name, releases, system, python):
    """The releases of a package that may be installed on a system. There are none if the package is not asked for."""
    platform, machine = SYSTEMS[system]
    environment = {"sys_platform": platform, "platform_machine": machine, "python_version": python}
    ranges = [
        requirement.specifier
        for requirement in map(Requirement, requirements)
        if requirement.name == name and (requirement.marker is None or requirement.marker.evaluate(environment))
    ]
    if not ranges:
        return []
    return [release for release in releases if all(release in allowed for allowed in ranges)]


def names(requirements):
    return {canonicalize_name(Requirement(text).name) for text in requirements}


def third_party_imports(path):
    """The top-level packages that a file imports, at any depth of its code."""
    modules = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            modules.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            modules.add(node.module)
    packages = {module.partition(".")[0] for module in modules}
    return packages - sys.stdlib_module_names - {"seisrel", "seisrel_plugins", "seisrel_schemas"}


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return importlib.import_module


@pytest.mark.parametrize("system", SYSTEMS)
def test_numba_is_a_tested_release_with_wheels(system):
    # llvmlite 0.45, which numba 0.62 uses, is the last release with wheels for Intel Macs.
    expected = ["0.61.0", "0.62.1"] if system == "intel_mac" else ["0.61.0", "0.62.1", "0.63.0", "0.68.1"]
    releases = ["0.60.0", "0.61.0", "0.62.1", "0.63.0", "0.68.1", "0.99.0"]
    assert accepted(REQUIRED, "numba", releases, system, "3.12") == expected


@pytest.mark.parametrize(
    ("system", "python", "expected"),
    [
        ("linux", "3.11", ["3.7.1.2", "3.8.0.0"]),
        ("linux", "3.13", ["3.7.1.2", "3.8.0.0"]),
        # The Windows binaries of both releases are linked to python312.dll.
        ("windows", "3.11", []),
        ("windows", "3.12", ["3.7.1.2", "3.8.0.0"]),
        ("windows", "3.13", []),
        # Before 3.8, the binary for macOS is that of OpenSees 3.4, for Intel processors.
        ("arm_mac", "3.11", ["3.8.0.0"]),
        ("intel_mac", "3.12", []),
        ("arm_linux", "3.12", []),
        ("arm_windows", "3.12", []),
    ],
)
def test_opensees_is_installed_only_where_its_binary_suits(system, python, expected):
    assert accepted(EXTRAS["opensees"], "openseespy", ["3.7.0.3", "3.7.1.2", "3.8.0.0"], system, python) == expected


def test_every_import_of_the_source_is_declared():
    providers = packages_distributions()
    undeclared, seen = [], set()
    for folder in ("core", "plugins", "schemas"):
        for path in (ROOT / folder).rglob("*.py"):
            for package in third_party_imports(path):
                seen.add(package)
                if not names(providers.get(package, [package])) & names(REQUIRED + EXTRAS["cluster"]):
                    undeclared.append(f"{path.relative_to(ROOT)} imports {package}")
    assert {"numpy", "openpyxl", "ruamel"} <= seen
    assert undeclared == []


def test_a_missing_argument_is_reported():
    # typer 0.16 with click 8.5 passes None to the command instead.
    result = command("check")
    assert result.returncode == 2
    assert "Missing argument" in result.stderr


def test_the_citation_agrees_with_the_metadata():
    citation = YAML(typ="safe").load(ROOT / "CITATION.cff")
    assert citation["version"] == PROJECT["version"]
    assert citation["license"] == PROJECT["license"]
    assert citation["authors"] == PROJECT["authors"]


def test_the_licence_file_is_the_declared_licence():
    assert PROJECT["license"] == "BSD-3-Clause"
    (name,) = PROJECT["license-files"]
    assert (ROOT / name).read_text(encoding="utf-8").startswith("BSD 3-Clause License")


def test_no_example_reads_the_tables_that_the_wheel_leaves_out():
    assert PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["exclude"] == ["/examples/published"]
    for study in (ROOT / "examples").glob("*.yaml"):
        assert not re.search(r"^[^#\n]*\bpublished/\w+\.csv", study.read_text(encoding="utf-8"), re.MULTILINE), study


@pytest.mark.parametrize(
    ("requirement", "pin"),
    [
        ("ruamel.yaml>=0.18", "ruamel.yaml==0.18"),
        ("numba>=0.61,<0.69", "numba==0.61"),
        ("numba <0.69, >= 0.61", "numba==0.61"),
        ("pydantic-core>=2.27; python_version >= '3.12'", "pydantic-core==2.27; python_version >= '3.12'"),
    ],
)
def test_a_requirement_is_pinned_to_its_lower_bound(script, requirement, pin):
    assert script("lowest_versions").pin_to_lowest(requirement) == pin


def test_a_bound_in_a_marker_is_not_taken_for_the_lower_bound(script):
    with pytest.raises(ValueError, match="has no lower bound"):
        script("lowest_versions").pin_to_lowest("numba<0.69; python_version >= '3.12'")


def test_every_dependency_has_a_lower_bound_inside_its_range(script):
    lowest = script("lowest_versions")
    for text in REQUIRED + [text for extra in lowest.EXTRAS for text in EXTRAS[extra]]:
        (pin,) = Requirement(lowest.pin_to_lowest(text)).specifier
        assert pin.version in Requirement(text).specifier


def test_the_tests_named_for_the_lowest_versions_exist(script):
    assert [test for test in script("lowest_versions").TESTS if not (ROOT / test).is_file()] == []


def test_the_check_of_a_wheel_finds_stray_and_missing_files(script):
    problems = script("check_install").wheel_problems
    tracked = ["core/seisrel/api.py", "examples/quickstart.yaml", "examples/published/table.csv", "docs/limits.md"]
    wheel = ["seisrel/api.py", "seisrel_examples/quickstart.yaml", "seisrel-1.dist-info/licenses/LICENSE"]
    assert problems(wheel, tracked) == []
    assert problems(wheel[1:], tracked) == ["The wheel lacks seisrel/api.py."]
    assert problems(wheel[:-1], tracked) == ["The wheel lacks the licence."]
    assert problems([*wheel, "seisrel_examples/out/runs.csv"], tracked) == [
        "The wheel holds seisrel_examples/out/runs.csv, which is not a tracked file of a shipped folder."
    ]
