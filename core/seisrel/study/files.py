"""Finds the files that a study names."""

import re
from collections import Counter
from pathlib import Path

from seisrel.interfaces.errors import InputError, nearest
from seisrel.methods.file_patterns import matching_names


def find_files(pattern: str, folder: Path, *, wildcards: bool, folders: bool = False) -> list[Path]:
    """The file that `pattern` names from `folder`, or those that it matches, by name. With `folders`, also a folder."""
    # A study written on Windows should run elsewhere too.
    for spelling in (pattern, pattern.replace("\\", "/")):
        written = Path(spelling).expanduser()
        if (folder / written).is_file() or (folders and pattern and (folder / written).is_dir()):
            return [(folder / written).resolve()]
    names = matching_names(pattern, folder) if wildcards else []
    if matches := [(folder / name).resolve() for name in names if (folder / name).is_file()]:
        return matches
    target = folder / written
    if target.is_dir():
        raise InputError(f"{pattern} is a folder.", _advice_for_folder(target, written, wildcards=wildcards))
    neighbours = [entry.name for entry in target.parent.iterdir()] if target.parent.is_dir() else []
    match = nearest(target.name, neighbours)
    cause = f"No file matches {pattern}." if re.search(r"[*?[]", pattern) else f"There is no file {pattern}."
    raise InputError(cause, f"Did you mean {match}?" if match else f"Paths start from the study's folder, {folder}.")


def _advice_for_folder(folder: Path, written: Path, *, wildcards: bool) -> str:
    """From what the folder really holds."""
    files = sorted(entry for entry in folder.iterdir() if entry.is_file() and not entry.name.startswith("."))
    if not files:
        return "Name a file; that folder holds none."
    if wildcards:
        suffix = Counter(file.suffix for file in files).most_common(1)[0][0]
        return f"Name files in it, as in {written.as_posix()}/*{suffix}."
    modules = [file for file in files if file.suffix == ".py" and not file.name.startswith(("test_", "_"))]
    return f"Name one file in it, such as {(written / (modules or files)[0].name).as_posix()}."
