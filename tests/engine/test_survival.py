"""Studies that are killed or interrupted, and runs that crash."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from edited_project import digit_study, rewrite, solver_text

from support import COMMAND, cli, command, run, small_study, write_study

needs_signals = pytest.mark.skipif(os.name != "posix", reason="it sends POSIX signals")
# It starts a second program, writes both their numbers, and waits.
SLEEPER = """
import os, subprocess, sys, time
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"], start_new_session=True)
with open(sys.argv[1], "a") as file:
    file.write(f"{os.getpid()} {child.pid} ")
time.sleep(300)
"""


def scripted_study(samples=100, **solver):
    """Heights fill the strata from 1 to 2 m, so a share x of the runs lies below 1 + x."""
    study = small_study(
        plugins=str(Path(__file__).with_name("faulty_plugins.py")),
        solver={"use": "scripted", **solver},
        sampler={"use": "latin_hypercube", "samples": samples},
        intensity={"levels": "0.3 g"},
        criteria={"drift": {"use": "drift", "limit": "1.95 %"}},
    )
    study["structure"]["height"] = {"distribution": "uniform", "lower": "1 m", "upper": "2 m"}
    return study


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_running(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def start(*arguments):
    return subprocess.Popen(
        [*COMMAND, *map(str, arguments)],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell starts background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@needs_signals
@pytest.mark.parametrize("stop", ["SIGKILL", "SIGINT"])
def test_a_stopped_study_resumes_to_the_same_rows(tmp_path, stop):
    log = tmp_path / "log"
    log.touch()
    study = write_study(tmp_path, scripted_study(seconds=0.03, log=str(log)))
    process = start("run", study, "--out", tmp_path / "broken", "--workers", 2)
    wait_until(lambda: len(log.read_text().split()) >= 60)
    process.send_signal(signal.Signals[stop])
    errors = process.communicate(timeout=60)[1]
    workers = log.read_text().split()
    wait_until(lambda: not any(map(is_running, set(workers))))
    if stop == "SIGINT":
        assert process.returncode == 1
        assert "resume" in errors
        assert "Traceback" not in errors

    resumed = run(study, tmp_path / "broken", workers=3)
    assert 0 < resumed.simulated <= 48  # 40, and a batch of four in flight on each worker
    run(study, tmp_path / "whole", workers=1)
    assert (tmp_path / "broken/runs.csv").read_bytes() == (tmp_path / "whole/runs.csv").read_bytes()


def sleeper_study(folder, solver, **others):
    rewrite(folder / "sleeper.py", SLEEPER)
    (folder / "log").touch()
    arguments = [sys.executable, str(folder / "sleeper.py"), str(folder / "log")]
    if solver == "command":
        outputs = {"peak_drift": {"pattern": "(.)"}}
        return digit_study(folder, {"a": {"use": "command", "command": arguments, "outputs": outputs, **others}})
    rewrite(folder / "mine.py", solver_text("mine", f"digit = subprocess.call({arguments!r}, start_new_session=True)"))
    return digit_study(folder, {"a": "mine"}, ["mine.py"])


@needs_signals
@pytest.mark.parametrize(
    ("solver", "stop", "whole_group"),
    [
        ("command", "SIGINT", True),
        ("command", "SIGKILL", True),
        ("plugin", "SIGINT", True),
        ("plugin", "SIGKILL", False),
    ],
)
def test_no_program_outlives_a_stopped_study(tmp_path, solver, stop, whole_group):
    process = start("run", sleeper_study(tmp_path, solver), "--out", tmp_path / "out", "--workers", 1)
    wait_until(lambda: (tmp_path / "log").read_text())
    (os.killpg if whole_group else os.kill)(process.pid, signal.Signals[stop])
    process.wait(60)
    wait_until(lambda: not any(map(is_running, (tmp_path / "log").read_text().split())), seconds=20)
    process.stderr.close()


def test_the_time_limit_ends_all_that_a_program_started(tmp_path):
    """The second program leaves the process group, so it is found as on Windows, which has no groups."""
    with pytest.warns(UserWarning, match="Every run ended in an error"):
        run(sleeper_study(tmp_path, "command", time_limit="1.5 s"), tmp_path / "out", workers=2)
    started = (tmp_path / "log").read_text().split()
    assert started
    wait_until(lambda: not any(map(is_running, started)), seconds=20)


def test_a_crash_costs_its_own_run_alone(tmp_path):
    result = command("run", write_study(tmp_path, scripted_study(40, dies_below=1.05)), "--out", tmp_path / "out")
    assert result.returncode == 0
    assert "38 completed, 0 collapsed, 0 not_converged, 2 error" in result.stdout
    assert "ended its worker process" in (tmp_path / "out/runs.csv").read_text()
    assert "chatter" not in result.stdout


def test_lost_runs_are_counted_both_ways(tmp_path):
    result = run(scripted_study(raises_below=1.1), tmp_path)
    assert result.results["cases"][0]["statuses"] == {"completed": 90, "collapsed": 0, "not_converged": 0, "error": 10}
    assert "5 to 15" in str(result)
    assert any("ZeroDivisionError: as scripted" in warning for warning in result.results["warnings"])
    assert run(scripted_study(raises_below=1.1), tmp_path).simulated == 0
    assert run(scripted_study(raises_below=1.1), tmp_path, retry_errors=True).simulated == 10


def test_a_study_of_nothing_but_errors_exits_with_1(tmp_path):
    result = cli("run", write_study(tmp_path, scripted_study(3, raises_below=9)), "--out", tmp_path / "out")
    assert result.exit_code == 1
    assert "Every run ended in an error" in result.stderr
