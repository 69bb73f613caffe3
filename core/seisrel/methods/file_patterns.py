"""Patterns of file names, as a study writes them."""

import glob
import os
import re
from pathlib import Path


def matching_names(pattern: str, folder: Path) -> list[str]:
    """From `folder`, in order. An extension matches in any letter case, so `*.AT2` also finds `a.at2`."""
    # A study written on Windows should run elsewhere too.
    for spelling in dict.fromkeys((pattern, pattern.replace("\\", "/"))):
        written = os.path.expanduser(spelling)  # noqa: PTH111
        if glob.has_magic(written):
            written = re.sub(r"\.\w+$", lambda extension: _in_any_case(extension[0]), written)
        if names := sorted(glob.glob(written, root_dir=folder, recursive=True)):  # noqa: PTH207
            return names
    return []


def _in_any_case(text: str) -> str:
    return "".join(f"[{letter.lower()}{letter.upper()}]" if letter.isalpha() else letter for letter in text)
