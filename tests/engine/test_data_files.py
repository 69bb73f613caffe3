"""Which data files and parameters a run depends on, when several plugins or a library come between."""

import os
from pathlib import Path

import pytest
from edited_project import RUNS_OF_A_CASE, digit_study, digits_of, on_validation, rewrite, solver_text

import seisrel
from support import run, shaking, write_record

CRITERION = """
from seisrel.api import Criterion, Margin

class Mine(Criterion):
    name: ClassVar[str] = "mine"
    file: Path

    def model_post_init(self, context):
        self.file.read_text()

    def margins(self, run):
        return [Margin(0.0, 1.0)]
"""


def test_a_file_that_a_solver_reads_is_also_a_criterions_parameter(tmp_path):
    members = on_validation("(HERE / 'shared.txt').read_text()")
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = self._digit", CRITERION, members))
    criteria = {name: {"use": "mine", "file": f"{name}.txt"} for name in ("shared", "limit")}
    # With the first case, the criteria are read before the solver.
    rewrite(tmp_path / "first.py", solver_text("first", "digit = 1"))
    study = digit_study(tmp_path, {"first": "first", "a": "mine"}, ["first.py", "mine.py"], criteria=criteria)
    rewrite(tmp_path / "limit.txt", "1")
    for digit in (1, 2):
        rewrite(tmp_path / "shared.txt", str(digit))
        assert digits_of(run(study, tmp_path / "out"))["a"] == digit
    rewrite(tmp_path / "limit.txt", "2")
    assert run(study, tmp_path / "out").simulated == 0


def test_the_file_of_one_case_concerns_another_only_if_that_reads_it_too(tmp_path):
    members = "table: Path\nadds_a: bool = False\n" + on_validation(
        "int(self.table.read_text()) + (int((HERE / 'a.txt').read_text()) if self.adds_a else 0)"
    )
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = self._digit", members=members))
    cases = {name: {"use": "mine", "table": f"{name}.txt"} for name in "ab"}
    cases["b"]["adds_a"] = True
    study = digit_study(tmp_path, cases, ["mine.py"])
    for a, b, cases_simulated in ((1, 1, 2), (1, 2, 1), (2, 2, 2)):
        rewrite(tmp_path / "a.txt", str(a))
        rewrite(tmp_path / "b.txt", str(b))
        result = run(study, tmp_path / "out")
        assert (digits_of(result), result.simulated) == ({"a": a, "b": a + b}, RUNS_OF_A_CASE * cases_simulated)


def test_an_hdf5_file_that_pandas_reads_on_validation(tmp_path):
    pandas = pytest.importorskip("pandas")
    pytest.importorskip("tables")
    members = on_validation("int(pandas.read_hdf(HERE / 'd.h5').digit[0])")
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = self._digit", "import pandas", members))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    for digit in (1, 2):
        pandas.DataFrame({"digit": [digit]}).to_hdf(tmp_path / "d.h5", key="values", mode="w")
        assert digits_of(run(study, tmp_path / "out")) == {"a": digit}


def test_a_library_with_unseen_files_that_only_the_main_process_uses(tmp_path):
    members = on_validation("self.read()") + "\ndef read(self):\n    import tables\n    return 1"
    pytest.importorskip("tables")
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = self._digit", members=members))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    run(study, tmp_path / "out")
    assert "the library tables" in run(study, tmp_path / "out").results["warnings"][0]


def test_what_a_library_writes_for_a_plugin_is_no_input(tmp_path):
    pytest.importorskip("tables")
    body = """
    import pandas, shutil, tempfile
    pandas.DataFrame({"a": job.motion.acceleration}).to_hdf(HERE / "history.h5", key="values", mode="w")
    np.savetxt(HERE / "history.txt", job.motion.acceleration)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(HERE / "template", Path(folder, "copy"))
        digit = len(os.listdir(Path(folder, "copy")))"""
    rewrite(tmp_path / "mine.py", solver_text("mine", body))
    rewrite(tmp_path / "template/a.txt", "")
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    assert run(study, tmp_path / "out").results["warnings"] == []
    assert run(study, tmp_path / "out").simulated == 0
    rewrite(tmp_path / "template/b.txt", "")
    assert digits_of(run(study, tmp_path / "out")) == {"a": 2}


def test_a_file_that_another_plugin_file_prepares(tmp_path):
    prepare = "np.save(HERE / 'table.npy', np.loadtxt(HERE / 'raw.txt'))"
    rewrite(tmp_path / "prepare.py", solver_text("unused", "digit = 0", prepare))
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = np.load(HERE / 'table.npy')"))
    study = digit_study(tmp_path, {"a": "mine"}, ["prepare.py", "mine.py"])
    for digit in (1, 2):
        rewrite(tmp_path / "raw.txt", str(digit))
        assert digits_of(run(study, tmp_path / "out", workers=1)) == {"a": digit}
    assert run(study, tmp_path / "out").simulated == 0


@pytest.mark.skipif(os.name != "posix", reason="Windows lets only administrators make links")
@pytest.mark.parametrize(
    ("link", "target", "read"), [("link", "data/k", "to"), ("symlink", "data/k", "to"), ("symlink", "data", "to/k")]
)
def test_a_file_that_is_linked_into_a_scratch_folder(tmp_path, link, target, read):
    body = f"""
    import tempfile
    with tempfile.TemporaryDirectory(dir=HERE) as folder:
        os.{link}(HERE / "{target}", Path(folder, "to"))
        digit = Path(folder, "{read}").read_text()"""
    rewrite(tmp_path / "mine.py", solver_text("mine", body))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    for digit in (1, 2):
        rewrite(tmp_path / "data/k", str(digit))
        result = run(study, tmp_path / "out", workers=1)
        assert (digits_of(result), result.results["warnings"]) == ({"a": digit}, [])
    assert run(study, tmp_path / "out").simulated == 0


def test_a_folder_that_is_cleared_for_each_run_is_no_input(tmp_path):
    body = """
    import shutil
    if (HERE / "recorders").exists():
        shutil.rmtree(HERE / "recorders")
    os.makedirs(HERE / "recorders/nodes")
    digit = 1"""
    rewrite(tmp_path / "mine.py", solver_text("mine", body))
    (tmp_path / "recorders").mkdir()
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    assert run(study, tmp_path / "out", workers=1).results["warnings"] == []
    assert run(study, tmp_path / "out").simulated == 0


def test_a_plugin_that_lists_the_folder_in_which_the_results_appear(tmp_path):
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = 1", "NAMES = os.listdir(HERE)"))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    assert run(study, tmp_path / "out").results["warnings"] == []
    assert run(study, tmp_path / "out").simulated == 0


def test_a_record_that_is_added_between_loading_and_running(tmp_path):
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = 1"))
    motions = {"use": "records", "files": "record*.txt", "unit": "m/s^2"}
    study = seisrel.load_study(digit_study(tmp_path, {"a": "mine"}, ["mine.py"], ground_motion=motions))
    write_record(tmp_path / "record 2.txt", shaking(duration=0.6))
    assert len({row["record"] for row in run(study, tmp_path / "out").runs()}) == 2


def test_a_parameter_whose_keys_are_no_text(tmp_path):
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    members = "by_member: list[dict[tuple[int, int], float]] = [{(1, 2): float(os.stat(HERE / 'unseen').st_size)}]"
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = self.by_member[0][1, 2]", members=members))
    # A file's size is not watched, so only the parameter's value can tell the two apart.
    for digit in (1, 2):
        rewrite(tmp_path / "unseen", "x" * digit)
        assert digits_of(run(study, tmp_path / "out")) == {"a": digit}


def test_a_study_leaves_pythons_functions_as_they_were(tmp_path):
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = 1"))
    run(digit_study(tmp_path, {"a": "mine"}, ["mine.py"]), tmp_path / "out")
    assert not any(hasattr(function, "__wrapped__") for function in (os.path.exists, os.readlink, Path.is_file))
