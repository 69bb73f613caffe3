"""The comparison with a release refuses made-up breaks, and allows growth."""

import sys
from pathlib import Path
from types import ModuleType
from typing import Annotated, ClassVar, Literal

import pytest
import typer
from pydantic import create_model

import seisrel
from command_surface import describe_commands
from facts import breaks
from python_surface import describe_names
from seisrel.api import Envelope, OneOrMany, Parameters
from seisrel.reference.json_schema import study_schema
from stored import absolute_paths, key_paths
from study_surface import describe_studies

LIBRARY = """
from abc import ABC, abstractmethod
from dataclasses import dataclass

LIMIT = 2

def fit(data, level=0.9, *, seed=None): ...

class Base(ABC):
    @abstractmethod
    def solve(self, job): ...

class Rule(Base):
    def __init__(self, name):
        self.name = name
    def solve(self, job): ...
    @staticmethod
    def parse(text): ...

@dataclass
class Point:
    x: float
    y: float = 0.0
"""


def assert_found(found, expected):
    """With nothing expected, the change is compatible."""
    if expected:
        assert expected in found
    else:
        assert found == []


def names_of(source, monkeypatch):
    module = ModuleType("made_up")
    monkeypatch.setitem(sys.modules, "made_up", module)
    exec(source, vars(module))
    public = {name: value for name, value in vars(module).items() if name in {"LIMIT", "fit", "Base", "Rule", "Point"}}
    return describe_names(public, "made_up")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("def fit", "def fitted", "fit is gone"),
        ("LIMIT = 2", "LIMIT = 3", "LIMIT has lost: equals 2"),
        ("level=0.9", "share=0.9", "fit has lost: level="),
        ("level=0.9", "level=0.95", "fit has lost: level=0.9"),
        ("level=0.9", "level", "fit now needs level"),
        ("level=0.9", "weights=None, level=0.9", "fit has lost: level at 1"),
        ("level=0.9, *", "*, level=0.9", "fit has lost: level at 1"),
        ("data,", "data, /,", "fit has lost: data="),
        ("seed=None", "seed=None, method", "fit now needs method"),
        ("Rule(Base)", "Rule", "Rule has lost: is a Base"),
        ("self.name", "self._name", "Rule has lost: .name"),
        ("self, name", "self, name, size", "Rule() now needs size"),
        ("def parse", "def read", "Rule.parse is gone"),
        ("@staticmethod\n    def parse(", "def parse(self, ", "Rule.parse has lost: callable on the class"),
        ("(ABC):", "(ABC):\n    @abstractmethod\n    def push(self): ...", "Base now needs a subclass to define push"),
        ("self, job", "self, job, fast=False", "Base.solve now needs a subclass to accept fast"),
        ("    y: float = 0.0", "", "Point has lost: .y"),
        ("x: float", "x: float\n    z: float", "Point() now needs z"),
        ("level=0.9", "level=0.9, weights=None", None),
        ("data,", "data=(),", None),
        ("*, seed", "seed", None),
        ("(ABC):", "(ABC):\n    def push(self): ...", None),
        ("    @abstractmethod\n", "", None),
        ("y: float = 0.0", "y: float = 0.0\n    z: float = 0.0", None),
        ("class Point:\n    x: float", "class _Line:\n    x: float\n@dataclass\nclass Point(_Line):", None),
    ],
)
def test_a_change_of_python_code(old, new, expected, monkeypatch):
    assert old in LIBRARY
    assert_found(breaks(names_of(LIBRARY, monkeypatch), names_of(LIBRARY.replace(old, new), monkeypatch)), expected)


Required = Annotated[str, typer.Option()]


def released(study: Path, out: str = "out", quiet: bool = False): ...
def renamed_flag(study: Path, folder: str = "out", quiet: bool = False): ...
def new_required_flag(study: Path, seed: Required, out: str = "out", quiet: bool = False): ...
def new_argument(study: Path, records: Path, out: str = "out", quiet: bool = False): ...
def switch_with_a_value(study: Path, out: str = "out", quiet: int = 0): ...
def grown(study_file: Path, seed: int = 0, out: str = "out", quiet: bool = False): ...


def commands_of(function, name="run"):
    app = typer.Typer(add_completion=False)
    app.command(name)(function)
    app.command("other")(released)
    return describe_commands("tool", app)


@pytest.mark.parametrize(
    ("function", "name", "expected"),
    [
        (released, "start", "tool run is gone"),
        (renamed_flag, "run", "tool run has lost: --out takes a value"),
        (new_required_flag, "run", "tool run now needs --seed"),
        (new_argument, "run", "tool run now needs argument 2"),
        (switch_with_a_value, "run", "tool run has lost: --quiet is a switch"),
        (grown, "run", None),
    ],
)
def test_a_change_of_a_command(function, name, expected):
    assert_found(breaks(commands_of(released), commands_of(function, name)), expected)


def group(**fields):
    return create_model("Group", __base__=Parameters, **fields)


class Flat(Envelope):
    name: ClassVar[str] = "flat"


def study_keys_of(**changes):
    """With one more plugin. A change of None removes the key."""
    fields = {
        "steps": (int, 1),
        "shape": (Literal["box", "constant"], "box"),
        "ends": (tuple[group(rise=(float, 0.0)), ...], ()),
    }
    fields = {key: field for key, field in (fields | changes).items() if field}
    plugin = create_model("Changed", __base__=Flat, __doc__="A made-up envelope.", **fields)
    plugin.name, plugin.__abstractmethods__ = "flat", frozenset()
    registry = seisrel.installed_plugins()
    registry.add(plugin)
    return describe_studies(study_schema(registry), registry)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"steps": None}, "envelope flat has lost: steps: integer"),
        ({"steps": (int, ...)}, "envelope flat now needs steps"),
        ({"steps": (tuple[int, ...], ())}, "envelope flat has lost: steps: integer"),
        ({"width": (float, ...)}, "envelope flat now needs width"),
        ({"shape": (Literal["box"], "box")}, "envelope flat has lost: shape: 'constant'"),
        ({"shape": (Envelope, None)}, "envelope flat has lost: shape: 'box'"),
        ({"ends": (tuple[group(), ...], ())}, "envelope flat.ends[] has lost: rise: number"),
        ({"ends": (tuple[group(rise=(float, ...)), ...], ())}, "envelope flat.ends[] now needs rise"),
        ({"width": (float, 1.0)}, None),
        ({"taper": (group(length=(float, ...)) | None, None)}, None),
        ({"steps": (float, 1.0)}, None),
        ({"steps": (OneOrMany[int], (1,))}, None),
        ({"shape": (Literal["box", "constant", "ramp"], "box")}, None),
        ({"shape": (str, "box")}, None),
    ],
)
def test_a_change_of_a_plugins_keys(changes, expected):
    assert_found(breaks(study_keys_of(), study_keys_of(**changes)), expected)


def test_a_word_may_become_a_plugin():
    released = {"envelope flat": ["shape: 'box'"]}
    assert breaks(released, {"envelope flat": ["shape: window"], "window box": []}) == []


def test_a_key_within_a_list_of_results_is_seen():
    assert key_paths({"cases": [{"id": 1}]}) - key_paths({"cases": [{"name": 1}]}) == {"/cases[]/id"}


@pytest.mark.parametrize("path", [b"/home/ana/study.yaml", rb"C:\\Users\\ana"])
def test_an_absolute_path_is_seen_among_bytes(path, tmp_path):
    (tmp_path / "store").write_bytes(b"\0\xff" + path + b"\0 9.8 m/s^2 ../data/file.csv")
    assert len(absolute_paths(tmp_path)) == 1
