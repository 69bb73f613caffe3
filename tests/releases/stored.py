"""Reads what a release wrote, without seisrel's help."""

import html
import re
import sqlite3
from contextlib import closing
from pathlib import Path

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))

_ABSOLUTE_PATH = re.compile(rb"(?<![\w.:/])/[\w.-]{3,}/[\w.-]{2,}|\b[A-Z]:\\+\w{3,}")


def files_in(folder: Path) -> dict[str, bytes]:
    paths = [path for path in sorted(folder.rglob("*")) if path.is_file() and "__pycache__" not in path.parts]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def absolute_paths(folder: Path) -> list[str]:
    """Bytes are searched, so the store's free pages are too."""
    return [
        f"{name}: {found.decode()}"
        for name, content in files_in(folder).items()
        for found in _ABSOLUTE_PATH.findall(content)
    ]


def responses(folder: Path) -> dict[str, dict]:
    """The rows of the store's table, by key."""
    with closing(sqlite3.connect(folder / "store.sqlite")) as connection:
        connection.row_factory = sqlite3.Row
        return {row["key"]: dict(row) for row in connection.execute("SELECT * FROM responses")}


def report_digest(report: Path) -> dict:
    """How many figures a report has, and the numbers in its tables as they are shown."""
    page = report.read_text(encoding="utf-8")
    cells = html.unescape(" ".join(re.findall(r"<td[^>]*>(.*?)</td>", page, re.DOTALL)))
    return {"figures": page.count("<img "), "numbers": re.findall(r"\d(?:[\d.,]*\d)?(?:e[+-]\d+)?", cells)}


def key_paths(value, path: str = "") -> set[str]:
    """Every path to a key in a JSON document. The items of a list share one path."""
    found = set()
    if isinstance(value, dict):
        for key, item in value.items():
            found |= {f"{path}/{key}", *key_paths(item, f"{path}/{key}")}
    elif isinstance(value, list):
        for item in value:
            found |= key_paths(item, f"{path}[]")
    return found
