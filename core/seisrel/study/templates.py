"""A plugin's parameters with gaps where random values go."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pydantic import BaseModel, ValidationError

from seisrel.interfaces.errors import InputError, KeyPath, format_path

# By variable: one value or, where members are drawn apart, one for each.
Values = Mapping[str, float | tuple[float, ...]]


@dataclass(frozen=True)
class Slot:
    """A variable, times a factor, in place of a number."""

    variable: str
    mean: float
    factor: float = 1.0


@dataclass(frozen=True, eq=False)
class Template:
    """`nominal` is the validated model with each random parameter at its mean."""

    nominal: Any
    data: Mapping[str, Any]
    path: KeyPath

    @cached_property
    def is_random(self) -> bool:
        return any(isinstance(part, Slot) for part in walk(self.data))

    def build(self, values: Values) -> Any:
        """The model for one sample. A draw that the model forbids is an error, never clipped."""
        if not self.is_random:
            return self.nominal
        model: type[BaseModel] = type(self.nominal)
        try:
            return model.model_validate(fill(self.data, values))
        except ValidationError as error:
            fault = error.errors()[0]
            where = format_path((*self.path, *fault["loc"][:1]))
            drawn = f" was drawn as {fault['input']:.4g} (SI)" if isinstance(fault["input"], float) else ""
            raise InputError(
                f"{where}{drawn}: {fault['msg'].removeprefix('Value error, ').rstrip('.')}.",
                "Choose a distribution that stays in range, such as a lognormal or a truncated one.",
            ) from None


def fill(data: Any, values: Values | None) -> Any:
    """`data` with its gaps filled from `values`, or with means if there are none."""
    if isinstance(data, Slot):
        value = data.mean if values is None else values[data.variable]
        return value if isinstance(value, tuple) else value * data.factor
    if isinstance(data, Template):
        return data.nominal if values is None else data.build(values)
    if isinstance(data, Mapping):
        return {key: fill(item, values) for key, item in data.items()}
    return [fill(item, values) for item in data] if isinstance(data, list) else data


def walk(data: Any) -> Iterator[Any]:
    """Everything inside `data`, parents first."""
    yield data
    inner = data.data if isinstance(data, Template) else data
    for item in inner.values() if isinstance(inner, Mapping) else inner if isinstance(inner, list) else ():
        yield from walk(item)
