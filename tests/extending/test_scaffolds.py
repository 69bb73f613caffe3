import os
import re
import shutil

import numpy as np
import pytest

from seisrel.api import Springs, trace_rule
from seisrel.conformance import assert_conforms
from support import ROOT, cli, command

PACKAGE = ROOT / "examples/plugin_package"


@pytest.mark.parametrize("kind", sorted(path.stem for path in (ROOT / "examples/templates").glob("*.py")))
def test_a_new_plugin_conforms_and_runs_beside_a_built_in(tmp_path, kind):
    assert cli("new-plugin", kind, "mine", "--out", tmp_path).exit_code == 0
    exec((tmp_path / "test_mine.py").read_text(), names := {"__file__": str(tmp_path / "test_mine.py")})
    names["test_conforms"]()
    result = cli(
        "run", tmp_path / "mine.yaml", "--out", tmp_path / "out", "--set", "sampler.samples=12", "--workers", 1
    )
    assert result.exit_code == 0
    assert "0 not_converged, 0 error" in result.stdout


def test_nothing_is_overwritten(tmp_path):
    (tmp_path / "mine.yaml").write_text("precious")
    assert "exists already" in cli("new-plugin", "sampler", "mine", "--out", tmp_path).stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.yaml", "precious")]


@pytest.mark.parametrize(
    "arguments", [("rule", "mine"), ("sampler", "../up"), ("sampler", "sobol"), ("sampler", "json")]
)
def test_bad_kinds_and_names(tmp_path, arguments):
    assert cli("new-plugin", *arguments, "--out", tmp_path).exit_code == 2


@pytest.mark.parametrize(
    "example", sorted(path.stem for path in (ROOT / "examples").glob("*.yaml") if "full" not in path.stem)
)
def test_every_example_is_valid_outside_the_checkout(tmp_path, example):
    if example == "own_model":
        pytest.importorskip("openseespy")
    assert cli("init", example, "--out", tmp_path).exit_code == 0
    assert cli("check", tmp_path / f"{example}.yaml").exit_code == 0


@pytest.mark.parametrize("file", ["bouc_wen.py", "lattice.py"])
def test_the_example_package_is_short_public_and_conforms(file):
    text = (PACKAGE / "seisrel_bouc_wen" / file).read_text(encoding="utf-8")
    assert len(text.splitlines()) < 60
    assert set(re.findall(r"(?:from|import) (seisrel\S*)", text)) == {"seisrel.api"}
    assert_conforms(PACKAGE / "seisrel_bouc_wen" / file)


def test_the_example_package_runs_in_workers_from_its_entry_point(tmp_path):
    shutil.copytree(PACKAGE / "seisrel_bouc_wen", tmp_path / "seisrel_bouc_wen")
    (record := tmp_path / "seisrel_bouc_wen-0.1.0.dist-info").mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: seisrel-bouc-wen\nVersion: 0.1.0\n")
    (record / "entry_points.txt").write_text("[seisrel]\nbouc_wen = seisrel_bouc_wen\n")
    options = {"env": os.environ | {"PYTHONPATH": str(tmp_path)}}
    result = command("run", PACKAGE / "study.yaml", "--out", tmp_path / "out", "--set", "sampler.samples=8", **options)
    assert "64 runs" in result.stdout
    assert "0 not_converged, 0 error" in result.stdout
    assert "shifted_lattice" in command("schema", **options).stdout


def test_bouc_wen_follows_its_closed_form():
    """With n = 2 and β + γ = 1, first loading is z = tanh(x)."""
    exec((PACKAGE / "seisrel_bouc_wen/bouc_wen.py").read_text(encoding="utf-8"), names := {"__name__": "bouc_wen"})
    one, path = np.ones(1), np.linspace(0, 4, 9)
    springs = Springs(stiffness=one, post_yield_stiffness=0 * one, positive_strength=one, negative_strength=one)
    assert trace_rule(names["BoucWen"](), springs, path)[0] == pytest.approx(
        np.tanh(path), abs=1e-6
    )  # Runge and Kutta's error
