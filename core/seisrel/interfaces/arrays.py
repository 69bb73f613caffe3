"""Short names for the array types in signatures."""

import dataclasses
from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Truths = NDArray[np.bool_]


class ArrayGroup:
    """A dataclass whose fields are arrays with one shape. Numbers, and fewer axes, are broadcast to it.

    A field may also hold another such group, or None where nothing is known.
    """

    def __post_init__(self) -> None:
        fields = {name: _as_field(values) for name, values in vars(self).items() if values is not None}
        shapes = {values.shape for values in fields.values()}
        shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
        for name, values in fields.items():
            if values.shape != shape:
                fields[name] = _broadcast(values, shape)
        vars(self).update(fields)

    @property
    def shape(self) -> tuple[int, ...]:
        return next(iter(vars(self).values())).shape

    def map(self, function: Callable[[Any], Any]) -> Self:
        """The group with `function` applied to each of its arrays."""
        fields = {}
        for name, values in vars(self).items():
            if isinstance(values, np.ndarray):
                fields[name] = function(values)
            elif values is not None:
                fields[name] = values.map(function)
        return type(self)(**fields)

    def flat(self) -> Self:
        return self.map(np.ndarray.ravel)

    def select(self, index: Any) -> Self:
        """By a mask, by indices or by a slice."""
        return self.map(lambda values: values[index])

    @classmethod
    def joined(cls, groups: Sequence[Self], axis: int | None = 0) -> Self:
        """One group after another, along an axis. With no axis, each is flattened first."""
        fields: dict[str, Any] = {}
        for name, parts in zip(vars(groups[0]), zip(*(vars(g).values() for g in groups), strict=True), strict=True):
            known = [part for part in parts if part is not None]
            if not known:
                continue
            if len(known) < len(parts):
                known = [_unknown(known[0], g.shape) if p is None else p for p, g in zip(parts, groups, strict=True)]
            is_array = isinstance(known[0], np.ndarray)
            fields[name] = np.concatenate(known, axis) if is_array else known[0].joined(known, axis)
        return cls(**fields)

    @classmethod
    def unknown(cls, shape: tuple[int, ...]) -> Self:
        """A group with NaN in every field that has no default."""
        required = [field.name for field in dataclasses.fields(cls) if field.default is dataclasses.MISSING]  # type: ignore[arg-type]
        return cls(**dict.fromkeys(required, np.full(shape, np.nan)))


_FIELD_TYPES = (np.ndarray, ArrayGroup)


def _as_field(values: object) -> NDArray[Any] | ArrayGroup:
    return values if isinstance(values, _FIELD_TYPES) else np.asarray(values)


def _unknown(like: NDArray[Any] | ArrayGroup, shape: tuple[int, ...]) -> NDArray[Any] | ArrayGroup:
    """What stands for a field that some groups have and others lack: NaN, or an empty text."""
    if isinstance(like, ArrayGroup):
        return like.unknown(shape)
    return np.full(shape, "" if like.dtype.kind == "U" else np.nan)


def _broadcast(values: NDArray[Any] | ArrayGroup, shape: tuple[int, ...]) -> NDArray[Any] | ArrayGroup:
    if isinstance(values, ArrayGroup):
        return values.map(lambda inner: _broadcast(inner, shape))
    # Copying is quicker than making a view, for arrays of this size.
    copy = np.empty(shape, values.dtype)
    copy[...] = values
    return copy
