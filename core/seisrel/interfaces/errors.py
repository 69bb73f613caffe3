"""What seisrel raises, and how it describes a fault in the input."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Problem:
    """A fault in the input. In a plugin's checks, `path` starts at the plugin's own parameters."""

    cause: str
    remedy: str = ""
    path: KeyPath = ()
    warning: bool = False


class SeisrelError(Exception):
    """The work could not be finished."""


class InputError(SeisrelError):
    """A file or an argument is at fault. If a plugin raises it, `path` may point into that plugin's parameters."""

    def __init__(self, cause: str, remedy: str = "", path: KeyPath = ()) -> None:
        super().__init__(f"{cause} {remedy}".strip())
        self.cause, self.remedy, self.path = cause, remedy, path


def format_path(path: KeyPath) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path).removeprefix(".")


def nearest(word: str, choices: Iterable[str]) -> str | None:
    by_case = {choice.lower(): choice for choice in choices}
    matches = difflib.get_close_matches(word.lower(), by_case, n=1, cutoff=0.6)
    return by_case[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for a name that is not among `choices`."""
    names = list(choices)
    if not names:
        return "There is none to choose from here."
    match = nearest(word, names)
    return (f"Did you mean '{match}'? " if match else "") + f"Choose from: {', '.join(names)}."


def describe_exception(error: BaseException) -> str:
    return str(error) if isinstance(error, SeisrelError) else f"{type(error).__name__}: {error}"
