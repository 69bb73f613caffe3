"""Compiles plain Python functions with numba, together with the plain functions that they call."""

import inspect
import sys
import uuid
from collections.abc import Callable, Hashable
from functools import lru_cache
from types import CellType, FunctionType
from typing import Any, TypeVar

from seisrel.methods.kernels.fingerprint import names_in
from seisrel.methods.kernels.identity import KernelIdentity, kernel_identity, lifetime_of
from seisrel.methods.sources.origins import COMPUTING_LIBRARIES, top_package

F = TypeVar("F", bound=Callable[..., Any])

_NOT_COMPILED = (*COMPUTING_LIBRARIES, "pydantic", "math", "typing", "abc", "functools", "collections")
# Python never calls a helper, and the wrappers that would let it take longer to compile than the helper itself.
_HELPER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True}
# seisrel's kernels of one package share their helpers, which are then compiled once.
_shared_helpers: dict[tuple[bool, str], dict[FunctionType, Any]] = {}
_kernels: dict[str, Any] = {}


def compiled(function: F, *, allocates: bool = True) -> F:
    """The machine-code version of `function`. The plain functions that it calls are compiled with it.

    With `allocates=False` the function may create no array, and passing arrays around costs nothing.
    Sums may be reordered for speed; NaN and infinity keep their meaning.
    """
    return _compiled(function, allocates, lifetime_of(function))


@lru_cache(maxsize=256)
def _compiled(function: Any, allocates: bool, lifetime: Hashable) -> Any:
    import numba

    from seisrel.methods.kernels.disk_cache import cache_for

    options = {"error_model": "numpy", "fastmath": {"contract", "reassoc"}, "_nrt": allocates}
    identity = identity_of(function, {}, options)
    if identity.digest not in _kernels:
        package = (function.__module__ or "").rpartition(".")[0]
        helpers = {} if identity.has_users_code else _shared_helpers.setdefault((allocates, package), {})
        root = link(function, {}, options, identity, helpers)
        _kernels[identity.digest] = kernel = numba.njit(nogil=True, **options)(root)
        kernel._cache = cache_for(root, identity)
    return _kernels[identity.digest]


def identity_of(function: Any, substitutes: dict[str, Any], options: dict[str, Any]) -> KernelIdentity:
    """One that is not proved gets a digest that no other kernel has."""
    # A function of this file is among the parts, so that an edit of the linking counts too.
    identity = kernel_identity(function, substitutes, options, _HELPER, _is_plain_function, refresh=True)
    return identity if identity.proved else identity._replace(digest=uuid.uuid4().hex[:20])


def _is_plain_function(value: Any) -> bool:
    return isinstance(value, FunctionType) and top_package(value.__module__ or "") not in _NOT_COMPILED


def link(
    function: Any,
    substitutes: dict[str, Any],
    options: dict[str, Any],
    identity: KernelIdentity,
    helpers: dict[FunctionType, Any],
) -> Any:
    """A copy of `function`, named by its content, whose helpers are numba functions. They are added to `helpers`.

    `substitutes` replace names that the function takes from its module.
    """
    import numba

    def jit(value: Any) -> Any:
        if not _is_plain_function(value):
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
        twin.__module__, twin.__qualname__ = __name__, f"{original.__name__}_{identity.digest}"
        return twin

    return copy(function, substitutes)


def forget_received_functions() -> None:
    """numba unpickles a function that it has met before as that earlier one, which has the globals of that time."""
    dispatcher = sys.modules.get("numba.core.dispatcher")
    if dispatcher is not None:
        dispatcher.Dispatcher._memo.clear()


def before_users_numba() -> None:
    """numba is imported only when a user's module is about to import it."""
    from seisrel.methods.kernels.disk_cache import check_users_caches

    check_users_caches()
