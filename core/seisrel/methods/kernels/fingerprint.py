"""A digest of what a Python function does, helpers and constants included."""

import hashlib
import inspect
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_LIBRARIES = ("numpy", "scipy", "numba", "pydantic", "math", "typing", "abc", "functools", "collections")


def is_own_function(value: Any) -> bool:
    """Whether this is plain Python written for a plugin, as opposed to a library's."""
    return isinstance(value, FunctionType) and (value.__module__ or "").partition(".")[0] not in _LIBRARIES


def names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)


def code_digest(*values: Any) -> str:
    """Equal in every process for equal code; it changes with any helper or constant that the code names."""
    seen: set[int] = set()
    return hashlib.sha256("\0".join(_describe(value, seen) for value in values).encode()).hexdigest()


def _describe(value: Any, seen: set[int]) -> str:
    value = getattr(value, "py_func", None) or getattr(value, "_defn", value)  # a numba function, or an intrinsic
    if is_own_function(value):
        if id(value) in seen:
            return value.__name__
        seen.add(id(value))
        return _describe([value.__code__, value.__defaults__, dict(_references(value))], seen)
    if isinstance(value, CodeType):
        return _describe([value.co_code, value.co_consts, value.co_names], seen)
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, Mapping):
        return _describe(list(value.items()), seen)
    if isinstance(value, set | frozenset):
        return repr(sorted(_describe(item, seen) for item in value))
    if isinstance(value, list | tuple):
        return f"({','.join(_describe(item, seen) for item in value)})"
    if value is None or isinstance(value, str | bytes | int | float | complex | np.generic | np.dtype):
        return repr(value)
    return getattr(value, "__name__", type(value).__name__)


def _references(function: FunctionType) -> Iterator[tuple[str, Any]]:
    names = sorted(set(names_in(function.__code__)))
    captured = inspect.getclosurevars(function).nonlocals if function.__closure__ else {}
    named = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, value in {**named, **captured}.items():
        yield name, value
        if isinstance(value, ModuleType) and value.__name__.partition(".")[0] not in _LIBRARIES:
            yield from ((f"{name}.{member}", vars(value)[member]) for member in names if member in vars(value))
