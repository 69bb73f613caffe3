"""The form in which a public surface is recorded, and how two surfaces are compared.

A surface gives, for each entry (a name, a command, or a mapping in a study), a list of short facts. Most facts are
offers, which a later version must keep. A fact that starts with "needs" is a demand on the user, which a later version
may drop but not add.
"""

import json
from pathlib import Path

Surface = dict[str, list[str]]


def needs(what):
    return f"needs {what}"


def is_demand(fact):
    return fact.startswith("needs ")


def is_simple(value):
    """Whether its repr is the same in every process and every version of Python."""
    if type(value) in (tuple, list):
        return all(map(is_simple, value))
    return value is None or type(value) in (bool, int, float, str)


def breaks(released: Surface, current: Surface) -> list[str]:
    """A sentence for each change that could stop something written against the release."""
    found = []
    for entry, facts in released.items():
        if entry not in current:
            found.append(f"{entry} is gone")
            continue
        for fact in facts:
            if not is_demand(fact) and not _is_offered(fact, current[entry], current):
                found.append(f"{entry} has lost: {fact}")
        for fact in current[entry]:
            if is_demand(fact) and fact not in facts:
                found.append(f"{entry} now {fact}")
    return found


def _is_offered(fact, facts, current):
    """A study key may come to take a wider sort of value, which includes the old one."""
    if fact in facts:
        return True
    key, _, form = fact.partition(": ")
    forms = [other.removeprefix(f"{key}: ") for other in facts if other.startswith(f"{key}: ")]
    if "anything" in forms:
        return True
    if form == "integer":
        return "number" in forms
    if form.startswith("'"):
        word = form.strip("'")
        return "string" in forms or any(f"{kind} {word}" in current for kind in forms)
    return False


def write_surface(path: Path, surface: Surface) -> None:
    """JSON with a line for each entry, so that two releases can be compared with diff."""
    lines = [f"{json.dumps(entry)}: {json.dumps(surface[entry], ensure_ascii=False)}" for entry in sorted(surface)]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


def read_surface(path: Path) -> Surface:
    return json.loads(path.read_text(encoding="utf-8"))
