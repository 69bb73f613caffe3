"""Plugins and their parameters, for the terminal and for the manual."""

import inspect
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seisrel.interfaces.errors import InputError, suggest
from seisrel.interfaces.plugin import Plugin
from seisrel.methods.registry import Registry
from seisrel.study import shapes
from seisrel.study.messages import describe_shape


def find_kind(registry: Registry, written: str) -> str:
    """The kind that a user means, who may write it as the study's key does: `criteria` for `criterion`."""
    word = written.lower().replace("-", "_")
    singular = {"criteria": "criterion", "analyses": "analysis", "damage_indices": "damage_index"}.get(word, word)
    for kind in (singular, singular.removesuffix("s")):
        if kind in registry.kinds():
            return kind
    raise InputError(f"There is no kind of plugin called '{written}'.", suggest(word, registry.kinds()))


def docstring(model: type[BaseModel]) -> str:
    return inspect.cleandoc(model.__doc__ or "")


def summary(plugin: type[Plugin]) -> str:
    return " ".join(docstring(plugin).partition("\n\n")[0].split())


def listing(registry: Registry, kinds: Sequence[str]) -> str:
    lines = []
    for kind in kinds:
        lines.append(kind)
        for name, plugin in registry.of_kind(kind).items():
            mark = " (default)" if plugin is registry.default(kind) else ""
            lines.append(
                textwrap.fill(
                    summary(plugin) or "-", 110, initial_indent=f"  {name + mark:<27} ", subsequent_indent=" " * 30
                )
            )
    return "\n".join(lines)


def _type_of(shape: shapes.Shape) -> str:
    if isinstance(shape, shapes.Group):
        short = getattr(shape.model, "shorthand", None)
        return f"a mapping, or its {short} alone" if short else "a mapping"
    if isinstance(shape, shapes.Many):
        return f"{_type_of(shape.item)}, or a list" if shape.single_allowed else f"a list, each {_type_of(shape.item)}"
    if isinstance(shape, shapes.Named):
        return f"names, each with {_type_of(shape.item)}"
    if isinstance(shape, shapes.Either):
        return " or ".join(map(_type_of, shape.options))
    return "a file" if shape == shapes.Plain(Path) else describe_shape(shape)


def _default_of(shape: shapes.Shape, info: FieldInfo) -> str:
    default: Any = info.default
    if info.is_required():
        return "required"
    if isinstance(default, Plugin):
        return default.name
    if info.default_factory or default in (None, (), {}) or isinstance(default, BaseModel):
        return ""
    if isinstance(default, float):
        unit = shape.dimension.si_unit if isinstance(shape, shapes.Number) and shape.dimension else ""
        return f"{default:g} {unit}".strip()
    return (
        str(list(default))
        if isinstance(default, tuple)
        else str(default).lower()
        if isinstance(default, bool)
        else str(default)
    )


def _parameters(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str, str, str]]:
    """Key, type, default and meaning, the required ones first."""
    for key, (shape, info) in sorted(shapes.keys_of(model).items(), key=lambda item: not item[1][1].is_required()):
        yield prefix + key, _type_of(shape), _default_of(shape, info), info.description or ""
        inner = shape.item if isinstance(shape, shapes.Many | shapes.Named) else shape
        if isinstance(inner, shapes.Group):
            yield from _parameters(inner.model, f"{prefix}{key}.")


def describe(plugin: type[Plugin]) -> str:
    lines = [f"{plugin.kind} {plugin.name}", "", docstring(plugin), ""]
    for key, kind, default, meaning in _parameters(plugin):
        note = "" if not default else f"; {default}" if default == "required" else f"; default {default}"
        lines += [f"  {key}: {kind}{note}", *([f"      {meaning}"] if meaning else [])]
    return "\n".join(lines).rstrip()


def as_markdown(registry: Registry) -> str:
    lines = [
        "# Plugin reference",
        "",
        "Generated from the plugins by `make reference`. `seisrel plugins KIND NAME` prints an entry.",
    ]
    for kind in registry.kinds():
        lines += ["", f"## {kind}"]
        for name, plugin in registry.of_kind(kind).items():
            lines += [
                "",
                f"### `{name}`" + (" (default)" if plugin is registry.default(kind) else ""),
                "",
                docstring(plugin),
            ]
            if rows := list(_parameters(plugin)):
                lines += ["", "| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
                lines += [f"| `{key}` | {' | '.join(rest)} |" for key, *rest in rows]
    return "\n".join(lines)
