"""Puts pydantic's findings into an engineer's words."""

from collections.abc import Mapping
from typing import Any

from pydantic_core import ErrorDetails

from seisrel.interfaces.errors import KeyPath, Problem, suggest
from seisrel.study.shapes import Choice, Group, Keyword, Law, Many, Named, Number, Shape

_BOUNDS = {
    "greater_than": ("gt", "greater than"),
    "greater_than_equal": ("ge", "of at least"),
    "less_than": ("lt", "less than"),
    "less_than_equal": ("le", "of at most"),
}
_TYPES = {"int": "a whole number", "bool": "true or false", "string": "text", "path": "a file's path"}


def describe_shape(shape: Shape) -> str:
    if isinstance(shape, Number):
        return shape.dimension.name if shape.dimension else "a quantity"
    if isinstance(shape, Many):
        return f"{describe_shape(shape.item)}, or a list of them" if shape.single_allowed else "a list"
    if isinstance(shape, Keyword):
        return " or ".join(map(str, shape.options))
    if isinstance(shape, Choice):
        return f"the name of a plugin of kind {shape.kind}"
    if isinstance(shape, Group):
        return f"a mapping with the keys {', '.join(shape.model.model_fields)}"
    if isinstance(shape, Law):
        return "a distribution"
    if isinstance(shape, Named):
        return "a mapping of names"
    annotation = getattr(shape, "annotation", None)
    return {int: "a whole number", bool: "true or false", str: "text"}.get(annotation, "a value")  # type: ignore[arg-type]


def show(value: Any) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, Mapping | list):
        return "a mapping" if isinstance(value, Mapping) else "a list"
    return str(value).lower() if isinstance(value, bool) else repr(value)[:80]


def explain(fault: ErrorDetails, raw: Any, path: KeyPath, shape: Shape | None) -> Problem:
    """`raw` is what the study wrote for the model at `path`, and `shape` the faulty field's."""
    for key in fault["loc"]:
        listed = isinstance(raw, list) and isinstance(key, int) and key < len(raw)
        if listed or (isinstance(raw, Mapping) and key in raw):
            raw, path = raw[key], (*path, key)
    random = isinstance(raw, Mapping) and isinstance(fault["input"], float)
    got = f"a mean of {fault['input']:g} (SI)" if random else show(raw)

    if fault["type"] in _BOUNDS:
        key, words = _BOUNDS[fault["type"]]
        bound = fault.get("ctx", {})[key]
        if bound == 0 and fault["input"] < 0:
            remedy = "Give the magnitude, without a sign."
        elif key[0] == "l" and bound <= 1 <= fault["input"] <= 100 * bound and not isinstance(raw, str):
            remedy = f"If you mean a percentage, write {fault['input']:g} %."
        else:
            remedy = "Change it to a value in that range."
        return Problem(f"Expected a value {words} {bound:g}; got {got}.", remedy, path)
    if fault["type"] == "literal_error" and isinstance(shape, Keyword):
        return Problem(f"{got} is not an option here.", suggest(str(raw), map(str, shape.options)), path)
    if fault["type"] in ("value_error", "assertion_error"):
        cause, stop, remedy = fault["msg"].split(", ", 1)[-1].partition(". ")
        return Problem(cause + stop.strip(), remedy, path)
    if expected := _TYPES.get(fault["type"].partition("_")[0]):
        return Problem(f"Expected {expected}; got {got}.", f"Write {expected} here.", path)
    return Problem(f"{fault['msg']}; got {got}.", "Correct the entry; `seisrel plugins` lists the parameters.", path)
