"""What a parameter's type annotation asks a study to write."""

import collections.abc
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from seisrel.interfaces.plugin import Plugin
from seisrel_schemas.distributions import Distribution
from seisrel_schemas.quantities import InheritedDimension, Inherits, SingleAllowed, Wildcards
from seisrel_schemas.study import Chooses
from seisrel_schemas.units import NUMBER, Dimension


@dataclass(frozen=True)
class Number:
    """`dimension` is None where it is inherited from the number's place."""

    dimension: Dimension | None


@dataclass(frozen=True)
class Many:
    item: "Shape"
    single_allowed: bool = False
    wildcards: Wildcards | None = None


@dataclass(frozen=True)
class Named:
    item: "Shape"


@dataclass(frozen=True)
class Group:
    model: type[BaseModel]


@dataclass(frozen=True)
class Choice:
    kind: str


@dataclass(frozen=True)
class Law:
    """A distribution as such, not in place of a number."""

    dimension: Dimension | None = None


@dataclass(frozen=True)
class Keyword:
    options: tuple[Any, ...]


@dataclass(frozen=True)
class Either:
    options: tuple["Shape", ...]


@dataclass(frozen=True)
class Plain:
    """A count, a switch, a text, a file, or anything else that pydantic alone validates."""

    annotation: Any


Shape = Number | Many | Named | Group | Choice | Law | Keyword | Either | Plain
FILE = Plain(Path)


def shape_of(annotation: Any, metadata: tuple[Any, ...] = ()) -> Shape:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return shape_of(arguments[0], (*metadata, *arguments[1:]))
    if origin in (Union, UnionType):
        options = tuple(shape_of(option, metadata) for option in arguments if option is not NoneType)
        return options[0] if len(options) == 1 else Either(options)
    if origin is Literal:
        return Keyword(arguments)
    for mark in metadata:
        if isinstance(mark, Chooses):
            return Choice(mark.kind)
    if annotation is float:
        if InheritedDimension() in metadata:
            return Number(None)
        return Number(next((mark for mark in metadata if isinstance(mark, Dimension)), NUMBER))
    if origin in (tuple, list, collections.abc.Sequence):
        items = {shape_of(argument) for argument in arguments if argument is not Ellipsis}
        if len(items) == 1:
            wildcards = next((mark for mark in metadata if isinstance(mark, Wildcards)), None)
            return Many(items.pop(), SingleAllowed() in metadata, wildcards)
    if origin in (dict, collections.abc.Mapping):
        return Named(shape_of(arguments[1]))
    if isinstance(annotation, type) and origin is None:
        if issubclass(annotation, Plugin):
            return Choice(annotation.kind)
        if annotation is Distribution:
            return Law(next((mark.dimension for mark in metadata if isinstance(mark, Inherits)), None))
        if issubclass(annotation, BaseModel):
            return Group(annotation)
    return Plain(annotation)


@cache
def fields_of(model: type[BaseModel]) -> dict[str, tuple[Shape, FieldInfo]]:
    """By the key that a study writes."""
    model.model_rebuild()
    return {
        info.alias or name: (shape_of(info.annotation, tuple(info.metadata)), info)
        for name, info in model.model_fields.items()
    }


def keys_of(model: type[BaseModel]) -> dict[str, tuple[Shape, FieldInfo]]:
    """Its fields, after any shortcuts that stand for them."""
    shortcuts = getattr(model, "shortcuts", None)
    return {**fields_of(shortcuts), **fields_of(model)} if shortcuts else fields_of(model)
