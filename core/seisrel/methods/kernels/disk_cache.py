"""Keeps machine code on disk. A file that is damaged is compiled again, and one that cannot be written is let go.

numba's own cache looks at a single source file, and trusts whatever it reads back.
"""

import hashlib
import pickle
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import Cache, FunctionCache, NullCache
from numba.core.serialize import dumps

from seisrel.methods.kernels.identity import KernelIdentity, kernel_identity
from seisrel.methods.sources.origins import Origin, file_origin
from seisrel.methods.sources.workspace import current_workspace

_CHECKSUM_SIZE = hashlib.sha256().digest_size


def cache_for(function: Any, identity: KernelIdentity) -> Any:
    """What numba should use as the `_cache` of this function."""
    if not identity.may_be_saved:
        return NullCache()
    try:
        return _KernelCache(function, identity)
    except (RuntimeError, OSError):  # the function has no file, or no cache folder can be written
        return NullCache()


class _KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Any, identity: KernelIdentity) -> None:
        super().__init__(function)
        self._cache_file = _CheckedFiles(Path(self._cache_path), function.__name__, identity)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            self._save_overload(sig, data)
        except OSError as error:
            _tell_of_unwritable(self._cache_path, error.strerror)


class _CheckedFiles:
    """A file for each signature, which starts with the checksum of the rest. It has the methods that numba calls."""

    def __init__(self, folder: Path, name: str, identity: KernelIdentity) -> None:
        self._folder, self._name, self._identity = folder, name.strip("<>"), identity

    def _path(self, key: Any) -> Path:
        signature, processor = key[:2]
        described = (self._identity.digest, _described(signature), processor, sys.implementation.cache_tag)
        return self._folder / f"{self._name}-{hashlib.sha256(repr(described).encode()).hexdigest()[:24]}.nbc"

    def load(self, key: Any) -> Any:
        workspace = current_workspace()
        if self._identity.has_users_code and workspace is not None and workspace.fresh:
            return None
        try:
            content = self._path(key).read_bytes()
            checksum, body = content[:_CHECKSUM_SIZE], content[_CHECKSUM_SIZE:]
            return pickle.loads(body) if hashlib.sha256(body).digest() == checksum else None
        except Exception:  # whatever the cause, compiling again mends it
            return None

    def save(self, key: Any, data: Any) -> None:
        path, body = self._path(key), dumps(data)
        draft = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        try:
            draft.write_bytes(hashlib.sha256(body).digest() + body)
            draft.replace(path)
        except OSError as error:
            _tell_of_unwritable(str(self._folder), error.strerror)
            with suppress(OSError):
                draft.unlink()

    def flush(self) -> None:
        """Nothing is out of date, since a file's name follows from its content."""


def _described(kind: Any) -> Any:
    """numba's name for a named tuple leaves out the names of its fields."""
    if isinstance(kind, tuple):
        return [_described(one) for one in kind]
    if hasattr(kind, "instance_class") and hasattr(kind, "fields"):
        return [kind.instance_class.__name__, *zip(kind.fields, map(_described, kind.types), strict=True)]
    return str(kind)


@cache
def _tell_of_unwritable(folder: str, reason: str | None) -> None:
    print(
        f"Warning: compiled code cannot be saved in {folder}: {reason}. The results are not affected, but every run "
        "will compile it again. Make room there, or set NUMBA_CACHE_DIR to another folder.",
        file=sys.stderr,
    )


@cache
def check_users_caches() -> None:
    """Within a study, a user's own `cache=True` gets the same proof as our kernels."""
    load_unchecked = Cache.load_overload

    def load_overload(self: Any, sig: Any, target_context: Any) -> Any:
        function = self._py_func
        if current_workspace() is not None and file_origin(function.__code__.co_filename) is Origin.USER:
            identity = kernel_identity(function)
            self._cache_file = _CheckedFiles(Path(self._cache_path), function.__name__, identity)
            if not identity.may_be_saved:
                self.disable()
        return load_unchecked(self, sig, target_context)

    Cache.load_overload = load_overload
