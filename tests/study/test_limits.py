"""Past a stated limit a study is refused at once, and a folder that cannot be written to loses nothing."""

import os
import signal

import pytest

from support import cli, command, refusal, run, small_study, write_study

BOMB = "a0: &a0 [x, x, x, x, x, x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 8}]\n" for n in range(12))
FRAME = {
    "use": "frame",
    "floor_masses": "20 t",
    "columns": {"EI": "4e4 kN*m^2", "yield_moment": "300 kN*m"},
    "beams": {"EI": "4e4 kN*m^2", "yield_moment": "100 kN*m"},
}


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (BOMB, "entries"),
        ("a: " + "[" * 5000 + "]" * 5000, "nested"),
        ("a: &a [*a]", "contains itself"),
        ("#" * 20_000_000, "MB"),
        (small_study(sampler={"samples": 10**10}), "runs"),
        (
            small_study(compare={"seed": list(range(200)), "structure.period": [f"{at + 1} s" for at in range(60)]}),
            "cases",
        ),
        (small_study(structure=FRAME | {"storey_heights": ["3 m"] * 501, "bay_widths": "5 m"}), "500"),
        (
            small_study(structure=FRAME | {"storey_heights": ["3 m"] * 400, "bay_widths": ["5 m"] * 100}),
            "degrees of freedom",
        ),
    ],
    ids=["aliases", "nesting", "a cycle", "size", "runs", "cases", "storeys", "degrees of freedom"],
)
def test_limits(tmp_path, study, words):
    assert words in refusal(write_study(tmp_path, study))


def test_a_full_disk_keeps_the_finished_runs(tmp_path):
    resource = pytest.importorskip("resource")

    def fill_up():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    study = write_study(tmp_path, small_study(sampler={"samples": 400}))
    run(study, tmp_path / "whole")
    result = command("run", study, "--out", tmp_path / "out", preexec_fn=fill_up)
    assert result.returncode == 1
    assert "disk" in result.stderr
    assert "Traceback" not in result.stderr
    assert run(study, tmp_path / "out").simulated < 800
    assert (tmp_path / "out/runs.csv").read_bytes() == (tmp_path / "whole/runs.csv").read_bytes()


def test_a_folder_that_cannot_be_written_to(tmp_path):
    study = write_study(tmp_path, small_study())
    assert "cannot be made" in cli("run", study, "--out", study / "below a file").stderr
    (tmp_path / "out/store.sqlite").mkdir(parents=True)
    assert "can be written to" in cli("run", study, "--out", tmp_path / "out").stderr
    if os.name == "posix" and os.geteuid():
        (tmp_path / "locked").mkdir(0o500)
        assert "can be written to" in cli("run", study, "--out", tmp_path / "locked").stderr


def test_a_filter_or_a_pool_that_no_machine_can_hold(tmp_path):
    (tmp_path / "fine.txt").write_text("\n".join(str((-1) ** step) for step in range(200)))
    refused = cli("record", tmp_path / "fine.txt", "--unit", "m/s^2", "--dt", "1e-5", "--high-pass", "0.005")
    assert "zeros at each end" in refused.stderr
    assert "1024" in cli("run", write_study(tmp_path, small_study()), "--out", tmp_path, "--workers", 10**6).stderr
