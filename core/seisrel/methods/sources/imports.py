"""Reads from a module's text which modules it imports, and finds a module's file without running anything."""

import ast
import importlib.util
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib.machinery import all_suffixes
from pathlib import Path

_BY_NAME = re.compile(rb"import_module|__import__|sys\.modules")


@dataclass(frozen=True)
class Imports:
    """`everywhere` includes the imports inside functions. Some of the names may be attributes, and no modules."""

    everywhere: frozenset[str]
    on_loading: frozenset[str]
    by_computed_name: bool = False


def imports_of(text: bytes, package: str) -> Imports:
    """`package` is where relative imports start."""
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return Imports(frozenset(), frozenset())
    everywhere, on_loading = set[str](), set[str]()
    for statement, in_function in _import_statements(tree, in_function=False):
        names = set(_with_parents(_names_in(statement, package)))
        everywhere |= names
        if not in_function:
            on_loading |= names
    by_name = _BY_NAME.search(text) is not None
    if by_name:
        quoted = re.findall(rb"""(?:import_module|__import__)\(\s*["']([A-Za-z_][\w.]*)["']""", text)
        everywhere.update(_with_parents(name.decode() for name in quoted))
    return Imports(frozenset(everywhere), frozenset(on_loading), by_name)


def _import_statements(node: ast.AST, *, in_function: bool) -> Iterator[tuple[ast.Import | ast.ImportFrom, bool]]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Import | ast.ImportFrom):
            yield child, in_function
        elif not isinstance(child, ast.expr):
            is_function = isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef)
            yield from _import_statements(child, in_function=in_function or is_function)


def _names_in(statement: ast.Import | ast.ImportFrom, package: str) -> list[str]:
    if isinstance(statement, ast.Import):
        return [alias.name for alias in statement.names]
    with suppress(ImportError):
        module = importlib.util.resolve_name("." * statement.level + (statement.module or ""), package)
        return [f"{module}.{alias.name}" for alias in statement.names]
    return []


def _with_parents(names: Iterable[str]) -> Iterator[str]:
    for name in names:
        while name:
            yield name
            name = name.rpartition(".")[0]


def file_within(folders: Iterable[str | Path], dotted_name: str) -> Path | None:
    """The file that Python would load for this name from these folders; a folder, for a package with no file."""
    first, _, rest = dotted_name.partition(".")
    bare_packages = []
    for folder in map(Path, folders):
        if (folder / first / "__init__.py").is_file():
            return file_within([folder / first], rest) if rest else folder / first / "__init__.py"
        for suffix in sorted(all_suffixes(), key=lambda suffix: suffix.startswith(".py") and suffix != ".pyd"):
            if (folder / (first + suffix)).is_file():
                return None if rest else folder / (first + suffix)
        if (folder / first).is_dir():
            bare_packages.append(folder / first)
    if not bare_packages:
        return None
    return file_within(bare_packages, rest) if rest else bare_packages[0]
