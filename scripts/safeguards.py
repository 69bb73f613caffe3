"""Switches off each safeguard against stale results, in a copy of the code, and checks that a test then fails.

    python scripts/safeguards.py [WORD ...]

With words, only the safeguards whose names hold one of them are tried. All of them take about a quarter of an hour.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parent.parent
PACKAGES = ("core", "plugins", "schemas")


class Safeguard(NamedTuple):
    """Replacing `on` by `off` in `file` disables it. `tests` selects, as pytest's -k, those that should notice."""

    name: str
    file: str
    on: str
    off: str
    tests: str


def in_file(file: str, *rows: tuple[str, str, str, str]) -> list[Safeguard]:
    return [Safeguard(name, file, on, off, tests) for name, on, off, tests in rows]


EVERY_EDIT = "gives_the_new_answer_and_its_reason"
SAFEGUARDS = [
    *in_file(
        "engine/identity.py",
        ("a parameter file's content", "workspace.inputs.digest(path)]", "0]", EVERY_EDIT),
        ("a record's name", "{record.name!r} ", "", "name_and_attributes"),
        ("a record's attributes", " {attributes}", "", "name_and_attributes"),
        ("nested plugins", "self.classes.add(model)", "self.classes or self.classes.add(model)", "seisrel_itself"),
    ),
    *in_file(
        "engine/task.py",
        ("structures of an earlier study", "(workspace and workspace.activation, key)", "key", "built_anew"),
    ),
    *in_file(
        "engine/class_code.py",
        ("a notebook's class", 'f"{code.digest} ', 'f"', "notebooks_globals"),
        ("a plugin file loaded again", "{workspace.digest_on_loading(code.modules)}", "", "changes_a_helpers_value"),
        ("the modules of a notebook's class", "modules | found.modules", "modules", "notebooks_class_uses"),
        ("the core's text", 'digest_of(" ".join(digests))', '""', "seisrel_itself"),
    ),
    *in_file(
        "engine/witness.py",
        ("computing libraries", "for name in COMPUTING_LIBRARIES:", "for name in ():", "library and numpy"),
        ("declared libraries", 'getattr(model, "libraries", ())', "()", "library and declared"),
        ("imported libraries", "self._follow_library(name)", "pass", "library and imported"),
        ("built-in plugins' text", "elif path.is_file():", "elif False:", "seisrel_itself"),
        ("imports by a computed name", "if source == ANY_MODULE:", "if False:", "computed_name"),
        ("what a run itself used", "also_used | {Source", "{Source", "opensees_model_and"),
        ("a file edited as it is read", "usage.settle()", "pass", "during_a_run"),
    ),
    *in_file(
        "engine/ledger.py",
        ("a plugin's version", 'f"{model.version} {digest}"', 'f"None {digest}"', "seisrel_itself"),
        ("files read on validation", "self._used_here(ingredients).items()", "{}.items()", EVERY_EDIT),
        ("a parameter file edited in a run", 'usage.state(_edited_meanwhile(path), "")', "pass", "during_a_run"),
        ("what cannot be compared", "if unknown := code_of(model).unknown:", "if unknown := None:", "be_compared"),
        ("libraries of the main process", "for library in HIDDEN_READERS:", "for library in ():", "only_the_main"),
        ("fresh runs", "if workspace.fresh:", "if False:", "fresh_sets"),
        ("the notice of other programs", "self.unwatched |= ", "_ = ", "is_no_input"),
        ("the warning of mixed results", "self.doubts |= dict", "dict", "during_a_run"),
    ),
    *in_file(
        "engine/present_state.py",
        (
            "a copy's own files",
            "        moved = {place:",
            "        return self._now(source) == value\n        moved = {place:",
            "a_copy",
        ),
        ("a copy's old paths", "return found == {value} - {ABSENT}", "return True", "a_copy"),
    ),
    *in_file(
        "engine/shipment.py",
        (
            "the text that was loaded",
            "texts=dict(importer.texts)",
            "texts={name: importer.texts[name] for name in workspace.plugin_modules}",
            "between_loading",
        ),
    ),
    *in_file(
        "running/run.py", ("data edited after loading", "with_current_data(study, tell)", "study", "data_that_is")
    ),
    *in_file(
        "running/edits.py",
        (
            "a notebook's assignments",
            "values_that_runs_miss(ledger.classes, workspace)",
            "[]",
            "notebook_assigns",
        ),
    ),
    *in_file(
        "running/snapshot.py",
        ("the rows of an earlier result", "if self._compressed_runs is not None:", "if False:", "stays_its_own"),
        ("rows too many to keep", "if not self._is_unchanged(RUNS_NAME):", "if False:", "too_many_to_keep"),
    ),
    *in_file(
        "methods/sources/importer.py",
        (
            "modules of another study",
            "sys.modules.pop(name) for name in names if",
            "sys.modules[name] for name in names if",
            "two_studies",
        ),
        ("modules imported earlier", "self.hide(imports.everywhere)", "pass", "imported_earlier"),
        ("the lines that Python keeps", "        _forget_lines_of_files()\n", "", "python_kept"),
        ("archives", "file_digest(spec.loader.archive)", "ABSENT", EVERY_EDIT),
        ("the study's folder first", "return nearer", "pass", "imported_earlier"),
        ("imports in the text", 'in imports.everywhere | {package} - {""}:', "in ():", EVERY_EDIT),
        (
            "modules that are missing",
            "self._usage.facts.setdefault(Source(Kind.MODULE, name), ABSENT)",
            "pass",
            EVERY_EDIT,
        ),
        ("values set by another module", "if state != self._states[other]:", "if False:", EVERY_EDIT),
        ("a user's own numba cache", "            self._before_numba()\n", "", "own_numba_cache"),
        ("a user's numba extensions", "self.extends_numba |=", "_ =", "own_numba_cache"),
    ),
    *in_file(
        "methods/sources/origins.py",
        ("installed plugins' text", "Origin.USER if is_users else", "Origin.USER if False else", "installed_packages"),
    ),
    *in_file(
        "methods/sources/watching.py",
        ("files that are opened", '    "open": _opened,\n', "", EVERY_EDIT),
        ("old bytecode", "if last_written(source) >= last_written(path):", "if False:", EVERY_EDIT),
        ("databases", '    "sqlite3.connect": _connected,\n', "", EVERY_EDIT),
        ("lists of files", "if whole is not None:", "if False:", EVERY_EDIT),
        ("lists by pathlib", 'module_of(frame) == "glob" or', "True or", EVERY_EDIT),
        ("a program's arguments", "if path is not None and Path(path).is_file():", "if False:", EVERY_EDIT),
        ("environment variables", "    os.environ.__class__ = WatchedEnvironment\n", "", EVERY_EDIT),
        ("links in a scratch folder", "usage.note_linked(file, users)", "pass", "linked_into"),
        ("files opened to append", "elif flags & os.O_RDWR:", "elif False:", EVERY_EDIT),
        ("child processes", '"os.fork":', '"no event":', "other_processes"),
    ),
    *in_file(
        "methods/sources/charging.py",
        ("a plugin's threads", "usage = _usage.get() or next(", "return _usage.get() or None and next(", EVERY_EDIT),
        ("the threads of a pool", "return starter.users", "pass", EVERY_EDIT),
        ("threads of the main process", "return starter.usage", "pass", EVERY_EDIT),
    ),
    *in_file(
        "methods/sources/unaudited.py",
        ("links", "usage.note_path(Kind.LINK, str(link), users)", "pass", EVERY_EDIT),
        ("files that a library asks for", "usage.note_argument(name, users)", "pass", "hdf5"),
        ("a copy of the environment", "in _quoted_variables(caller):", "in ():", EVERY_EDIT),
    ),
    *in_file(
        "methods/sources/usage.py",
        ("files that a module prepares", "self._charge_writers(path, users)", "pass", "file_prepares"),
        ("another plugin's parameter", "or is_parameter_of_caller(path)", "or True", "criterions_parameter"),
        ("a file that a library then opens", "self._arguments.discard(name)", "pass", "during_a_run"),
        ("files that are written when missing", "self._kept[path] = name", "pass", "when_it_is_missing"),
    ),
    *in_file(
        "engine/cluster_worker.py",
        ("functions that a worker has met", "        forget_received_functions()\n", "", "keeps_no_numba"),
    ),
    *in_file(
        "methods/sources/workspace.py",
        ("files that are asked for", "with watching_functions, ", "with ", EVERY_EDIT),
        ("a plugin that a plugin makes", "if users := users_on_stack(sys._getframe()):", "if users := []:", EVERY_EDIT),
        ("new records after loading", "*self.inputs.new_matches(), ", "", "record_that_is_added"),
        ("new files after loading", ", *map(Path, self.usage.new_findings())", "", "data_that_is"),
        ("two modules of one name", "if taken is not None and", "if False and", "of_one_name"),
    ),
    *in_file(
        "methods/kernels/fingerprint.py",
        ("a kernel's callees", "vars(value), self._references(value)]", "vars(value)]", "helper_of_a_rule"),
        ("constants in a module", "and _is_compilable(member)", "and False", "helper_of_a_rule"),
        ("vectorised helpers", "return [value._dispatcher, ", "return [", "helper_of_a_rule"),
    ),
    *in_file(
        "methods/kernels/identity.py",
        ("machine code that exists", "if function.overloads]", "if False]", "old_machine_code"),
        ("a notebook's numba functions", "            function.recompile()", "            pass", "own_numba_function"),
        ("seisrel's lowerings", "found.digest, *own_texts,", "found.digest,", "edited_lowering"),
        ("a notebook's globals in a kernel", "object() if workspace is None", "None if workspace is None", "global_is"),
    ),
    *in_file(
        "methods/kernels/disk_cache.py",
        ("the checksum of a kernel", "if hashlib.sha256(body).digest() == checksum", "if True", "damaged_cache"),
        ("fresh kernels", "and workspace.fresh:", "and False:", "fresh_compiles"),
    ),
]


def is_noticed(safeguard: Safeguard, copy: Path) -> bool:
    path = copy / "core" / "seisrel" / safeguard.file
    text = path.read_text(encoding="utf-8")
    if text.count(safeguard.on) != 1:
        sys.exit(f"{safeguard.file} does not hold this exactly once: {safeguard.on}")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(copy / package) for package in PACKAGES)}
    command = [sys.executable, "-m", "pytest", "-x", "tests/engine", "-k", safeguard.tests]
    path.write_text(text.replace(safeguard.on, safeguard.off), encoding="utf-8")
    try:
        done = subprocess.run(command, cwd=copy, env=environment, capture_output=True, text=True, check=False)
    finally:
        path.write_text(text, encoding="utf-8")
    # A failure that a broken edit causes, such as a NameError, would prove nothing. So the failure is shown.
    reasons = [line[1:].strip() for line in done.stdout.splitlines() if line.startswith("E  ")]
    print(f"{'noticed' if done.returncode == 1 else 'MISSED '}  {safeguard.name:<36}{''.join(reasons[:1])[:80]}")
    return done.returncode == 1


def main() -> None:
    words = sys.argv[1:]
    chosen = [one for one in SAFEGUARDS if not words or any(word in one.name for word in words)]
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        for name in (*PACKAGES, "tests", "examples"):
            shutil.copytree(ROOT / name, copy / name)
        shutil.copy(ROOT / "pyproject.toml", copy)
        noticed = sum(is_noticed(safeguard, copy) for safeguard in chosen)
    print(f"{noticed} of {len(chosen)} disabled safeguards failed a test.")
    sys.exit(0 if noticed == len(chosen) else 1)


if __name__ == "__main__":
    main()
