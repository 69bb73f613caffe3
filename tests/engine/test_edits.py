"""Whatever a plugin uses, an edit of it gives the new answer, and costs only the runs that used it."""

import os
import pickle
import random
import shutil
import sys

import pytest
from edited_project import ROUTES, RUNS_OF_A_CASE, Project, digit_study, digits_of, in_module, rewrite, solver_text

import seisrel
from support import cli, run

CRITERION = """
from typing import ClassVar
from seisrel.api import Criterion, Margin
import limits

class Mine(Criterion):
    name: ClassVar[str] = "mine"

    def margins(self, run):
        import late_limits
        return [Margin(0.0, limits.DIGIT + late_limits.DIGIT)]
"""


@pytest.fixture(autouse=True)
def _leaves_no_variable():
    yield
    for name in [name for name in os.environ if name.startswith("SEISREL_TEST_")]:
        del os.environ[name]


@pytest.fixture(scope="module")
def after_every_edit(tmp_path_factory):
    """The result that follows each route's edit. The quiet ones go first, so that no other edit can redo their runs."""
    project, results = Project(tmp_path_factory.mktemp("edits")), {}
    assert digits_of(project.run()) == dict.fromkeys(ROUTES, 1)
    quiet = {"in_a_method", "from_common", "data_on_import", "default_path"}
    for names in (quiet, ROUTES.keys() - quiet):
        for name in names:
            project.edit(name, 2)
        results |= dict.fromkeys(names, project.run())
    return results


@pytest.mark.parametrize("name", ROUTES)
def test_an_edit_gives_the_new_answer_and_its_reason(after_every_edit, name):
    result = after_every_edit[name]
    assert digits_of(result)[name] == 2
    assert any(ROUTES[name].cause in reason for reason in result.reasons_for_redoing)
    assert [warning for warning in result.results["warnings"] if "cannot see" not in warning] == []


@pytest.mark.parametrize("seed", [0, 1])
def test_random_edits_always_give_the_answer_of_a_fresh_run(tmp_path, seed):
    rng, project = random.Random(seed), Project(tmp_path / "place 0")
    simulated = set()
    for step in range(1, 7):
        new = set(project.digits.items()) - simulated
        result = project.run(workers=rng.choice([1, 2]))
        assert digits_of(result) == project.digits
        # A digit that has been simulated before is found again, in any folder.
        assert result.simulated == RUNS_OF_A_CASE * len(new), result.reasons_for_redoing
        simulated |= new
        for name in rng.sample(sorted(ROUTES), rng.randint(0, 9)):
            project.edit(name, rng.randint(1, 3))
        rewrite(project.folder / rng.choice(["notes.txt", "plots.py"]), f"# {step}")
        if rng.random() < 0.4:
            project.root = project.root.rename(tmp_path / f"place {step}")
    assert digits_of(project.run(fresh=True)) == project.digits


def test_a_copy_follows_its_own_files_and_those_that_are_written_in_full(tmp_path):
    first = tmp_path / "first"
    bodies = {
        "near": "digit = (HERE / 'near.txt').read_text()",
        "fixed": f"digit = open({str(first / 'f.txt')!r}).read()",
    }
    for name, body in bodies.items():
        rewrite(first / f"{name}.py", solver_text(name, body))
    rewrite(first / "near.txt", "1")
    rewrite(first / "f.txt", "1")
    run(digit_study(first, {"near": "near", "fixed": "fixed"}, ["near.py", "fixed.py"]), first / "out")
    second = shutil.copytree(first, tmp_path / "second")
    assert run(second / "study.yaml", second / "out").simulated == 0
    rewrite(second / "near.txt", "2")
    rewrite(first / "f.txt", "3")
    assert digits_of(run(second / "study.yaml", second / "out")) == {"near": 2, "fixed": 3}


def test_a_new_criterion_and_its_helpers_rerun_nothing_and_are_never_old(tmp_path):
    project = Project(tmp_path, ["helper", "in_a_method"])
    project.run()
    rewrite(project.folder / "plugin_that_judges.py", CRITERION + "import plain\n")
    project.write_study(criteria={"c": "mine"})
    for digit in (1, 2):
        in_module("limits.py")(project.folder, digit)
        in_module("late_limits.py")(project.folder, 3 * digit)
        result = project.run()
        assert (result.simulated, result.runs()[0]["margin.c.failure"]) == (0, 4 * digit)


def test_a_criterion_never_gets_what_python_kept_from_an_earlier_study(tmp_path):
    project = Project(tmp_path, ["linecache", "archive"])
    margin = "zipped.inner.DIGIT + int(linecache.getline(str(Path(__file__).parent / 'lines.txt'), 1))"
    top = "import linecache, zipped.inner\nfrom pathlib import Path"
    criterion = CRITERION.replace("limits.DIGIT + late_limits.DIGIT", margin).replace("import late_limits", "")
    rewrite(project.folder / "plugin_that_judges.py", criterion.replace("import limits", top))
    project.write_study(criteria={"c": "mine"})
    for digit in (1, 2):
        project.edit("linecache", digit), project.edit("archive", digit)
        assert project.run().runs()[0]["margin.c.failure"] == 2 * digit


def test_a_new_plugin_file_that_changes_a_helpers_value(tmp_path):
    project = Project(tmp_path, ["helper"])
    project.run()
    rewrite(project.folder / "plugin_that_sets.py", "import plain\nplain.DIGIT = 5\n")
    project.write_study()
    assert digits_of(project.run()) == {"helper": 5}


def test_a_module_that_is_imported_by_a_computed_name(tmp_path):
    rewrite(tmp_path / "first.py", "import chosen\n")
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = importlib.import_module('cho' + 'sen').DIGIT"))
    study = digit_study(tmp_path, {"a": "mine"}, ["first.py", "mine.py"])
    for digit in (1, 2):
        in_module("chosen.py")(tmp_path, digit)
        assert digits_of(run(study, tmp_path / "out")) == {"a": digit}


def test_what_a_plugin_writes_is_no_input(tmp_path):
    body = """
    import tempfile
    with open(HERE / "log.txt", "a") as log:
        log.write("run")
    (HERE / "scratch.txt").write_text(str(job.motion.acceleration.max()))
    (HERE / "scratch.txt").read_text()
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-S", "-c", "open('a', 'w').write('4')"], cwd=folder)
        digit = Path(folder, "a").read_text()"""
    rewrite(tmp_path / "mine.py", solver_text("mine", body))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    assert run(study, tmp_path / "out").results["warnings"] == []
    again = cli("run", study, "--out", tmp_path / "out")
    assert "Simulated now: 0" in again.stdout
    assert "cannot see which other files" in again.stderr
    assert "cannot see which other files" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_file_that_a_plugin_writes_only_when_it_is_missing_is_an_input(tmp_path):
    bodies = {
        "asked": """
        (HERE / "cache").mkdir(exist_ok=True)
        if not (HERE / "cache/asked.txt").exists():
            np.savetxt(HERE / "cache/asked.txt", [1])
        digit = np.loadtxt(HERE / "cache/asked.txt")""",
        "tried": """
        try:
            open(HERE / "tried.txt").close()
        except FileNotFoundError:
            (HERE / "tried.txt").write_text("1")
        digit = (HERE / "tried.txt").read_text()""",
        "removed": """
        if not (HERE / "removed.txt").exists():
            (HERE / "removed.txt").write_text("1")
        digit = (HERE / "removed.txt").read_text()
        (HERE / "removed.txt").unlink()""",
    }
    for name, body in bodies.items():
        rewrite(tmp_path / f"{name}.py", solver_text(name, body))
    study = digit_study(tmp_path, {name: name for name in bodies}, [f"{name}.py" for name in bodies])
    assert run(study, tmp_path / "out").results["warnings"] == []
    assert run(study, tmp_path / "out").simulated == 0
    rewrite(tmp_path / "cache/asked.txt", "2")
    rewrite(tmp_path / "tried.txt", "3")
    assert digits_of(run(study, tmp_path / "out")) == {"asked": 2, "tried": 3, "removed": 1}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
@pytest.mark.parametrize("body", ["import multiprocessing", "os.waitpid(os.fork() or os._exit(0), 0)"])
def test_reused_runs_that_had_other_processes_say_so(tmp_path, body):
    rewrite(tmp_path / "mine.py", solver_text("mine", f"{body}\ndigit = 1"))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    run(study, tmp_path / "out")
    assert "cannot see which other files" in run(study, tmp_path / "out").results["warnings"][0]


def test_a_records_name_and_attributes(tmp_path):
    suite = """
    from seisrel.api import Accelerogram, RecordSuite
    class Flatfile(RecordSuite):
        name: ClassVar[str] = "flatfile"
        def size(self):
            return 1
        def record(self, index):
            name, magnitude = (HERE / "flatfile.txt").read_text().split()
            return Accelerogram(name, 0.01, np.sin(np.arange(200)), attributes={"magnitude": float(magnitude)})"""
    rewrite(tmp_path / "suite.py", solver_text("unused", "digit = 0", top=suite))
    rewrite(
        tmp_path / "mine.py", solver_text("mine", "digit = len(job.motion.name) + job.motion.attributes['magnitude']")
    )
    study = digit_study(tmp_path, {"a": "mine"}, ["suite.py", "mine.py"], ground_motion="flatfile")
    for entry, digit in (("a 5", 6), ("a 6", 7), ("ab 6", 8)):
        rewrite(tmp_path / "flatfile.txt", entry)
        assert digits_of(run(study, tmp_path / "out")) == {"a": digit}


def test_a_default_path_starts_at_the_studys_folder(tmp_path, monkeypatch):
    members = "table: Path = Path('k.txt')\ntables: tuple[Path, ...] = (Path('k.txt'),)\nother: Path = Path('here.txt')"
    body = "digit = sum(int(path.read_text()) for path in (self.table, *self.tables, self.other))"
    rewrite(tmp_path / "study/mine.py", solver_text("mine", body, members=members))
    for name, digit in (("study/k.txt", "1"), ("k.txt", "100"), ("here.txt", "5")):
        rewrite(tmp_path / name, digit)
    monkeypatch.chdir(tmp_path)
    assert digits_of(run(digit_study(tmp_path / "study", {"a": "mine"}, ["mine.py"]), tmp_path / "out")) == {"a": 7}


def test_two_studies_in_one_process_have_their_own_helpers(tmp_path):
    studies = {}
    for digit in (1, 2):
        project = Project(tmp_path / str(digit), ["helper", "in_a_method"])
        project.edit("helper", digit), project.edit("in_a_method", digit)
        rewrite(project.folder / "plugin_that_judges.py", CRITERION)
        in_module("limits.py")(project.folder, digit), in_module("late_limits.py")(project.folder, 3 * digit)
        studies[digit] = seisrel.load_study(project.write_study(criteria={"c": "mine"}))
    for digit, study in studies.items():
        result = run(study, tmp_path / "out")
        assert digits_of(result) == {"helper": digit, "in_a_method": digit}
        assert result.runs()[0]["margin.c.failure"] == 4 * digit
    assert not {"plain", "limits", "late_limits"} & sys.modules.keys()


def test_two_different_helpers_of_one_name_in_a_study_are_refused(tmp_path):
    for digit, name in enumerate("ab"):
        rewrite(tmp_path / name / "mine.py", solver_text(name, "from plain import DIGIT as digit"))
        in_module("plain.py")(tmp_path / name, digit)
    with pytest.raises(seisrel.InputError, match="two different modules named 'plain'"):
        seisrel.load_study(digit_study(tmp_path, {"a": "a", "b": "b"}, ["a/mine.py", "b/mine.py"]))


def test_a_helper_that_the_notebook_imported_earlier(tmp_path, monkeypatch):
    # The default is taken in this process, and the rest in the worker.
    members = "usual: int = plain.DIGIT"
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = self.usual + plain.DIGIT", "import plain", members))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    in_module("plain.py")(tmp_path / "notebook", 7)
    monkeypatch.syspath_prepend(tmp_path / "notebook")
    try:
        import plain

        for digit in (1, 2):
            in_module("plain.py")(tmp_path, digit)
            result = run(study, tmp_path / "out")
            assert (digits_of(result), result.results["warnings"]) == ({"a": 2 * digit}, [])
        assert sys.modules["plain"] is plain
    finally:
        del sys.modules["plain"]


def test_a_helper_that_is_edited_between_loading_and_running(tmp_path):
    project = Project(tmp_path, ["helper"])
    study = seisrel.load_study(project.folder / "study.yaml")
    project.edit("helper", 2)
    result = run(study, project.folder / "out")
    assert digits_of(result) == {"helper": 1}
    assert "plain.py changed after the study was loaded" in result.results["warnings"][0]
    project.edit("helper", 1)
    assert digits_of(project.run()) == {"helper": 1}


@pytest.mark.parametrize(
    "name", ["data_on_validation", "given_path", "files_listed_on_validation", "asked_for_on_validation"]
)
def test_data_that_is_edited_between_loading_and_running(tmp_path, name):
    project = Project(tmp_path, [name])
    study = seisrel.load_study(project.folder / "study.yaml")
    project.edit(name, 2)
    assert digits_of(run(study, project.folder / "out")) == project.digits
    assert project.run().simulated == 0


@pytest.mark.parametrize(
    ("members", "opening"),
    [
        ("", "open(HERE / 'd.txt')"),
        ("", "np.lib.npyio.DataSource().open(str(HERE / 'd.txt'))"),
        ("table: Path = HERE / 'd.txt'", "open(self.table)"),
    ],
)
def test_an_edit_during_a_run_stores_no_new_answer_as_an_old_one(tmp_path, members, opening):
    """While the file `editing` exists, another program edits the data just as the solver opens it."""
    body = f"""
    with {opening} as file:
        if os.access(HERE / "editing", os.F_OK):
            os.waitpid(os.posix_spawn("/bin/sh", ["sh", "-c", f"echo 2 > '{{HERE}}/d.txt'"], {{}}), 0)
        digit = file.read()"""
    if not hasattr(os, "posix_spawn"):
        pytest.skip("the edit is made by a POSIX shell")
    rewrite(tmp_path / "mine.py", solver_text("mine", body, members=members))
    rewrite(tmp_path / "d.txt", "1")
    rewrite(tmp_path / "editing", "")
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    disturbed = run(study, tmp_path / "out")
    assert digits_of(disturbed) == {"a": 2}
    assert "d.txt changed" in disturbed.results["warnings"][0]
    (tmp_path / "editing").unlink()
    rewrite(tmp_path / "d.txt", "1")
    assert digits_of(run(study, tmp_path / "out")) == {"a": 1}


def test_fresh_sets_every_stored_run_aside(tmp_path):
    """A file that is read in compiled code is not seen. Here its size stands in for that."""
    rewrite(tmp_path / "mine.py", solver_text("mine", "digit = os.stat(HERE / 'unseen').st_size"))
    study = digit_study(tmp_path, {"a": "mine"}, ["mine.py"])
    rewrite(tmp_path / "unseen", "x")
    before = run(study, tmp_path / "out")
    row = before.runs()[0]
    rewrite(tmp_path / "unseen", "xx")
    assert "--fresh set them aside" in cli("run", study, "--out", tmp_path / "out", "--fresh").stderr
    after = run(study, tmp_path / "out")
    assert (digits_of(after), after.simulated) == ({"a": 2}, 0)
    assert [result.response(row)["peak_drift"].max() for result in (before, after)] == [0.001, 0.002]


def test_the_terminal_says_why(tmp_path):
    project = Project(tmp_path, ["helper"])
    project.run()
    project.edit("helper", 2)
    said = cli("run", project.folder / "study.yaml", "--out", project.folder / "out").stderr
    assert "Stored runs are simulated again: plain.py changed." in said


def test_a_loaded_study_can_be_sent_to_another_process(tmp_path):
    project = Project(tmp_path, ["helper"])
    study = pickle.loads(pickle.dumps(seisrel.load_study(project.folder / "study.yaml")))
    assert digits_of(run(study, tmp_path / "out")) == project.digits
