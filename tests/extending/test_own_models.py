"""Users' own models as solvers."""

import sys
from contextlib import nullcontext

import numpy as np
import pytest

import seisrel
from support import ROOT, needs_opensees, refusal, run, small_study


def program(folder, code, **others):
    (folder / "program.py").write_text(code)
    solver = {
        "use": "command",
        "command": [sys.executable, "program.py", "{{size:.3f}}", "; touch touched"],
        "files": str(folder / "program.py"),
        "values": {"size": 0.5},
        "outputs": {"peak_drift": {"pattern": r"drift (\S+)", "factor": 0.01}},
    }
    return small_study(
        structure={"use": "external", "storey_heights": "3 m"}, solver=solver | others, sampler={"samples": 2}
    )


@needs_opensees
def test_three_ways_to_one_building_agree(tmp_path):
    rows = run(ROOT / "examples/own_model.yaml", tmp_path, overrides=["sampler.samples=2"]).runs()
    native, *others = np.reshape([row["max_drift"] for row in rows], (3, -1))
    assert others == [pytest.approx(native, rel=0.02)] * 2  # three integrators, each at its own step


def test_arguments_reach_the_program_untouched_by_a_shell(tmp_path):
    code = "import sys\nassert sys.argv[2] == '; touch touched'\nprint('drift', sys.argv[1])"
    assert [row["max_drift"] for row in run(program(tmp_path, code), tmp_path).runs()] == [0.005] * 4


@pytest.mark.parametrize(
    ("code", "others", "status", "message"),
    [
        ("import time; time.sleep(60)", {"time_limit": "0.2 s"}, "error", "time limit"),
        ("raise SystemExit('no licence')", {}, "error", "no licence"),
        ("print('drift NaN')", {}, "error", "finds"),
        ("print('drift 0.1 DIVERGED')", {"not_converged_if": "DIVERGED"}, "not_converged", "DIVERGED"),
        ("print('drift 40')", {}, "collapsed", "passed a drift"),
    ],
)
def test_how_a_run_can_end(tmp_path, code, others, status, message):
    with pytest.warns(seisrel.FailureWarning) if status == "error" else nullcontext():
        rows = run(program(tmp_path, code, **others), tmp_path).runs()
    for row in rows:
        assert row["status"] == status
        assert message in row["message"]


def test_the_cap_on_failures_stops_a_study_and_an_edit_is_run_again(tmp_path):
    with pytest.raises(seisrel.SeisrelError, match="More than 1 runs have failed"):
        run(program(tmp_path, "1 / 0", max_failures=1), tmp_path)
    assert (
        run(program(tmp_path, "print('drift 1')", max_failures=1), tmp_path).results["cases"][0]["statuses"][
            "completed"
        ]
        == 4
    )


def test_a_value_that_reaches_no_input_is_refused(tmp_path):
    assert "'sise' is used nowhere" in refusal(program(tmp_path, "", values={"size": 1, "sise": 2}))


def test_files_left_from_a_trial_by_hand_are_neither_the_motion_nor_an_output(tmp_path):
    code = "peak = max(abs(float(line)) for line in open('motion.txt'))\nprint(peak, file=open('drift.out', 'a'))"
    outputs = {"peak_drift": {"file": "./drift.out", "columns": ["1"], "factor": 0.001}}
    (model := tmp_path / "model").mkdir()
    (model / "motion.txt").write_text("0.5\n")
    (model / "drift.out").write_text("50\n")
    study = program(model, code, files=str(model / "*"), outputs=outputs) | {"intensity": {"levels": ["2 m/s^2"]}}
    study = seisrel.load_study(study)
    assert [row["max_drift"] for row in run(study, tmp_path / "out").runs()] == [pytest.approx(0.002)] * 2
    assert "drift.out and motion.txt" in study.warnings[0]


def test_files_that_would_take_each_others_place_are_refused(tmp_path):
    for name, text in (("beams/k.txt", "1"), ("columns/k.txt", "2"), ("deck/motion.txt", "")):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    assert "k.txt" in refusal(program(tmp_path, "", files=str(tmp_path / "*/k.txt")))
    assert "motion.txt" in refusal(program(tmp_path, "", template=str(tmp_path / "deck/motion.txt")))
