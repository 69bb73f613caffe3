"""Changes to a study by path: `--set`, and the cases of `compare`."""

import itertools
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from seisrel.interfaces.errors import InputError, KeyPath, Problem, format_path
from seisrel.study.diagnostics import Diagnostic, StudyError
from seisrel.study.document import Document, parse_yaml

_MOST_CASES = 10_000
_WHOLE_STUDY = ("version", "name", "description", "plugins", "compare", "cases", "published")


@dataclass(frozen=True)
class Override:
    path: KeyPath
    value: Document


@dataclass(frozen=True)
class Variant:
    """The study as one case sees it."""

    id: str
    choices: Mapping[str, Any]
    document: Document


def parse_path(text: str) -> KeyPath:
    """`structure.beams[0].EI`, or `structure.beams.0.EI`. Whatever follows `compare.` is one key."""
    if text.startswith("compare."):
        return ("compare", text.removeprefix("compare."))
    if not re.fullmatch(r"[^.\[\]]+(\.[^.\[\]]+|\[\d+\])*", text):
        raise InputError(f"'{text}' is not a path.", "Write it like structure.beams[0].EI.")
    return tuple(int(key) if key.isdecimal() else key for key in re.findall(r"[^.\[\]]+", text))


def parse_assignment(text: str) -> Override:
    """One `--set path=value`; the value is YAML."""
    path, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set {text} has no value.", "Write --set path=value, as in --set sampler.samples=100.")
    document, diagnostics = parse_yaml(value, f"--set {text}", with_lines=False)
    if diagnostics:
        raise StudyError(diagnostics)
    return Override(parse_path(path.strip()), document)


def apply(document: Document, override: Override) -> Document:
    origins = dict(document.origins)
    source = override.value.origins[()]

    def replaced(data: Any, done: KeyPath) -> Any:
        if done == override.path:
            for path in [path for path in origins if path[: len(done)] == done]:
                del origins[path]
            origins.update({(*done, *path): origin for path, origin in override.value.origins.items()})
            return override.value.data
        key = override.path[len(done)]
        if isinstance(data, list) and isinstance(key, int) and key < len(data):
            return [replaced(item, (*done, key)) if index == key else item for index, item in enumerate(data)]
        if isinstance(key, str) and (data is None or isinstance(data, str | Mapping)):
            entries = {"use": data} if isinstance(data, str) else dict(data or {})
            if key not in entries:
                origins[(*done, key)] = source
            return {**entries, key: replaced(entries.get(key), (*done, key))}
        if isinstance(data, list):
            holds, remedy = (f"a list of {len(data)}", f"Pick an entry from 0, as in {format_path((*done, 0))}.")
        else:
            holds, remedy = (
                "not a list" if isinstance(key, int) else "a single value",
                f"Set {format_path(done)} whole.",
            )
        problem = Problem(f"There is no such entry: {format_path(done)} is {holds}.", remedy, override.path)
        raise StudyError([Diagnostic(problem, source)])

    return Document(replaced(document.data, ()), origins)


def _contains(outer: KeyPath, inner: KeyPath) -> bool:
    return inner[: len(outer)] == outer


def _fixes(override: Override, path: KeyPath) -> bool:
    """Whether an override gives the value at `path`."""
    if override.path == (*path, "use"):
        return True
    if not _contains(override.path, path):
        return False
    data = override.value.data
    for key in path[len(override.path) :]:
        data = {"use": data} if isinstance(data, str) else dict(enumerate(data)) if isinstance(data, list) else data
        if not isinstance(data, Mapping) or key not in data:
            return False
        data = data[key]
    return True


def compared_paths(document: Document, diagnostics: list[Diagnostic]) -> dict[str, KeyPath]:
    """The valid entries of `compare`; the faults of the others go to `diagnostics`."""
    compare, paths = document.data.get("compare") or {}, dict[str, KeyPath]()
    if not isinstance(compare, Mapping):
        problem = Problem("Expected a mapping of paths.", "Write hysteresis: [bilinear, clough].", ("compare",))
        diagnostics.append(document.locate(problem))
        return {}
    for key, values in compare.items():
        try:
            path = parse_path(key)
            if path[0] in _WHOLE_STUDY:
                raise InputError(f"'{path[0]}' belongs to the whole study.", "Compare something else.")
            if not isinstance(values, list) or not values:
                raise InputError("Expected a list of the values to compare.", "Put them in brackets: [a, b].")
            if path in paths.values() or any(value in values[:index] for index, value in enumerate(values)):
                raise InputError("The same case is listed twice.", "Remove one.")
            paths[key] = path
        except InputError as error:
            diagnostics.append(document.locate(Problem(error.cause, error.remedy, ("compare", key))))
    return paths


def _named_cases(document: Document, diagnostics: list[Diagnostic]) -> dict[str, list[Override]]:
    cases, found = document.data.get("cases") or {}, dict[str, list[Override]]()
    remedy = "Write cases: {weak: {structure.yield_coefficient: 0.1}}."
    for name, changes in cases.items() if isinstance(cases, Mapping) else [("", cases)]:
        if not isinstance(changes or {}, Mapping):
            diagnostics.append(document.locate(Problem("Expected a mapping of paths.", remedy, ("cases", name))))
            continue
        found[name] = []
        for key in changes or ():
            try:
                if (path := parse_path(key))[0] in _WHOLE_STUDY:
                    raise InputError(f"'{path[0]}' belongs to the whole study.", "Set something else.")
                found[name].append(Override(path, document.part(("cases", name, key))))
            except InputError as error:
                diagnostics.append(document.locate(Problem(error.cause, error.remedy, ("cases", name, key))))
    return found


def variants(document: Document, overrides: Sequence[Override], diagnostics: list[Diagnostic]) -> list[Variant]:
    """Every named case with every combination of the compared values. `document` has had `overrides` applied, and
    they prevail."""
    axes: dict[str, list[Override]] = {}
    for key, path in compared_paths(document, diagnostics).items():
        if fixing := [override for override in overrides if _fixes(override, path)]:
            note = Problem(f"This fixes {key}, so it is not compared.", path=fixing[0].path, warning=True)
            diagnostics.append(Diagnostic(note, fixing[0].value.origins[()]))
        else:
            count = len(document.data["compare"][key])
            axes[key] = [Override(path, document.part(("compare", key, index))) for index in range(count)]
    named = _named_cases(document, diagnostics) or {"": []}
    if len(named) * math.prod(map(len, axes.values())) > _MOST_CASES:
        problem = Problem(f"There are more than {_MOST_CASES} cases.", "Split the study.", ("compare",))
        raise StudyError([*diagnostics, document.locate(problem)])

    inner = [o for o in overrides if any(_contains(options[0].path, o.path) for options in axes.values())]
    labelled = [zip(_labels(key, options, list(axes)), options, strict=True) for key, options in axes.items()]
    found = []
    for (name, changes), combination in itertools.product(named.items(), itertools.product(*labelled)):
        undone = [o for o in overrides if any(_contains(c.path, o.path) or _fixes(o, c.path) for c in changes)]
        chosen, changed = [option for _, option in combination], document
        try:
            for override in (*sorted([*changes, *chosen], key=lambda option: len(option.path)), *undone, *inner):
                changed = apply(changed, override)
        except StudyError as error:
            diagnostics += error.diagnostics
            continue
        choices = {key: option.value.data for key, option in zip(axes, chosen, strict=True)}
        labels = [name] * bool(name) + [label for label, _ in combination]
        found.append(Variant(" / ".join(labels) or "base", {"cases": name} | choices if name else choices, changed))
    return found


def _labels(key: str, options: Sequence[Override], keys: Sequence[str]) -> list[str]:
    """Short and distinct: a plugin's name, with parameters only where they tell two values apart."""
    values = [option.value.data for option in options]
    leaf = key.rpartition(".")[2]
    prefix = leaf if sum(other.rpartition(".")[2] == leaf for other in keys) == 1 else key

    def name_of(value: Any) -> Any:
        return value.get("use") if isinstance(value, Mapping) else value

    def label(value: Any) -> str:
        name = name_of(value)
        if not (isinstance(name, str) and name[:1].isalpha()):
            return f"{prefix}={_flow(value)}"
        namesakes = [other for other in values if name_of(other) == name]
        if len(namesakes) == 1 or not isinstance(value, Mapping):
            return name
        own = {
            k: v for k, v in value.items() if k != "use" and any(isinstance(o, str) or o.get(k) != v for o in namesakes)
        }
        return f"{name}({_flow(own)[1:-1]})" if own else name

    labels = [label(value) for value in values]
    counts = Counter(labels)
    return [text if len(text) <= 48 and counts[text] == 1 else f"{prefix} {i + 1}" for i, text in enumerate(labels)]


def _flow(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}={_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    return "none" if value is None else str(value).lower() if isinstance(value, bool) else str(value)
