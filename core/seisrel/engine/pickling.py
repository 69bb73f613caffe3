"""Turns tasks and plugins into the bytes that a worker gets."""

import functools
import io
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

import cloudpickle

from seisrel.methods.kernels.fingerprint import is_importable


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: object) -> object:
        # cloudpickle sends a function with `functools.cache` by its name, which no worker can find in a notebook.
        if type(value) is functools._lru_cache_wrapper and not is_importable(value):
            return _with_cache, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


class _PicklerWithGaps(_Pickler):
    def __init__(self, file: io.BytesIO, gaps: Collection[Path]) -> None:
        super().__init__(file)
        self._gaps = gaps

    def persistent_id(self, value: object) -> str | None:
        return str(value) if isinstance(value, Path) and value in self._gaps else None


def _with_cache(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**parameters)(function)


def pickled(value: object, gaps: Collection[Path] = ()) -> bytes:
    """It leaves a gap for each of the files in `gaps`, which a worker fills with the path of its own copy."""
    buffer = io.BytesIO()
    pickler = _PicklerWithGaps(buffer, gaps) if gaps else _Pickler(buffer)
    pickler.dump(value)
    return buffer.getvalue()
