"""What the checks of the packaging share: the project's metadata, and temporary virtual environments."""

import os
import subprocess
import sys
import tempfile
import tomllib
import venv
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def read_pyproject() -> dict[str, Any]:
    return tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Environment:
    """A virtual environment, inside a working folder that is outside the checkout."""

    folder: Path

    def command(self, program: str, *arguments: str | Path) -> list[str | Path]:
        return [self.programs / program, *arguments]

    @property
    def programs(self) -> Path:
        return self.folder / "venv" / ("Scripts" if sys.platform == "win32" else "bin")

    def variables(self) -> dict[str, str]:
        """The caller's variables, without those that would let Python find code outside this environment."""
        variables = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "NUMBA_CACHE_DIR")}
        variables["PATH"] = os.pathsep.join([str(self.programs), *os.get_exec_path()])
        return variables

    def run(self, program: str, *arguments: str | Path, variables: Mapping[str, str] | None = None) -> None:
        """Runs a program of this environment, and ends the script if the program fails."""
        print("$", program, *arguments, flush=True)
        all_variables = {**self.variables(), **(variables or {})}
        finished = subprocess.run(self.command(program, *arguments), cwd=self.folder, env=all_variables)
        if finished.returncode != 0:
            sys.exit(f"FAILED: {program} ended with status {finished.returncode}.")

    def capture(self, program: str, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        """Runs a program of this environment, and returns its status and what it printed."""
        return subprocess.run(
            self.command(program, *arguments),
            cwd=self.folder,
            env=self.variables(),
            capture_output=True,
            text=True,
            errors="replace",
        )

    def install(self, *arguments: str | Path) -> None:
        self.run("python", "-m", "pip", "install", "--quiet", *arguments)


@contextmanager
def fresh_environment() -> Iterator[Environment]:
    """An environment that holds only pip. It is deleted afterwards."""
    with tempfile.TemporaryDirectory(prefix="seisrel-", ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        venv.create(folder / "venv", with_pip=True, symlinks=sys.platform != "win32")
        yield Environment(folder)
