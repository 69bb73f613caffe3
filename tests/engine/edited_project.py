"""A study whose solvers each get one digit in another way. The drift of a run is that digit, in thousandths.

So the answer of a fresh run is known without seisrel: it is the digit that was written last.
"""

import os
import sqlite3
import zipfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from textwrap import dedent, indent

from support import run, shaking, write_record, write_study

RUNS_OF_A_CASE = 2
SOLVER = """\
import functools, importlib, importlib.util, os, sqlite3, subprocess, sys, threading
from pathlib import Path
from typing import ClassVar

import numpy as np
from seisrel.api import Response, Solver, Status

HERE = Path(__file__).parent
{top}

class Digit(Solver):
    name: ClassVar[str] = "{name}"
    provides: ClassVar[frozenset[str]] = frozenset({{"peak_drift"}})
    brings_model: ClassVar[bool] = True
{members}

    def solve(self, job):
{body}
        return Response(Status.COMPLETED, {{"peak_drift": [[float(digit) / 1000, 0.0]]}})
"""


def solver_text(name, body, top="", members=""):
    return SOLVER.format(
        name=name, top=dedent(top), members=indent(dedent(members), " " * 4), body=indent(dedent(body), " " * 8)
    )


def rewrite(path, text):
    """It keeps the file's date, and a digit keeps its size, so that neither can be trusted."""
    earlier = path.stat() if path.exists() else None
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    if earlier:
        os.utime(path, ns=(earlier.st_atime_ns, earlier.st_mtime_ns))


def in_file(name, text="{}"):
    return lambda folder, digit: rewrite(folder / name, text.format(digit))


def in_module(name):
    return in_file(name, "DIGIT = {}\n")


def unless_one(name, text):
    """The file does not exist for the digit 1."""
    write = in_file(name, text)
    return lambda folder, digit: (folder / name).unlink(missing_ok=True) if digit == 1 else write(folder, digit)


def as_count_of_files(name):
    def write(folder, digit):
        (folder / name).mkdir(exist_ok=True)
        for number in range(9):
            path = folder / name / f"{number}.txt"
            path.touch() if number < digit else path.unlink(missing_ok=True)

    return write


def in_database(folder, digit):
    with closing(sqlite3.connect(folder / "digit.db")) as database:
        database.execute(f"PRAGMA user_version = {digit}")


def in_environment(name):
    return lambda folder, digit: os.environ.update({name: str(digit)})


def in_archive(folder, digit):
    with zipfile.ZipFile(folder / "lib.zip", "w") as archive:
        archive.writestr(zipfile.ZipInfo("zipped/__init__.py"), "")
        archive.writestr(zipfile.ZipInfo("zipped/inner.py"), f"DIGIT = {digit}")


def as_link(folder, digit):
    """`current` leads through `latest` to a folder that itself never changes."""
    rewrite(folder / f"version {digit}/digit.txt", str(digit))
    for link, target in (("current", "latest"), ("latest", f"version {digit}")):
        (folder / link).unlink(missing_ok=True)
        (folder / link).symlink_to(target)


def on_validation(expression):
    """Members of a solver that finds its digit in the main process, and carries it to the worker."""
    return f"_digit: object = None\ndef model_post_init(self, context):\n    self._digit = {expression}"


@dataclass(frozen=True)
class Route:
    """`write` puts a digit where the solver finds it, and `cause` is a part of the reason for running it again."""

    body: str
    write: Callable
    cause: str
    top: str = ""
    members: str = ""
    parameters: dict = field(default_factory=dict)
    files: dict = field(default_factory=dict)


ROUTES = {
    "own_text": Route("digit = {}", None, "own_text_plugin.py changed"),
    "helper": Route("digit = plain.DIGIT", in_module("plain.py"), "plain.py changed", top="import plain"),
    "in_a_method": Route("from late import DIGIT as digit", in_module("late.py"), "late.py changed"),
    "helper_of_a_helper": Route(
        "import outer\ndigit = outer.digit()",
        in_module("inner.py"),
        "inner.py changed",
        files={"outer.py": "def digit():\n    import inner\n    return inner.DIGIT\n"},
    ),
    "from_common": Route(
        "digit = shared.DIGIT",
        in_module("../common/shared.py"),
        "shared.py changed",
        top="sys.path.insert(0, str(HERE / '../common'))\nimport shared",
    ),
    "from_a_late_folder": Route(
        "sys.path.append(str(HERE.parent / 'far'))\nimport distant\ndigit = distant.DIGIT",
        in_module("../far/distant.py"),
        "distant.py changed",
    ),
    "package": Route("digit = lib.consts.DIGIT", in_module("lib/consts.py"), "lib/consts.py", top="import lib.consts"),
    "loaded_by_another": Route(
        "import second\ndigit = second.DIGIT",
        in_module("second.py"),
        "second.py changed",
        files={"plugin_that_imports.py": "import second\n"},
    ),
    "set_by_another": Route(
        "digit = settings.DIGIT",
        in_file("plugin_that_sets.py", "import settings\nsettings.DIGIT = {}\n"),
        "plugin_that_sets.py changed",
        top="import settings",
        files={"settings.py": "DIGIT = 0\n"},
    ),
    "by_its_path": Route(
        """
        sys.dont_write_bytecode = False
        spec = importlib.util.spec_from_file_location("x", HERE / "by_path.py")
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        digit = module.DIGIT""",
        in_module("by_path.py"),
        "by_path.py changed",
    ),
    "optional_module": Route(
        "try:\n    from optional import DIGIT as digit\nexcept ImportError:\n    digit = 1",
        unless_one("optional.py", "DIGIT = {}\n"),
        "optional.py changed",
    ),
    "data_on_import": Route(
        "digit = DIGIT", in_file("early.txt"), "early.txt changed", top="DIGIT = np.loadtxt(HERE / 'early.txt')"
    ),
    "data_read_once": Route(
        "digit = read()",
        in_file("once.txt"),
        "once.txt changed",
        top="@functools.cache\ndef read():\n    return (HERE / 'once.txt').read_text()",
    ),
    "data_in_a_thread": Route(
        """
        found = []
        thread = threading.Thread(target=lambda: found.append((HERE / "thread.txt").read_text()))
        thread.start(), thread.join()
        digit = found[0]""",
        in_file("thread.txt"),
        "thread.txt changed",
    ),
    "data_on_validation": Route(
        "digit = self._digit",
        in_file("validated.txt"),
        "validated.txt changed",
        members=on_validation("(HERE / 'validated.txt').read_text()"),
    ),
    "optional_data": Route(
        "path = HERE / 'maybe.txt'\ndigit = path.read_text() if path.exists() else 1",
        unless_one("maybe.txt", "{}"),
        "maybe.txt changed",
    ),
    "matching_files": Route("digit = len(list(HERE.glob('many/*.txt')))", as_count_of_files("many"), "many/*.txt"),
    "listed_files": Route("digit = len(os.listdir(HERE / 'listed'))", as_count_of_files("listed"), "listed/*"),
    "files_of_a_folder": Route("digit = len(list((HERE / 'each').iterdir()))", as_count_of_files("each"), "each/*"),
    "files_listed_on_import": Route(
        "digit = len(FILES)", as_count_of_files("early"), "early/*.txt", top="FILES = list(HERE.glob('early/*.txt'))"
    ),
    "files_listed_on_validation": Route(
        "digit = self._digit",
        as_count_of_files("checked"),
        "checked/*.txt",
        members=on_validation("len(list(HERE.glob('checked/*.txt')))"),
    ),
    "asked_for_on_validation": Route(
        "digit = self._digit",
        unless_one("own.txt", "{}"),
        "own.txt changed",
        members=on_validation("(HERE / 'own.txt').read_text() if (HERE / 'own.txt').exists() else 1"),
    ),
    "asked_for_by_a_library": Route(
        "try:\n    digit = np.loadtxt(HERE / 'tried.txt')\nexcept OSError:\n    digit = 1",
        unless_one("tried.txt", "{}"),
        "tried.txt changed",
    ),
    "file_of_a_made_plugin": Route(
        """
        from seisrel import make_plugin
        spectrum = make_plugin("spectrum", {"use": "table", "file": str(HERE / "site.csv"), "unit": "m/s^2"})
        digit = spectrum.acceleration(np.array([0.5]))[0]""",
        in_file("site.csv", "period,sa\n0.01,1\n0.5,{}\n4,1\n"),
        "site.csv changed",
    ),
    "read_by_a_pool": Route(
        "with ThreadPoolExecutor() as pool:\n    digit = pool.submit(np.loadtxt, HERE / 'pool.txt').result()",
        in_file("pool.txt"),
        "pool.txt changed",
        top="from concurrent.futures import ThreadPoolExecutor",
    ),
    "read_by_a_pool_on_validation": Route(
        "digit = self._digit",
        in_file("first_pool.txt"),
        "first_pool.txt changed",
        top="from concurrent.futures import ThreadPoolExecutor",
        members=on_validation("ThreadPoolExecutor().submit(np.loadtxt, HERE / 'first_pool.txt').result()"),
    ),
    "made_unless_it_exists": Route(
        """
        try:
            open(HERE / "exclusive.txt", "x").close()
        except FileExistsError:
            digit = (HERE / "exclusive.txt").read_text()""",
        in_file("exclusive.txt"),
        "exclusive.txt changed",
    ),
    "opened_to_append": Route(
        "with open(HERE / 'append.txt', 'a+') as file:\n    file.seek(0)\n    digit = file.read()",
        in_file("append.txt"),
        "append.txt changed",
    ),
    "database": Route(
        "digit = sqlite3.connect(HERE / 'digit.db').execute('PRAGMA user_version').fetchone()[0]",
        in_database,
        "digit.db changed",
    ),
    "default_path": Route(
        "digit = self.table.read_text()",
        in_file("default.txt"),
        "default.txt changed",
        members="table: Path = HERE / 'default.txt'",
    ),
    "given_path": Route(
        "digit = self.table.read_text()",
        in_file("given.txt"),
        "given.txt changed",
        members="table: Path",
        parameters={"table": "given.txt"},
    ),
    "program": Route(
        "digit = subprocess.check_output([sys.executable, '-S', HERE / 'script.py'], env={**os.environ})",
        in_file("script.py", "print({})"),
        "script.py changed",
    ),
    "linecache": Route(
        "import linecache\ndigit = linecache.getline(str(HERE / 'lines.txt'), 1)", in_file("lines.txt"), "lines.txt"
    ),
    "archive": Route(
        "digit = zipped.inner.DIGIT",
        in_archive,
        "zipped",
        top="sys.path.append(str(HERE / 'lib.zip'))\nimport zipped.inner",
    ),
    "copied_environment": Route(
        "digit = dict(os.environ)['SEISREL_TEST_COPIED']", in_environment("SEISREL_TEST_COPIED"), "SEISREL_TEST_COPIED"
    ),
    "expanded_variable": Route(
        "digit = os.path.expandvars('$SEISREL_TEST_PATH')", in_environment("SEISREL_TEST_PATH"), "SEISREL_TEST_PATH"
    ),
    "environment": Route(
        "digit = os.environ.get('SEISREL_TEST_DIGIT')", in_environment("SEISREL_TEST_DIGIT"), "SEISREL_TEST_DIGIT"
    ),
}
if os.name == "posix":  # Windows lets only administrators make links
    ROUTES["link"] = Route("digit = ((HERE / 'current').resolve() / 'digit.txt').read_text()", as_link, "of latest")


def digit_study(folder, cases, plugins=(), **changes):
    """Writes a study with these solvers, which is as quick as a study can be."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "record.txt").exists():
        write_record(folder / "record.txt", shaking(duration=0.5))
    study = {
        "version": 1,
        "plugins": list(plugins) or None,
        "structure": {"use": "external", "storey_heights": "3 m"},
        "ground_motion": {"use": "records", "files": "record.txt", "unit": "m/s^2"},
        "intensity": {"levels": ["0.1 g", "0.2 g"]},
        "cases": {name: {"solver": solver} for name, solver in cases.items()},
    }
    return write_study(folder, study | changes)


def digits_of(result):
    """By case. Its runs must agree."""
    found = {}
    for row in result.runs():
        assert row["status"] == "completed", row["message"]
        assert found.setdefault(row["case"], round(1000 * row["max_drift"])) == round(1000 * row["max_drift"])
    return found


class Project:
    """`root` holds the study's folder, and the folders beside it that some solvers use."""

    def __init__(self, root, names=tuple(ROUTES)):
        self.root, self.digits = root, {}
        for name in names:
            for file, text in ROUTES[name].files.items():
                rewrite(self.folder / file, text)
            self.folder.mkdir(parents=True, exist_ok=True)
            self.edit(name, 1)
        self.write_study()

    @property
    def folder(self):
        return self.root / "study"

    def write_study(self, **changes):
        cases = {name: {"use": name, **ROUTES[name].parameters} for name in self.digits}
        others = sorted(path.name for path in self.folder.glob("plugin_that_*.py"))
        return digit_study(self.folder, cases, [*(f"{name}_plugin.py" for name in cases), *others], **changes)

    def edit(self, name, digit):
        route, self.digits[name] = ROUTES[name], digit
        body = route.body if route.write else route.body.format(digit)
        rewrite(self.folder / f"{name}_plugin.py", solver_text(name, body, route.top, route.members))
        if route.write:
            route.write(self.folder, digit)

    def run(self, **options):
        return run(self.folder / "study.yaml", self.folder / "out", **options)
