"""Reads the call stack to learn on whose behalf something is being done."""

import sys
from collections.abc import Mapping
from pathlib import Path
from types import FrameType

from pydantic import BaseModel

from seisrel.methods.sources.origins import Origin, file_origin, top_package

# What these read is code, or serves them alone. It is no data of the user's.
_HOUSEKEEPING = (
    *("importlib._bootstrap", "importlib.metadata", "traceback", "warnings", "_py_warnings", "inspect"),
    *("numba", "llvmlite", "matplotlib"),
)
_OWN_HOUSEKEEPING = ("seisrel.methods.kernels.", "seisrel.methods.sources.importer")


def frame_origin(frame: FrameType) -> Origin:
    file = frame.f_globals.get("__file__") or frame.f_code.co_filename
    if not str(file).startswith("<"):
        return file_origin(str(file))
    module = top_package(module_of(frame))
    return Origin.LIBRARY if module in sys.stdlib_module_names or module.startswith("_frozen") else Origin.USER


def module_of(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__", ""))


def users_on_stack(frame: FrameType | None) -> list[str] | None:
    """The user's modules that seisrel has called, from this frame outward. None if it is only housekeeping.

    The script that called seisrel is further out than all of seisrel's frames, and is left out.
    """
    users: list[str] = []
    called_by_seisrel: int | None = None
    while frame is not None:
        module, origin = module_of(frame), frame_origin(frame)
        if origin is Origin.USER:
            users.append(module)
        elif not users and _is_housekeeping(frame):
            return None
        elif origin is Origin.SEISREL:
            called_by_seisrel = len(users)
        frame = frame.f_back
    return users[:called_by_seisrel]


def is_parameter_of_caller(path: Path) -> bool:
    """Whether the user's code on the stack works for a plugin that has this file among its parameters.

    A plugin that the user's code has made by itself does not count, because it is in no run's key.
    """
    frame: FrameType | None = sys._getframe()
    frames: list[FrameType] = []
    latest_of_user = called_by_seisrel = 0
    while frame is not None:
        if frame_origin(frame) is Origin.USER:
            latest_of_user = len(frames)
        elif frame_origin(frame) is Origin.SEISREL:
            called_by_seisrel = latest_of_user
        frames.append(frame)
        frame = frame.f_back
    owners = [one.f_locals.get("self") for one in frames[called_by_seisrel:]]
    return any(isinstance(owner, BaseModel) and _holds(owner, path) for owner in owners)


def _holds(value: object, path: Path) -> bool:
    if isinstance(value, BaseModel):
        return any(_holds(vars(value).get(name), path) for name in type(value).model_fields)
    if isinstance(value, Mapping):
        return any(_holds(item, path) for item in value.values())
    if isinstance(value, list | tuple):
        return any(_holds(item, path) for item in value)
    return isinstance(value, Path) and value == path


def _is_housekeeping(frame: FrameType) -> bool:
    module = module_of(frame)
    if frame.f_code.co_name == "imread":  # the one way in which matplotlib reads a user's data
        return False
    return module.startswith(_OWN_HOUSEKEEPING) or any(f"{module}.".startswith(f"{name}.") for name in _HOUSEKEEPING)


def outside(frame: FrameType | None, *modules: str) -> FrameType | None:
    """The first frame, from this one outward, that belongs to none of these modules or packages."""
    while frame is not None and any(f"{module_of(frame)}.".startswith(f"{name}.") for name in modules):
        frame = frame.f_back
    return frame
