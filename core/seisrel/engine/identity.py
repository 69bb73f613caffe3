"""The key of a run: a digest of its inputs. What its code used is recorded apart from that, as its proof."""

import hashlib
import json
import struct
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel

from seisrel.interfaces.motion import Accelerogram
from seisrel.interfaces.plugin import Plugin
from seisrel.methods.kernels.fingerprint import fingerprint
from seisrel.methods.sources.facts import file_digest
from seisrel.methods.sources.workspace import current_workspace


@dataclass(frozen=True)
class Ingredients:
    """The classes of a run's plugins and parameters, the files among those, and the modules of other values."""

    classes: frozenset[type] = frozenset()
    files: frozenset[Path] = frozenset()
    modules: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Identity:
    key: str
    ingredients: Ingredients = Ingredients()

    def key_with(self, value: object) -> str:
        """The key of a variant that differs by a plain value, such as its intensity."""
        return hashlib.sha256(f"{self.key} {value}".encode()).hexdigest()[:32]


def identify(*parts: Any) -> Identity:
    """Of plugins, plain values and other identities. Every parameter counts, also one that is at its default."""
    encoder = _Encoder()
    try:
        text = json.dumps(parts, default=encoder.plain, separators=(",", ":"))
    except TypeError:
        # JSON refuses a key that is a tuple. Searching for those is slow, so it is done only now.
        text = json.dumps(_as_pairs(parts), default=lambda value: _as_pairs(encoder.plain(value)))
    found = _shared(frozenset(encoder.classes), frozenset(encoder.files), frozenset(encoder.modules))
    return Identity(hashlib.sha256(text.encode()).hexdigest()[:32], found)


def record_key(record: Accelerogram) -> str:
    """Of all that a plugin can learn from a record."""
    attributes = sorted((name, np.asarray(value).tolist()) for name, value in record.attributes.items())
    return f"{record.digest} {record.name!r} {record.channel!r} {attributes}"


# Most runs of a study have equal ingredients. As one object, they are sent to a worker once in each batch.
_shared = lru_cache(maxsize=256)(Ingredients)


class _Encoder:
    def __init__(self) -> None:
        self.classes: set[type] = set()
        self.files: set[Path] = set()
        self.modules: set[str] = set()

    def plain(self, value: Any) -> Any:
        """What JSON should write for a value that it does not know."""
        if isinstance(value, Identity):
            self.classes |= value.ingredients.classes
            self.files |= value.ingredients.files
            self.modules |= value.ingredients.modules
            return value.key
        if isinstance(value, BaseModel):
            model = type(value)
            self.classes.add(model)
            fields = {name: _compact(getattr(value, name)) for name in _field_names(model)}
            return [class_label(model), fields, value.model_extra]
        if isinstance(value, Path):
            return self._file(value)
        if isinstance(value, set | frozenset):
            return sorted(self.plain(identify(item)) for item in value)
        if isinstance(value, Mapping):
            return list(value.items())
        if hasattr(value, "tolist"):
            return value.tolist()
        if isinstance(value, Enum):
            return value.value
        found = fingerprint(value, into_modules=False)
        self.modules |= found.modules
        if found.unknown is None:
            return found.digest
        workspace = current_workspace()
        return [id(value), uuid.uuid4().hex if workspace is None else workspace.activation]

    def _file(self, path: Path) -> list[str]:
        self.files.add(path)
        workspace = current_workspace()
        if workspace is None:
            return [path.name, file_digest(path)]
        return [workspace.inputs.label(path), workspace.inputs.digest(path)]


def class_label(model: type) -> str:
    return f"{model.kind} {model.name}" if issubclass(model, Plugin) and hasattr(model, "name") else model.__name__


@lru_cache(maxsize=1024)
def _field_names(model: type[BaseModel]) -> list[str]:
    return sorted(model.model_fields)


def _as_pairs(value: object) -> object:
    """The value, with a list of pairs in place of each dictionary in it."""
    if isinstance(value, dict):
        return {"pairs": _as_pairs(list(value.items()))}
    if isinstance(value, list | tuple):
        return [_as_pairs(item) for item in value]
    return value


def _compact(value: Any) -> Any:
    """Printing thousands of sampled numbers would take longer than hashing them."""
    if isinstance(value, tuple) and len(value) > 8 and set(map(type, value)) == {float}:
        return hashlib.sha256(struct.pack(f"<{len(value)}d", *value)).hexdigest()
    return value
