"""The name under which a compiled kernel may be kept and found again."""

import sys
import uuid
from collections.abc import Hashable, Mapping
from functools import cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from seisrel.methods.kernels.fingerprint import fingerprint
from seisrel.methods.sources.facts import UNSTEADY, digest_as_imported, digest_of
from seisrel.methods.sources.origins import COMPUTING_LIBRARIES, Origin, module_location, module_origin
from seisrel.methods.sources.workspace import current_workspace


class KernelIdentity(NamedTuple):
    """If it is not `proved`, something else may shape the machine code, and no cache may be used.

    A user's numba function may have machine code already. That code holds the values that its globals had at the
    time, which nothing records. So a kernel that calls such a function is valid in this process alone.
    """

    digest: str
    proved: bool
    has_users_code: bool
    may_be_saved: bool


_last_digests = WeakKeyDictionary[Any, str]()
_tokens = WeakKeyDictionary[Any, str]()


def kernel_identity(*parts: object, refresh: bool = False) -> KernelIdentity:
    """From the functions and the values that are compiled, and the versions of the compiler.

    seisrel's modules count with their whole text, since they teach numba operations that no function names. What a
    user's module teaches it cannot be followed. With `refresh`, a user's numba function is compiled again if its
    globals have changed since the last call, as they do in a notebook.
    """
    found = fingerprint(*parts, into_modules=True)
    if refresh:
        _compile_changed_again(found.numba_functions)
    precompiled = [_token_of(function) for function in found.numba_functions if function.overloads]
    origins = {name: module_origin(name) for name in sorted(found.modules)}
    own_texts = [_own_text(name) for name, origin in origins.items() if origin is Origin.SEISREL]
    has_users_code = Origin.USER in origins.values()
    workspace = current_workspace()
    extends_numba = has_users_code and workspace is not None and workspace.importer.extends_numba
    proved = found.unknown is None and UNSTEADY not in own_texts and not extends_numba
    versions = [getattr(sys.modules.get(name), "__version__", "") for name in COMPUTING_LIBRARIES if name != "scipy"]
    text = " ".join([found.digest, *own_texts, *versions, *precompiled])
    return KernelIdentity(digest_of(text)[:20], proved, has_users_code, may_be_saved=proved and not precompiled)


def _compile_changed_again(digests: Mapping[Any, str]) -> None:
    for function, digest in digests.items():
        has_changed = _last_digests.get(function, digest) != digest
        _last_digests[function] = digest
        # numba cannot do this for a vectorised function.
        if has_changed and hasattr(function, "recompile"):
            function.recompile()


def _token_of(function: Any) -> str:
    """Unlike an `id`, it is never given to a later object."""
    return _tokens.setdefault(function, uuid.uuid4().hex)


@cache
def _own_text(module: str) -> str:
    return digest_as_imported(module_location(sys.modules.get(module)) or "")


def lifetime_of(function: Any) -> Hashable:
    """While this stays equal, so does all that the function names. In a notebook any global may change at any time."""
    if not getattr(function, "__closure__", None) and module_origin(function.__module__ or "") is Origin.SEISREL:
        return None
    workspace = current_workspace()
    return object() if workspace is None else workspace.activation
