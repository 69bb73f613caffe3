"""Notices that a module's constants no longer have the values that its text gives them."""

import ast
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from types import ModuleType
from typing import Any

# An expression of these alone calls no code, so it is safe to evaluate.
_ARITHMETIC = (
    *(ast.Constant, ast.Name, ast.Tuple, ast.List, ast.Dict),
    *(ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop, ast.Load),
)


def changed_constants(texts: Mapping[ModuleType, bytes], other_texts: Iterable[bytes]) -> list[str]:
    """Each as "module.NAME". One that any of the texts may change by itself is left out."""
    if not texts:
        return []
    trees = {module: _parsed(text) for module, text in texts.items()}
    altered = _altered_names([*trees.values(), *map(_parsed, other_texts)])
    changed = []
    for module, tree in trees.items():
        for name, value in _constants(tree, altered).items():
            if not _is_same(vars(module).get(name, value), value):
                changed.append(f"{module.__name__}.{name}")
    return sorted(changed)


def _parsed(text: bytes) -> ast.Module:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module(body=[], type_ignores=[])


def _constants(tree: ast.Module, altered: set[str]) -> dict[str, Any]:
    """The names that are assigned just once, by plain arithmetic."""
    assignments = Counter(
        node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    )
    values: dict[str, Any] = {}
    for statement in tree.body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                is_plain = all(isinstance(node, _ARITHMETIC) for node in ast.walk(value))
                if is_plain and assignments[name] == 1 and name not in altered:
                    with suppress(NameError, ArithmeticError, TypeError, ValueError):
                        code = compile(ast.Expression(value), "<constant>", "eval")
                        values[name] = eval(code, {"__builtins__": {}}, values)
    # An empty list or dictionary is there to be filled.
    return {name: value for name, value in values.items() if value not in ([], {})}


def _altered_names(trees: Iterable[ast.Module]) -> set[str]:
    """Those that stand in `global NAME`, `module.NAME = 1`, `NAME[key] = 1` or `NAME.append(1)`."""
    names: set[str] = set()
    for node in (node for tree in trees for node in ast.walk(tree)):
        match node:
            case ast.Global():
                names.update(node.names)
            case ast.Attribute(ctx=ast.Store()) | ast.Subscript(ctx=ast.Store()):
                names.add(_name_of(node))
            case ast.Attribute(attr="append" | "extend" | "insert" | "update" | "setdefault" | "pop" | "sort"):
                names.add(_name_of(node.value))
    return names


def _name_of(node: ast.expr) -> str:
    match node:
        case ast.Subscript():
            return _name_of(node.value)
        case ast.Attribute():
            return node.attr
        case ast.Name():
            return node.id
    return ""


def _is_same(first: Any, second: Any) -> bool:
    try:
        return bool(first == second)
    except (TypeError, ValueError):  # an array has no single truth value
        return False
