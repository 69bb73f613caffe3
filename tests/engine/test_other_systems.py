"""What goes wrong on Windows, brought about here as nearly as Linux allows."""

import os
import subprocess
import sys

import pytest

from support import ROOT, small_study, write_study

WITHOUT_POSIX = """
import importlib.util, os, pathlib, signal, sys
import psutil, pytest, seisrel.cli, seisrel.running.run
sys.modules["resource"] = None
del signal.SIGKILL, signal.SIGXFSZ, os.killpg, os.geteuid
sys.exit(pytest.main(["--collect-only", "-q", "-p", "no:cacheprovider", "tests/engine", "tests/study"]))
"""


def python(code, *arguments, **options):
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], capture_output=True, timeout=300, **options
    )


def test_a_result_prints_in_a_windows_code_page(tmp_path):
    study = write_study(tmp_path, small_study(analyses={"r": "reliability"}))
    code = "import seisrel, sys; print(seisrel.run_study(sys.argv[1], sys.argv[2], workers=1))"
    done = python(code, study, tmp_path / "out", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert done.returncode == 0, done.stderr
    assert "beta" in done.stdout.decode("cp1252")


@pytest.mark.skipif(os.name != "posix", reason="it imitates pythonw")
def test_a_worker_without_standard_streams():
    code = """
import os, sys
from seisrel.engine.worker import redirect_output
sys.stdout = sys.stderr = None
os.close(1), os.close(2)
redirect_output()
sys.stdout.write("solvers chatter")
sys.stdout.flush()
"""
    assert python(code).returncode == 0


def test_a_worker_ends_with_its_parent_though_it_keeps_the_parents_number():
    """Windows gives an orphan no new parent, so `getppid` never changes."""
    code = """
import os, subprocess, sys
from seisrel.engine.worker import _end_with
parent = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(0.5)"])
os.getppid = lambda: parent.pid
_end_with(parent.pid)
sys.exit(1)
"""
    assert python(code).returncode == 0


@pytest.mark.skipif(os.name != "posix", reason="it imitates Windows")
def test_the_tests_import_without_what_windows_lacks():
    done = python(WITHOUT_POSIX, cwd=ROOT)
    assert done.returncode == 0, done.stdout.decode()[-2000:]


def test_no_example_names_a_python_that_may_not_exist():
    assert [path.name for path in (ROOT / "examples").rglob("*.yaml") if b"python3" in path.read_bytes()] == []
