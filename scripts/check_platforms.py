"""Checks that the dependencies resolve to ready-built wheels on each system and each version of Python.

    python scripts/check_platforms.py

Nothing is run on those systems. The script installs uv in a temporary environment, because pip cannot evaluate
environment markers for another system.
"""

import sys
from itertools import product

from environments import ROOT, Environment, fresh_environment

SYSTEMS = {
    "Linux": "x86_64-manylinux_2_28",
    "Windows": "x86_64-pc-windows-msvc",
    "Intel macOS": "x86_64-apple-darwin",
    "Arm macOS": "aarch64-apple-darwin",
}
PYTHONS = ("3.11", "3.12", "3.13")
EXTRAS = ("opensees", "records", "obspy", "cluster", "dev")
SHOWN = ("numba", "llvmlite", "openseespy")


class ResolutionError(Exception):
    """The dependencies cannot be installed from wheels."""


def resolve(environment: Environment, *options: str) -> set[str]:
    """Lines such as `numba==0.62.1`, one for each package."""
    command = ["pip", "compile", "--quiet", "--no-header", "--no-annotate", *(f"--extra={extra}" for extra in EXTRAS)]
    finished = environment.capture("uv", *command, *options, ROOT / "pyproject.toml")
    if finished.returncode != 0:
        raise ResolutionError(finished.stderr)
    return set(finished.stdout.split())


def resolve_to_wheels(environment: Environment, platform: str, python: str) -> set[str]:
    """pip prefers a new release without a wheel to an older one with a wheel, so both resolutions must agree."""
    target = (f"--python-platform={platform}", f"--python-version={python}")
    newest = resolve(environment, *target)
    wheels = resolve(environment, *target, "--only-binary=:all:")
    if newest != wheels:
        raise ResolutionError(f"with wheels alone, these cannot be installed: {', '.join(sorted(newest - wheels))}")
    return wheels


def main() -> None:
    failures = 0
    with fresh_environment() as environment:
        environment.install("uv")
        for (system, platform), python in product(SYSTEMS.items(), PYTHONS):
            try:
                pins = resolve_to_wheels(environment, platform, python)
                outcome = " ".join(pin for pin in sorted(pins) if pin.partition("==")[0] in SHOWN)
            except ResolutionError as error:
                failures += 1
                outcome = f"FAILED: {error}"
            print(f"{system:12} Python {python}  {outcome}", flush=True)
    if failures:
        sys.exit(f"FAILED: {failures} of {len(SYSTEMS) * len(PYTHONS)} combinations do not resolve to wheels.")


if __name__ == "__main__":
    main()
