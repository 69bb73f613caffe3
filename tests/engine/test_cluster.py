"""A real Dask scheduler and two workers on loopback."""

import shutil
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
from edited_project import Project, digit_study, digits_of, solver_text
from test_survival import scripted_study, wait_until

from support import run, write_record

distributed = pytest.importorskip("distributed")


@pytest.fixture
def scheduler(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    address, shared = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    commands = [["scheduler", "--port", str(port)], *[["worker", address, "--nthreads", "1", "--no-nanny"]] * 2]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *own, *shared], cwd=tmp_path, stderr=subprocess.DEVNULL)
        for own in commands
    ]
    yield address
    for process in processes:
        process.kill()
        process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_rows(tmp_path, scheduler):
    (local := tmp_path / "local").mkdir()
    (log := tmp_path / "log").touch()
    study = scripted_study(150, seconds=0.03, log=str(log))
    study["plugins"] = shutil.copy(study["plugins"], local)
    study["ground_motion"] = {"use": "records", "files": str(write_record(local / "record.txt")), "unit": "m/s^2"}
    with ThreadPoolExecutor() as threads:
        running = threads.submit(run, study, tmp_path / "cluster", workers=None, scheduler=scheduler)
        wait_until(lambda: running.done() or len(set(log.read_text().split())) == 2)
        assert not running.done(), running.result()
        psutil.Process(int(log.read_text().split()[0])).kill()
        assert len(log.read_text().split()) < 150
        assert running.result().simulated == 150
    run(study, tmp_path / "here", workers=2)
    assert (tmp_path / "cluster/runs.csv").read_bytes() == (tmp_path / "here/runs.csv").read_bytes()


def test_a_worker_keeps_no_numba_function_of_a_notebook(tmp_path, scheduler):
    cell = {"__name__": "__main__", "__file__": "notebook"}
    exec(solver_text("mine", "digit = helper()", "import numba\n@numba.njit\ndef helper():\n    return N"), cell)
    study = digit_study(tmp_path, {"a": "mine"})
    # With more rounds than workers, one of them must meet the function again.
    for digit in (1, 2, 3):
        cell["N"] = digit
        result = run(study, tmp_path / "out", plugins=[cell["Digit"]], workers=None, scheduler=scheduler)
        assert digits_of(result) == {"a": digit}


# Dask runs this in each worker. The folder is then missing there, as on another machine.
WITHOUT_THE_DISK = """
import os, sys

def hide(folder):
    def refuse(event, arguments):
        if event in ("open", "os.listdir", "os.scandir") and str(arguments[0]).startswith(folder):
            raise FileNotFoundError(2, "No such file or directory", str(arguments[0]))

    def stat(path, *arguments, real=os.stat, **options):
        refuse("open", [path])
        return real(path, *arguments, **options)

    sys.addaudithook(refuse)
    os.stat = stat
"""


def test_workers_need_none_of_the_studys_files_and_keep_none_for_the_next(tmp_path, scheduler):
    names = ["helper", "in_a_method", "from_common", "package", "data_on_import", "default_path", "given_path"]
    project = Project(tmp_path / "home", names)
    exec(WITHOUT_THE_DISK, cell := {})
    with distributed.Client(scheduler, set_as_default=False) as client:
        client.wait_for_workers(2)
        client.run(cell["hide"], str(project.root))
    for digit in (1, 2):
        for name in names:
            project.edit(name, digit)
        result = project.run(workers=None, scheduler=scheduler)
        assert (digits_of(result), result.results["warnings"]) == (project.digits, [])
    assert project.run().simulated == 0


def test_a_cluster_of_threads_in_this_process(tmp_path):
    project = Project(tmp_path, ["helper", "in_a_method", "given_path"])
    options = {"processes": False, "n_workers": 1, "dashboard_address": None, "protocol": "tcp", "host": "127.0.0.1"}
    with distributed.LocalCluster(**options) as cluster:
        for digit in (1, 2):
            project.edit("in_a_method", digit)
            assert digits_of(project.run(workers=None, scheduler=cluster.scheduler_address)) == project.digits
