"""The keys under which responses are stored: digests of everything that produced them."""

import hashlib
import inspect
import json
import struct
import sys
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from seisrel.interfaces.plugin import Plugin
from seisrel.methods.kernels.fingerprint import code_digest
from seisrel_schemas.distributions import Distribution


def digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=_canonical, separators=(",", ":")).encode()).hexdigest()[:32]


def _canonical(value: Any) -> Any:
    if isinstance(value, BaseModel):
        # Leaving defaults out lets a plugin gain an optional parameter without disowning stored runs.
        given = {
            name: _compact(getattr(value, name))
            for name, info in sorted(type(value).model_fields.items())
            if not _equal(getattr(value, name), info.default)
        }
        if isinstance(value, Plugin):
            return [value.kind, value.name, plugin_version(type(value)), given]
        return [type(value).__name__, given] if isinstance(value, Distribution) else given
    if isinstance(value, Path):
        return hashlib.sha256(value.read_bytes()).hexdigest() if value.is_file() else str(value)
    if isinstance(value, set | frozenset):
        return sorted(map(digest, value))
    if isinstance(value, Mapping):
        return dict(value)
    return value.tolist() if hasattr(value, "tolist") else repr(value)


def _compact(value: Any) -> Any:
    """Printing thousands of sampled numbers would take longer than hashing them."""
    if isinstance(value, tuple) and len(value) > 8 and set(map(type, value)) == {float}:
        return hashlib.sha256(struct.pack(f"<{len(value)}d", *value)).hexdigest()
    return value


def _equal(value: Any, default: Any) -> bool:
    return (value == default) is True


@lru_cache(maxsize=256)
def plugin_version(plugin: type[Plugin]) -> str:
    """The version that an installed plugin declares; otherwise a digest of its source, and its parents' version."""
    local = getattr(sys.modules.get(plugin.__module__), "__seisrel_digest__", None)
    if local is None and vars(plugin).get("version") is not None and plugin.__module__ != "__main__":
        return str(plugin.version)
    parents = [
        plugin_version(parent)
        for parent in plugin.__bases__
        if issubclass(parent, Plugin) and not parent.__module__.startswith("seisrel.")
    ]
    return "source " + digest(local or _source_digest(plugin), parents)[:16]


def _source_digest(plugin: type[Plugin]) -> str:
    members = {
        name: getattr(member, "__func__", None) or getattr(member, "fget", member)
        for name, member in sorted(vars(plugin).items())
        if not name.startswith(("__", "model_", "_abc"))
    }
    defaults = {name: repr(info.default) for name, info in plugin.model_fields.items()}
    try:
        # A script or a notebook holds much besides its plugins, so there the class's own code must do.
        text = "" if plugin.__module__ == "__main__" else inspect.getsource(sys.modules[plugin.__module__])
    except (OSError, TypeError, KeyError):
        text = ""
    return code_digest(text, members, defaults)
