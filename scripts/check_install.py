"""Installs seisrel as a user does, from a wheel and from a git URL, and runs the quickstart with each.

    python scripts/check_install.py

The wheel is built from the working files, through the source archive. The git URL gives the last commit.
"""

import json
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Collection
from pathlib import Path

from environments import ROOT, fresh_environment

# The folders of the checkout that are shipped, and their names in the wheel.
SHIPPED = {
    "core/seisrel/": "seisrel/",
    "plugins/seisrel_plugins/": "seisrel_plugins/",
    "schemas/seisrel_schemas/": "seisrel_schemas/",
    "examples/": "seisrel_examples/",
}
NOT_SHIPPED = "examples/published/"


def tracked_files() -> list[str]:
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, capture_output=True, encoding="utf-8", check=True)
    return [name for name in listing.stdout.split("\0") if name]


def wheel_problems(in_wheel: Collection[str], tracked: Collection[str]) -> list[str]:
    """A wheel must hold the licence, and exactly those files of the shipped folders that git tracks."""
    expected = {
        package + name.removeprefix(folder)
        for folder, package in SHIPPED.items()
        for name in tracked
        if name.startswith(folder) and not name.startswith(NOT_SHIPPED)
    }
    metadata = {name for name in in_wheel if name.partition("/")[0].endswith(".dist-info")}
    contents = set(in_wheel) - metadata

    problems = [f"The wheel lacks {name}." for name in sorted(expected - contents)]
    problems += [
        f"The wheel holds {name}, which is not a tracked file of a shipped folder."
        for name in sorted(contents - expected)
    ]
    if not any(name.endswith(".dist-info/licenses/LICENSE") for name in metadata):
        problems.append("The wheel lacks the licence.")
    return problems


def check_wheel(wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    if problems := wheel_problems(names, tracked_files()):
        sys.exit("FAILED:\n" + "\n".join(problems))
    print(f"{wheel.name} holds {len(names)} files, with the licence and no stray file.")


def check_quickstart(source: str | Path) -> None:
    with fresh_environment() as environment:
        environment.install(source)
        for command in ("--help", "init quickstart", "run quickstart.yaml --out out"):
            print("$ seisrel", command, flush=True)
            finished = environment.capture("seisrel", *command.split())
            if finished.returncode != 0 or "Warning" in finished.stderr:
                sys.exit(f"FAILED:\n{finished.stdout}\n{finished.stderr}")

        out = environment.folder / "out"
        cases = json.loads((out / "results.json").read_text(encoding="utf-8"))["cases"]
        statuses = {case["analyses"]["fragility"]["drift"]["status"] for case in cases}
        if statuses != {"ok"}:
            sys.exit(f"FAILED: the fragility fits have the statuses {sorted(statuses)}.")
        if "Fragility" not in (out / "report.html").read_text(encoding="utf-8"):
            sys.exit("FAILED: the report has no fragility section.")


def main() -> None:
    if shutil.which("git") is None or not (ROOT / ".git").exists():
        sys.exit("This check needs git, and a git checkout of seisrel.")
    with fresh_environment() as builder:
        builder.install("build")
        # With no option, `build` makes the source archive first, and then makes the wheel from that archive.
        builder.run("python", "-m", "build", "--outdir", "dist", ROOT)
        (wheel,) = (builder.folder / "dist").glob("*.whl")
        check_wheel(wheel)
        check_quickstart(wheel)
    check_quickstart(f"git+{ROOT.as_uri()}")
    print("The quickstart runs after both installations.")


if __name__ == "__main__":
    main()
