"""Stored runs are redone when a notebook's class, an installed package, a library or seisrel itself has changed."""

import importlib
import shutil
import sys
import threading
from types import SimpleNamespace

import pytest
from edited_project import digit_study, digits_of, in_module, rewrite, solver_text

import seisrel
from support import ROOT, command, importing_from, needs_opensees, read_rows, run, small_study, write_study

PACKAGE_TOP = """
from pydantic import BaseModel

class Helper:
    def digit(self):
        return {0}

@functools.cache
def cached():
    return {1}

def with_default(*, digit={2}):
    return digit
"""
SHIFTED = "    def amplitude(self, times: Floats) -> Floats:\n        times = times + 1.0\n"
MODEL = """
from stiffness import DIGIT

def build(ops, values):
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0), ops.node(2, 0.0, "-mass", 1.0), ops.fix(1, 1)
    ops.uniaxialMaterial("Elastic", 1, (2 * 3.141592653589793 / DIGIT) ** 2)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    return [2]
"""


def install(site, name, version="1.0", *, offers_plugins=False):
    """Lays out a distribution's record as pip would."""
    info = site / f"{name}-1.dist-info"
    rewrite(info / "METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
    rewrite(info / "RECORD", f"{name}.py,,\n")
    if offers_plugins:
        rewrite(info / "entry_points.txt", f"[seisrel]\n{name} = {name}\n")
    return importing_from(site)


def run_apart(study, environment, column="max_drift"):
    """In a process of its own. Gives the first run's value, and what was said."""
    done = command("run", study, "--out", study.parent / "out", "--workers", 1, env=environment)
    assert done.returncode == 0, done.stderr
    return float(read_rows(study.parent / "out/runs.csv")[0][column]), done.stdout + done.stderr


def notebook_solver(body, **names):
    cell = {"__name__": "__main__", "__file__": "notebook", **names}
    exec(solver_text("mine", body), cell)
    return cell


def test_a_notebooks_globals(tmp_path):
    class Settings:
        def digit(self):
            return self.value

    settings, options = Settings(), SimpleNamespace(table={"a": [0]})
    settings.value = 1
    cell = notebook_solver(
        "digit = settings.digit() + options.table['a'][0] + N", settings=settings, options=options, N=0
    )
    study = digit_study(tmp_path, {"a": "mine"})

    def answer():
        result = run(study, tmp_path / "out", plugins=[cell["Digit"]])
        return digits_of(result)["a"], result.simulated

    assert answer() == (1, 2)
    cell["unrelated"] = 5
    assert answer() == (1, 0)
    settings.value = 2
    assert answer() == (2, 2)
    options.table["a"][0], cell["N"] = 1, 1
    assert answer() == (4, 2)


def test_a_notebooks_table_and_cached_function(tmp_path):
    pandas = pytest.importorskip("pandas")
    cell = notebook_solver("digit = table['a'][0] + cached(2)", table=pandas.DataFrame({"a": [1], "b": ["x"]}), N=1)
    exec("@functools.cache\ndef cached(depth):\n    return cached(depth - 1) if depth else N", cell)
    study = digit_study(tmp_path, {"a": "mine"})

    def answer():
        result = run(study, tmp_path / "out", plugins=[cell["Digit"]])
        return digits_of(result)["a"], result.simulated

    assert [answer(), answer()] == [(2, 2), (2, 0)]
    cell["table"].loc[0, "a"] = 3
    assert answer() == (4, 2)
    cell["N"] = 2
    assert answer() == (5, 2)


def test_a_notebooks_object_that_cannot_be_compared_is_run_again(tmp_path):
    class Opaque:
        def __reduce_ex__(self, protocol):
            if protocol < 5:
                raise TypeError
            return SimpleNamespace, ()

    cell = notebook_solver("digit = 1 if opaque else 1", opaque=Opaque())
    study = digit_study(tmp_path, {"a": "mine"})
    results = [run(study, tmp_path / "out", plugins=[cell["Digit"]]) for _ in range(2)]
    assert results[1].simulated == 2
    assert "Opaque, which cannot be compared" in results[1].reasons_for_redoing[0]


def test_a_notebooks_structure_is_built_anew_for_its_criteria(tmp_path):
    from typing import ClassVar

    from seisrel.api import Criterion, Margin, Structure

    class Height(Criterion):
        name: ClassVar[str] = "height"

        def margins(self, run):
            return [Margin(0.0, run.model.storey_heights[0])]

    def structure_of(height):
        class Mine(Structure):
            name: ClassVar[str] = "mine"

            def build(self):
                return seisrel.make_plugin("structure", {"use": "external", "storey_heights": f"{height} m"}).build()

        return Mine

    study = digit_study(tmp_path, {"a": "mine"}, structure="mine", criteria={"c": "height"})
    solver = notebook_solver("digit = 1")["Digit"]
    for height in (3, 4):
        result = run(study, tmp_path / "out", plugins=[solver, Height, structure_of(height)])
        assert result.runs()[0]["margin.c.failure"] == height


def test_a_module_that_a_notebooks_class_uses(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    in_module("of_notebook.py")(tmp_path, 1)
    try:
        cell = notebook_solver("digit = module.DIGIT", module=importlib.import_module("of_notebook"))
        study = digit_study(tmp_path, {"a": "mine"})
        assert digits_of(run(study, tmp_path / "out", plugins=[cell["Digit"]])) == {"a": 1}
        in_module("of_notebook.py")(tmp_path, 2)
        result = run(study, tmp_path / "out", plugins=[cell["Digit"]])
        assert digits_of(result) == {"a": 2}
        assert "of_notebook.py changed after this Python process imported it" in result.results["warnings"][0]
    finally:
        del sys.modules["of_notebook"]


@pytest.mark.parametrize("as_class", [True, False], ids=["a class that it imported", "a plugin file"])
def test_a_value_that_a_notebook_assigns_to_a_module_gives_a_warning(tmp_path, monkeypatch, as_class):
    monkeypatch.syspath_prepend(tmp_path)
    rewrite(tmp_path / "config.py", "UNIT = 2\nDIGIT = 2 * UNIT\nTABLE = {'a': 1}\nSET_LATER = 0\ncache = {}\n")
    top = "import config\nconfig.SET_LATER = 1\nconfig.cache['a'] = 1"
    rewrite(tmp_path / "configured.py", solver_text("mine", "digit = config.DIGIT * config.TABLE['a']", top))
    study = digit_study(tmp_path, {"a": "mine"}, [] if as_class else ["configured.py"])
    try:
        module = importlib.import_module("configured")
        plugins = [module.Digit] if as_class else []
        assert run(study, tmp_path / "out", plugins=plugins).results["warnings"] == []
        module.config.DIGIT, module.config.TABLE["a"] = 3, 2
        result = run(study, tmp_path / "out", plugins=plugins)
    finally:
        del sys.modules["configured"], sys.modules["config"]
    assert digits_of(result) == {"a": 4}
    assert result.results["warnings"][0].startswith("config.DIGIT, config.TABLE: ")


def test_an_installed_packages_helper_class_cached_function_and_keyword_default(tmp_path):
    """Its declared version stays the same, and is not taken for proof."""
    site = tmp_path / "site-packages"
    environment = install(site, "theirs", offers_plugins=True)
    study = digit_study(tmp_path, {"a": "theirs"})
    body = "import theirs_parts as parts\ndigit = parts.Helper().digit() + parts.cached() + parts.with_default()"
    rewrite(site / "theirs.py", solver_text("theirs", body, members="version: ClassVar[int] = 1"))
    rewrite(site / "theirs-1.dist-info/RECORD", "theirs.py,,\ntheirs_parts.py,,\n")
    for digits in [(1, 1, 1), (2, 1, 1), (2, 2, 1), (2, 2, 2)]:
        rewrite(site / "theirs_parts.py", "import functools\n" + PACKAGE_TOP.format(*digits))
        assert run_apart(study, environment)[0] == sum(digits) / 1000


@pytest.mark.parametrize("library", ["imported", "declared", "numpy"])
def test_the_version_of_a_library(tmp_path, library):
    site = tmp_path / "site-packages"
    rewrite(site / "imported.py", "")
    members = "libraries: ClassVar[tuple[str, ...]] = ('declared',)"
    rewrite(tmp_path / "mine.py", solver_text("mine", "import imported\ndigit = 1", members=members))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    install(site, "imported")
    run_apart(study, install(site, library, "2.8"))
    said = run_apart(study, install(site, library, "2.9"))[1]
    assert f"{library} changed from version 2.8 to 2.9" in said
    assert "Simulated now: 2" in said


@needs_opensees
def test_a_module_of_an_opensees_model_and_the_version_of_openseespy(tmp_path):
    rewrite(tmp_path / "model.py", "import os, sys\nsys.path.append(os.path.dirname(__file__))" + MODEL)
    study = digit_study(tmp_path, {"a": {"use": "opensees_model", "file": "model.py"}})
    for period in (1, 2):
        in_module("stiffness.py")(tmp_path, period)
        assert run(study, tmp_path / "out").runs()[0]["period"] == pytest.approx(period)
    said = run_apart(study, install(tmp_path / "site-packages", "openseespy", "9.9"))[1]
    assert "Simulated now: 2" in said
    assert "openseespy changed from version" in said


def test_an_edit_of_seisrel_itself(tmp_path):
    for folder in ("core", "plugins", "schemas"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    environment = importing_from(tmp_path / "core", tmp_path / "plugins")
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = abs(job.motion.acceleration).sum() / 100"))
    study = small_study(plugins="mine.py", solver="mine", sampler={"samples": 1})
    study = write_study(tmp_path, study)

    def after_editing(file, old, new):
        path = tmp_path / file
        assert old in path.read_text(encoding="utf-8")
        path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
        return run_apart(study, environment)

    first, _ = run_apart(study, environment)
    assert "Simulated now: 0" in after_editing("plugins/seisrel_plugins/criteria/drift.py", "import", "import ")[1]
    # The study does not name its envelope, which is a nested plugin at its default.
    envelope = "plugins/seisrel_plugins/envelopes/amin_ang.py"
    second, said = after_editing(envelope, "    def amplitude(self, times: Floats) -> Floats:\n", SHIFTED)
    assert second != first
    assert "amin_ang.py changed" in said
    assert "the version of the envelope amin_ang" in after_editing(envelope, "[int] = 1", "[int] = 2")[1]
    third, said = after_editing("core/seisrel/interfaces/motion.py", "=factor * self", "=2 * factor * self")
    assert third == pytest.approx(2 * second)
    assert "seisrel itself changed" in said


def test_studies_in_two_threads_have_their_own_helpers(tmp_path):
    found = {}

    def run_one(digit):
        folder = tmp_path / str(digit)
        rewrite(folder / "mine.py", solver_text("mine", "digit = plain.DIGIT", top="import plain"))
        in_module("plain.py")(folder, digit)
        found[digit] = digits_of(run(digit_study(folder, {"a": "mine"}, ["mine.py"]), folder / "out"))["a"]

    threads = [threading.Thread(target=run_one, args=(digit,)) for digit in (1, 2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert found == {1: 1, 2: 2}
