"""Notices that one module has changed the values of another, as `settings.FACTOR = 2` does."""

import pickle
from collections.abc import Mapping
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from seisrel.methods.sources.facts import digest_of
from seisrel.methods.sources.origins import Origin, module_origin

State = dict[str, object]


def state_of(module: ModuleType) -> State:
    """Two states of one module compare equal unless a value of it was replaced or altered."""
    return _state(vars(module), module.__name__)


def _state(namespace: Mapping[str, Any], module: str) -> State:
    state: State = {}
    for name, value in list(namespace.items()):
        if name.startswith(("__", "_abc", "model_")) or isinstance(value, ModuleType):
            continue
        if isinstance(value, type) and value.__module__ == module:
            state[name] = _state(vars(value), "")
        else:
            state[name] = _value_state(value)
    return state


def _value_state(value: Any) -> object:
    holds_data = isinstance(value, int | float | str | tuple | list | dict | set | np.ndarray)
    kind = type(value)
    is_users_object = kind.__name__ == "SimpleNamespace" or module_origin(kind.__module__) is Origin.USER
    if not isinstance(value, type | FunctionType) and (holds_data or is_users_object):
        try:
            return digest_of(pickle.dumps(value))
        except Exception:
            return repr(value)
    return id(value)
