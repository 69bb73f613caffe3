"""A digest of what a function, a class or any other object does, with the helpers and the values that it names."""

import dis
import functools
import hashlib
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, EnumType
from pathlib import PurePath
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from seisrel.methods.sources.origins import Origin, module_origin, top_package

# Python and pydantic derive these from the rest of a class, or they say where it was written.
_DERIVED_MEMBERS = (
    *("__pydantic_", "_abc_", "__abstractmethods__", "__annotat", "__class_vars__", "__dict__", "__doc__"),
    *("__firstlineno__", "__module__", "__signature__", "__slotnames__", "__weakref__", "__dataclass_"),
    *("__orig_bases__", "__parameters__", "model_config", "model_fields", "model_computed_fields"),
)


@dataclass(frozen=True)
class Fingerprint:
    """It is equal in every process for equal code and values.

    `modules` are those that it met. `unknown` names a type whose objects it could not look into, if it met one.
    `numba_functions` are the user's own, each with its digest. A function comes after those that it calls.
    """

    digest: str
    modules: frozenset[str]
    unknown: str | None
    numba_functions: Mapping[Any, str]


def fingerprint(*values: Any, into_modules: bool) -> Fingerprint:
    """With `into_modules`, it follows everything but libraries, as a compiler does.

    Otherwise it stops at what can be imported by name, as pickling does.
    """
    describer = _Describer(into_modules)
    try:
        digest = describer.describe(values)
    except RecursionError:
        digest, describer.unknown = "", "deeply nested object"
    except Exception:  # looking into an object runs its own code, which may raise anything
        digest, describer.unknown = "", describer.latest_type
    return Fingerprint(digest, frozenset(describer.modules), describer.unknown, describer.numba_functions)


def names_in(code: CodeType) -> Iterator[str]:
    for inner in _with_inner_code(code):
        yield from inner.co_names


def _with_inner_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner_code(constant)


def is_importable(value: Any) -> bool:
    """Whether cloudpickle sends it to a worker by name, and not by value."""
    module = value.__module__
    if module == "__main__" or top_package(module or "") in cloudpickle.list_registry_pickle_by_value():
        return False
    found: Any = sys.modules.get(module)
    for part in value.__qualname__.split("."):
        found = getattr(found, part, None)
    return found is value


class _Describer:
    def __init__(self, into_modules: bool) -> None:
        self.modules: set[str] = set()
        self.unknown: str | None = None
        self.numba_functions: dict[Any, str] = {}
        self.latest_type = "object"
        self._into_modules = into_modules
        # The objects are kept, so that no later one can get the id of an earlier one.
        self._seen: dict[int, tuple[Any, str]] = {}

    def describe(self, value: Any) -> str:
        if value is None or type(value) in (bool, int, float, complex, str, bytes) or isinstance(value, PurePath):
            return repr(value)
        if id(value) not in self._seen:
            self._seen[id(value)] = value, "itself"
            parts = [part if type(part) is _Text else self.describe(part) for part in self._parts(value)]
            text = "\0".join([type(value).__qualname__, *parts])
            self._seen[id(value)] = value, hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
            if _is_users_numba_function(value):
                self.numba_functions[value] = self._seen[id(value)][1]
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> list[Any]:
        kind = type(value)
        self.latest_type = kind.__name__
        if kind in (list, tuple):
            return list(value)
        if kind in (set, frozenset):
            return sorted(_Text(self.describe(item)) for item in value)
        if kind is dict or kind.__name__ == "mappingproxy":
            return [part for pair in value.items() for part in pair]
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            mask = getattr(value, "mask", None)
            return [repr(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest(), repr(mask)]
        if isinstance(value, CodeType):
            counts = value.co_argcount, value.co_kwonlyargcount, value.co_varnames, value.co_freevars
            return [value.co_code, value.co_consts, value.co_names, value.co_exceptiontable, counts]
        if isinstance(value, ModuleType):
            self.modules.add(value.__name__)
            return [value.__name__, self._compilable_members(value)]
        # For a function that Cython has compiled, the type's `__module__` is no text.
        if top_package(str(kind.__module__)) in ("numba", "llvmlite"):
            return self._numba_parts(value)
        if isinstance(value, FunctionType | type):
            return self._code_parts(value)
        return self._object_parts(value)

    def _compilable_members(self, module: ModuleType) -> dict[str, Any]:
        """Compiled code may reach these without naming them: by `getattr`, or when the module is an argument."""
        if not self._into_modules or module_origin(module.__name__) is not Origin.USER:
            return {}
        return {
            name: member
            for name, member in sorted(vars(module).items())
            if not name.startswith("__") and _is_compilable(member)
        }

    def _code_parts(self, value: FunctionType | type) -> list[Any]:
        module = value.__module__ or ""
        is_library = module_origin(module) is Origin.LIBRARY
        is_wrapper = isinstance(value, FunctionType) and is_library and not is_importable(value)
        by_name = is_library or (is_importable(value) and not self._into_modules)
        if isinstance(value, type) and module_origin(module) is Origin.SEISREL:
            by_name = True
        if by_name or self._into_modules:
            self.modules.add(module)
        if is_wrapper:
            return [module, value.__qualname__, _captured(value)]  # type: ignore[arg-type]
        if by_name:
            return [module, value.__qualname__]
        if isinstance(value, type):
            return [value.__name__, value.__bases__, self._members(value)]
        return [value.__code__, value.__defaults__, value.__kwdefaults__, vars(value), self._references(value)]

    def _members(self, value: type) -> dict[str, Any]:
        if issubclass(value, Enum):
            members = {name: member.value for name, member in value.__members__.items()}
            return members | {
                name: one for name, one in vars(value).items() if isinstance(one, FunctionType | property)
            }
        kept = {name: one for name, one in vars(value).items() if not name.startswith(_DERIVED_MEMBERS)}
        return dict(sorted(kept.items()))

    def _references(self, function: FunctionType) -> dict[str, Any]:
        names = sorted(set(names_in(function.__code__)))
        found = {name: function.__globals__[name] for name in names if name in function.__globals__}
        found |= _captured(function)
        if not self._into_modules:
            self.modules.update(_imported_in(function.__code__))
            for name, value in found.items():
                if isinstance(value, ModuleType):
                    self.modules.update(one.__name__ for one in _submodules(name, value, names).values())
            return found
        for name, value in list(found.items()):
            if isinstance(value, ModuleType):
                for path, module in _submodules(name, value, names).items():
                    found |= {f"{path}.{member}": vars(module)[member] for member in names if member in vars(module)}
        return found

    def _numba_parts(self, value: Any) -> list[Any]:
        if hasattr(value, "_dispatcher"):  # a vectorised function
            return [value._dispatcher, str(value.types) if getattr(value, "_frozen", False) else None]
        if hasattr(value, "py_func"):
            options = sorted(f"{name}={one}" for name, one in value.targetoptions.items() if not isinstance(one, set))
            fixed = [] if getattr(value, "_can_compile", True) else list(map(str, value.signatures))
            return [value.py_func, options, value.targetoptions.get("fastmath"), str(value.locals), fixed]
        if hasattr(value, "_defn") and module_origin(value._defn.__module__) is Origin.SEISREL:  # an intrinsic
            return [value._defn]
        if top_package(type(value).__module__) == "llvmlite" or ".types" in type(value).__module__:
            return [str(value)]
        if isinstance(value, type) and not hasattr(value, "class_type"):
            return [value.__module__, value.__qualname__]
        self.unknown = type(value).__name__
        return []

    def _object_parts(self, value: Any) -> list[Any]:
        if isinstance(value, staticmethod | classmethod):
            return [value.__func__]
        if isinstance(value, MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, property):
            return [value.fget, value.fset]
        if isinstance(value, functools.cached_property):
            return [value.func]
        if isinstance(value, functools._lru_cache_wrapper):
            return [value.__wrapped__]
        if isinstance(value, BuiltinFunctionType):
            return [value.__module__, value.__qualname__, value.__self__]
        if isinstance(value, np.ufunc | np.dtype) or type(value).__module__ == "typing":
            return [repr(value)]
        if isinstance(value, Enum):
            return [type(value), value.name]
        if any(str(base.__module__).startswith("numba.core.types") for base in type(value).__mro__):
            return [type(value), str(value)]
        try:
            reducer = cloudpickle.Pickler.dispatch_table.get(type(value))
            reduced = reducer(value) if reducer else value.__reduce_ex__(4)
        except Exception:
            self.unknown = type(value).__name__
            return []
        if isinstance(reduced, str):
            self.modules.add(str(getattr(value, "__module__", "")))
            return [type(value), reduced]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]


class _Text(str):
    """A description that is finished."""


def _is_users_numba_function(value: Any) -> bool:
    if top_package(str(type(value).__module__)) != "numba" or not hasattr(value, "overloads"):
        return False
    return module_origin(value.py_func.__module__ or "") is Origin.USER


def _is_compilable(value: object) -> bool:
    """Whether numba can take it from a module."""
    if isinstance(value, int | float | complex | str | tuple | np.ndarray | np.generic | ModuleType | Enum | EnumType):
        return True
    return top_package(str(type(value).__module__)) == "numba"


def _captured(function: FunctionType) -> dict[str, Any]:
    captured = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # the cell is still empty
            captured[name] = cell.cell_contents
    return captured


def _imported_in(code: CodeType) -> Iterator[str]:
    for inner in _with_inner_code(code):
        module = ""
        for instruction in dis.get_instructions(inner):
            if instruction.opname == "IMPORT_NAME":
                module = instruction.argval
                yield module
            elif instruction.opname == "IMPORT_FROM":
                yield f"{module}.{instruction.argval}"


def _submodules(path: str, module: ModuleType, names: list[str]) -> Mapping[str, ModuleType]:
    """The module, and those that code with these names can reach from it, such as `lib.constants`. No libraries."""
    found: dict[str, ModuleType] = {}
    waiting = [(path, module)]
    while waiting:
        path, module = waiting.pop()
        if module not in found.values() and module_origin(module.__name__) is not Origin.LIBRARY:
            found[path] = module
            members = {name: vars(module).get(name) for name in names}
            waiting += [(f"{path}.{name}", one) for name, one in members.items() if isinstance(one, ModuleType)]
    return found
