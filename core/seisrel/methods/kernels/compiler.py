"""Compiles plain Python functions with numba, and keeps the machine code on disk.

numba's own cache looks at one file's date, so it serves stale code after a helper in another file is edited.
Here the cache entry is named after the digest of the function and of all that it calls.
"""

import inspect
from collections.abc import Callable
from functools import cache
from types import CellType, FunctionType
from typing import Any, TypeVar

from seisrel.methods.kernels.fingerprint import code_digest, is_own_function, names_in

F = TypeVar("F", bound=Callable[..., Any])

# Kernels of one package share their helpers, which are then compiled once.
_shared_helpers: dict[tuple[bool, str], dict[FunctionType, Any]] = {}
# Python never calls a helper, and the wrappers that would let it take longer to compile than the helper itself.
_HELPER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}


def compiled(function: F, *, allocates: bool = True) -> F:
    """The machine-code version of `function`. The plain functions that it calls are compiled with it.

    With `allocates=False` the function may create no array, and passing arrays around costs nothing.
    Sums may be reordered for speed; NaN and infinity keep their meaning.
    """
    return _compiled(function, allocates)


@cache
def _compiled(function: Any, allocates: bool) -> Any:
    import numba

    options = {"error_model": "numpy", "fastmath": {"contract", "reassoc"}, "_nrt": allocates}
    package = (function.__module__ or "").rpartition(".")[0]
    root = link(function, {}, options, _shared_helpers.setdefault((allocates, package), {}) if package else None)
    try:
        return numba.njit(cache=True, nogil=True, **options)(root)
    except RuntimeError:  # the function has no file, or no cache folder can be written
        return numba.njit(nogil=True, **options)(root)


def link(
    function: Any, substitutes: dict[str, Any], options: dict[str, Any], known: dict[FunctionType, Any] | None = None
) -> Any:
    """A copy of `function`, named by its content, whose helpers are numba functions.

    `substitutes` replace names that the function takes from its module.
    """
    import numba

    digest = code_digest(function, substitutes, options, _HELPER, __name__)[:20]
    helpers = {} if known is None else known

    def jit(value: Any) -> Any:
        if not is_own_function(value):
            return value
        if value not in helpers:
            helpers[value] = None
            helpers[value] = numba.njit(**_HELPER | options)(copy(value, {}))
        return helpers[value]

    def copy(original: FunctionType, replaced: dict[str, Any]) -> FunctionType:
        scope = {**original.__globals__, **replaced}
        scope.update({name: jit(scope[name]) for name in names_in(original.__code__) if name in scope})
        captured = inspect.getclosurevars(original).nonlocals if original.__closure__ else {}
        cells = tuple(CellType(jit(captured[name])) for name in original.__code__.co_freevars)
        twin = FunctionType(original.__code__, scope, original.__name__, original.__defaults__, cells)
        # Loading cached code imports its module, which for a plugin file may not exist in that process.
        twin.__module__, twin.__qualname__ = __name__, f"{original.__name__}_{digest}"
        return twin

    return copy(function, substitutes)
