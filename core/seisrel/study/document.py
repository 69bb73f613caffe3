"""A YAML file as plain data that remembers where each entry was written."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from seisrel.interfaces.errors import KeyPath, Problem
from seisrel.study.diagnostics import Diagnostic, Origin, StudyError

_MOST_ENTRIES, _DEEPEST = 200_000, 40
_TAG = "tag:yaml.org,2002:"


@dataclass(frozen=True)
class Document:
    data: Any
    origins: Mapping[KeyPath, Origin] = field(default_factory=dict)

    def locate(self, problem: Problem) -> Diagnostic:
        """Attach the origin of the problem's path or, if that was never written, of its nearest parent."""
        written: KeyPath = ()
        for depth, key in enumerate(problem.path):
            if (*written, key) in self.origins:
                written = (*written, key)
            # One entry may be written without the list around it.
            elif key != 0 or (*written, *problem.path[depth + 1 : depth + 2]) not in self.origins:
                break
        known = (problem.path[:size] for size in range(len(problem.path), len(written), -1))
        return Diagnostic(problem, self.origins[next((path for path in known if path in self.origins), written)])

    def part(self, path: KeyPath) -> "Document":
        data = self.data
        for key in path:
            data = data[key]
        inside = {at[len(path) :]: origin for at, origin in self.origins.items() if at[: len(path)] == path}
        return Document(data, {(): self.locate(Problem("", path=path)).origin, **inside})


def from_python(data: Any, source: str) -> Document:
    return Document(_plain(data), {(): Origin(source)})


def _plain(data: Any) -> Any:
    if isinstance(data, Mapping):
        return {str(key): _plain(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_plain(item) for item in data]
    if isinstance(data, Path):
        return str(data)
    return data.tolist() if hasattr(data, "tolist") else data


def parse_yaml(text: str, source: str, *, with_lines: bool = True) -> tuple[Document, list[Diagnostic]]:
    """The document, and the faults that did not stop it from being read."""
    reader = _Reader(text, source, with_lines)
    try:
        root = reader.yaml.compose(text)
        data = None if root is None else reader.convert(root, (), root)
    except MarkedYAMLError as error:
        raise StudyError([reader.syntax_error(error)]) from None
    except (YAMLError, RecursionError, AssertionError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error).splitlines()[0]
        problem = Problem(f"This is not valid YAML: {cause}.", "Retype the line in a plain-text editor.")
        raise StudyError([Diagnostic(problem, reader.origin(line))]) from None
    return Document(data, {(): reader.origin(1), **reader.origins}), reader.diagnostics


class _Reader:
    def __init__(self, text: str, source: str, with_lines: bool) -> None:
        self.yaml = YAML(typ="safe", pure=True)
        self.origins: dict[KeyPath, Origin] = {}
        self.diagnostics: list[Diagnostic] = []
        self._lines, self._source, self._with_lines = text.split("\n"), source, with_lines
        self._entries = 0

    def origin(self, line: int) -> Origin:
        line = min(line, len(self._lines))
        return Origin(self._source, line, self._lines[line - 1]) if self._with_lines else Origin(self._source)

    def _diagnostic(self, node: Node, path: KeyPath, cause: str, remedy: str) -> Diagnostic:
        return Diagnostic(Problem(cause, remedy, path), self.origin(node.start_mark.line + 1))

    def syntax_error(self, error: MarkedYAMLError) -> Diagnostic:
        unclosed = error.context_mark and re.search("flow|quoted|simple key", error.context or "")
        mark = error.context_mark if unclosed else error.problem_mark or error.context_mark
        origin = self.origin(mark.line + 1 if mark else 1)
        if "\t" in origin.text:
            remedy = "Replace the tabs with spaces."
        elif "alias" in f"{error.context} {error.problem}":
            remedy = 'Quote a value that starts with *, as in "*.AT2".'
        else:
            remedy = "Check the indentation, that brackets and quotes are closed, and that a space follows each colon."
        cause = ", ".join(part for part in (error.context, error.problem) if part)
        return Diagnostic(Problem(f"This is not valid YAML: {cause}.", remedy), origin)

    def convert(self, node: Node, path: KeyPath, written_at: Node) -> Any:
        self._entries += 1
        if self._entries > _MOST_ENTRIES or len(path) > _DEEPEST:
            cause = f"The file has more than {_MOST_ENTRIES} entries or {_DEEPEST} levels, aliases counted."
            raise StudyError([self._diagnostic(node, (), cause, "Look for an alias that contains itself.")])
        self.origins[path] = self.origin(written_at.start_mark.line + 1)
        if str(node.tag).removeprefix(_TAG) not in (
            "map",
            "seq",
            "str",
            "int",
            "float",
            "bool",
            "null",
            "timestamp",
            "value",
        ):
            self.diagnostics.append(self._diagnostic(node, path, f"The tag {node.tag} is not read.", "Remove it."))
        if isinstance(node, ScalarNode):
            return self._scalar(node)
        if isinstance(node, MappingNode):
            return {key.value: self.convert(value, (*path, key.value), key) for key, value in self._pairs(node, path)}
        return [self.convert(item, (*path, index), item) for index, item in enumerate(node.value)]

    def _scalar(self, node: ScalarNode) -> Any:
        if str(node.tag).removeprefix(_TAG) not in ("int", "float", "bool", "null"):
            return node.value
        try:
            return self.yaml.constructor.construct_object(node)
        except (ValueError, KeyError, IndexError):
            return node.value

    def _pairs(self, node: MappingNode, path: KeyPath) -> Iterator[tuple[Node, Node]]:
        """The keys and values of a mapping, with those that `<<` merges in."""
        seen: dict[str, Node] = {}
        merged: list[Node] = []
        for key, value in node.value:
            if not isinstance(key, ScalarNode):
                self.diagnostics.append(self._diagnostic(key, path, "A key must be a name.", "Remove its brackets."))
            elif str(key.tag) == f"{_TAG}merge":
                merged += (
                    value.value if isinstance(value.value, list) and not isinstance(value, MappingNode) else [value]
                )
            elif key.value in seen:
                cause = f"The key '{key.value}' is repeated; it is first on line {seen[key.value].start_mark.line + 1}."
                self.diagnostics.append(self._diagnostic(key, (*path, key.value), cause, "Keep one of the two."))
            else:
                seen[key.value] = key
                yield key, value
        for source in merged:
            self._entries += 1
            if not isinstance(source, MappingNode) or self._entries > _MOST_ENTRIES:
                raise StudyError([self._diagnostic(source, path, "'<<' cannot merge this.", "Give it a mapping.")])
            for key, value in self._pairs(source, path):
                if seen.setdefault(key.value, key) is key:
                    yield key, value
