"""Adds a release to the tests: `python tests/releases/record.py COMMIT`, and commit the folder that it writes.

The folder is named after the commit. All of it comes from the release's own code:

    names.json, commands.json, study_keys.json   its public surface, in the form that facts.py describes
    examples/, plugins/                          what `seisrel init` and `seisrel new-plugin` handed out
    study/, results/                             the study in sample/, and the folder that `seisrel run` wrote
    export.csv, report.json                      what `seisrel export` printed, and what the report showed
"""

import argparse
import importlib.metadata
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from pathlib import Path

from stored import absolute_paths, files_in, report_digest

HERE = Path(__file__).resolve().parent
LARGEST_EXAMPLE = 8000  # bytes, with its data files


class Release:
    """A commit, unpacked into `folder`, whose code runs in other processes."""

    def __init__(self, commit: str, folder: Path) -> None:
        zipfile.ZipFile(io.BytesIO(git("archive", "--format=zip", commit))).extractall(folder)
        project = tomllib.loads((folder / "pyproject.toml").read_text(encoding="utf-8"))
        packages = project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
        self.folder = folder
        self._path = os.pathsep.join(str((folder / package).parent) for package in packages)
        imported = self.python("-c", "import seisrel; print(seisrel.__file__)").strip()
        if not Path(imported).is_relative_to(folder):
            sys.exit(f"Python imports {imported}, and not the release.")

    def python(self, *arguments) -> str:
        environment = os.environ | {"PYTHONPATH": self._path, "PYTHONUTF8": "1"}
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, encoding="utf-8")
        if done.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
        return done.stdout

    def seisrel(self, *arguments) -> str:
        return self.python("-m", "seisrel", *arguments)


def git(*arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=HERE.parents[1], capture_output=True)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return done.stdout


def record_results(release: Release, out: Path) -> None:
    study, results = out / "study", out / "results"
    shutil.copytree(HERE / "sample", study)
    release.seisrel("run", study / "study.yaml", "--out", results, "--workers", 1)
    (out / "export.csv").write_text(release.seisrel("export", results), encoding="utf-8")
    # The report is larger than all the rest together, and the tests draw it again.
    (out / "report.json").write_text(json.dumps(report_digest(results / "report.html")) + "\n", encoding="utf-8")
    (results / "report.html").unlink()


def record_examples(release: Release, out: Path) -> None:
    for line in release.seisrel("init").splitlines():
        name = line.split()[0]
        folder = out / "examples" / name
        release.seisrel("init", name, "--out", folder)
        (folder / "study.schema.json").unlink()
        if sum(map(len, files_in(folder).values())) > LARGEST_EXAMPLE:
            shutil.rmtree(folder)


def record_plugins(release: Release, out: Path) -> None:
    folder = out / "plugins"
    for template in sorted(release.folder.glob("examples/templates/*.py")):
        name = f"my_{template.stem}"
        release.seisrel("new-plugin", template.stem, name, "--out", folder)
        (folder / "study.schema.json").unlink()
        # pytest would collect it, and two releases' files would have one name.
        (folder / f"test_{name}.py").unlink()


def record(commit: str) -> Path:
    name = git("rev-parse", "--verify", f"{commit}^{{commit}}").decode()[:7]
    if (HERE / name).exists():
        sys.exit(f"{name} is recorded already. To record it again, remove its folder.")
    if others := {entry.dist.name for entry in importlib.metadata.entry_points(group="seisrel")} - {"seisrel"}:
        sys.exit(f"The plugins of {', '.join(sorted(others))} would be recorded as the release's. Uninstall them.")

    with tempfile.TemporaryDirectory() as scratch:
        release = Release(commit, Path(scratch).resolve() / "release")
        out = Path(scratch) / "record"
        out.mkdir()
        release.python(HERE / "surface.py", out)
        record_results(release, out)
        record_examples(release, out)
        record_plugins(release, out)
        if found := absolute_paths(out):
            sys.exit("\n".join(["Nothing is recorded, because the release wrote absolute paths:", *found]))
        return shutil.copytree(out, HERE / name, ignore=shutil.ignore_patterns("__pycache__"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("commit", help="The release's commit or tag.")
    print(f"Wrote {record(parser.parse_args().commit)}.")
