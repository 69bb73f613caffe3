"""Changes to a study by path: `--set`, and the cases of `compare`."""

import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from seisrel.interfaces.errors import InputError, KeyPath, Problem, format_path
from seisrel.study.changed_origins import ChangedOrigins
from seisrel.study.diagnostics import Diagnostic, Origin, StudyError
from seisrel.study.document import Document, parse_yaml

_MOST_CASES = 10_000
_WHOLE_STUDY = ("version", "name", "description", "plugins", "compare", "cases", "published")


@dataclass(frozen=True)
class Override:
    path: KeyPath
    value: Document


@dataclass(frozen=True)
class Variant:
    """The study as one case sees it. `changes` are those of `cases` and `compare` that made it."""

    id: str
    choices: Mapping[str, Any]
    document: Document
    changes: Sequence[Override] = ()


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
    new_keys: list[KeyPath] = []
    source = override.value.origins[()]

    def replaced(data: Any, done: KeyPath) -> Any:
        if done == override.path:
            return override.value.data
        key = override.path[len(done)]
        if isinstance(data, list) and isinstance(key, int) and key < len(data):
            return [replaced(item, (*done, key)) if index == key else item for index, item in enumerate(data)]
        if isinstance(key, str) and (data is None or isinstance(data, str | Mapping)):
            entries = {"use": data} if isinstance(data, str) else dict(data or {})
            if key not in entries:
                new_keys.append((*done, key))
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

    data = replaced(document.data, ())
    return Document(data, ChangedOrigins(document.origins, override.path, override.value.origins, new_keys))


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
            if path in paths.values() or len(set(map(_hashable, values))) < len(values):
                raise InputError("The same case is listed twice.", "Remove one.")
            paths[key] = path
        except InputError as error:
            diagnostics.append(document.locate(Problem(error.cause, error.remedy, ("compare", key))))
    return paths


def _hashable(value: Any) -> Hashable:
    if isinstance(value, Mapping):
        return frozenset((key, _hashable(item)) for key, item in value.items())
    if isinstance(value, list):
        return tuple(map(_hashable, value))
    return value if isinstance(value, Hashable) else repr(value)


class _Entries:
    """Cuts out the values under `cases` and `compare`. It sorts their origins once, since there may be thousands."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._origins: dict[KeyPath, dict[KeyPath, Origin]] = defaultdict(dict)
        for path, origin in document.origins.items():
            self._origins[path[:3]][path[3:]] = origin

    def value(self, section: str, key: str, entry: str | int) -> Document:
        path = (section, key, entry)
        origin = self._document.locate(Problem("", path=path)).origin
        return Document(self._document.data[section][key][entry], {(): origin, **self._origins[path]})


def _named_cases(document: Document, entries: _Entries, diagnostics: list[Diagnostic]) -> dict[str, list[Override]]:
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
                found[name].append(Override(path, entries.value("cases", name, key)))
            except InputError as error:
                diagnostics.append(document.locate(Problem(error.cause, error.remedy, ("cases", name, key))))
    return found


def variants(document: Document, overrides: Sequence[Override], diagnostics: list[Diagnostic]) -> list[Variant]:
    """Every named case with every combination of the compared values. `document` has had `overrides` applied, and
    they prevail."""
    axes: dict[str, list[Override]] = {}
    entries = _Entries(document)
    for key, path in compared_paths(document, diagnostics).items():
        if fixing := [override for override in overrides if _fixes(override, path)]:
            note = Problem(f"This fixes {key}, so it is not compared.", path=fixing[0].path, warning=True)
            diagnostics.append(Diagnostic(note, fixing[0].value.origins[()]))
        else:
            count = len(document.data["compare"][key])
            axes[key] = [Override(path, entries.value("compare", key, index)) for index in range(count)]
    named = _named_cases(document, entries, diagnostics) or {"": []}
    if (count := len(named) * math.prod(map(len, axes.values()))) > _MOST_CASES:
        cause = f"The study has {count:,} cases, and the limit is {_MOST_CASES:,}."
        problem = Problem(cause, "Compare fewer values, or split the study.", ("compare",) if axes else ("cases",))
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
        choices = {"cases": name} | choices if name else choices
        found.append(Variant(" / ".join(labels) or "base", choices, changed, (*changes, *chosen)))
    return found


def _labels(key: str, options: Sequence[Override], keys: Sequence[str]) -> list[str]:
    """Short and distinct: a plugin's name, with parameters only where they tell two values apart."""
    values = [option.value.data for option in options]
    leaf = key.rpartition(".")[2]
    prefix = leaf if sum(other.rpartition(".")[2] == leaf for other in keys) == 1 else key

    def name_of(value: Any) -> Any:
        return value.get("use") if isinstance(value, Mapping) else value

    by_name: dict[Hashable, list[Any]] = defaultdict(list)
    for value in values:
        by_name[_hashable(name_of(value))].append(value)

    @cache
    def shared_keys(name: str) -> set[str]:
        """Those that have one value wherever this plugin is chosen."""
        first, *others = by_name[name]
        if any(isinstance(value, str) for value in by_name[name]):
            return set()
        keys = {key for value in by_name[name] for key in value}
        return {key for key in keys if all(other.get(key) == first.get(key) for other in others)}

    def label(value: Any) -> str:
        name = name_of(value)
        if not (isinstance(name, str) and name[:1].isalpha()):
            return f"{prefix}={_flow(value)}"
        if len(by_name[name]) == 1 or not isinstance(value, Mapping):
            return name
        own = {key: item for key, item in value.items() if key != "use" and key not in shared_keys(name)}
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
