"""The names of dimensions on which a sampler is tried: those of real studies, and any that it knows itself."""

import inspect
import re
from collections.abc import Iterator, Mapping
from types import CodeType

from seisrel.interfaces.sampler import AdaptiveSampler, Sampler

Names = tuple[str, ...]

USUAL: Names = ("ground_motion.ground_frequency", "load", "structure.columns[0].yield_moment")
_OTHERS: Names = ("intensity.levels", "structure.beams[0].yield_moment#1", "structure.floor_masses")
_MOST_OWN = 40


def sets_of_names(sampler: Sampler) -> list[Names]:
    """Each name also stands alone, since the weights of many shifted dimensions are too uneven to show a fault."""
    own = [text for text in dict.fromkeys(_texts_of(sampler)) if re.fullmatch(r"[A-Za-z][\w.\[\]#]*", text)]
    names = tuple(sorted({*USUAL, *_OTHERS, *own[:_MOST_OWN]}))
    return [USUAL, names, *((name,) for name in names)]


def sets_of_other_sizes() -> list[Names]:
    """For a sampler that has a parameter for each dimension, and so takes one number of them."""
    return [tuple(f"variable_{at}" for at in range(size)) for size in (2, *range(4, 21))]


def _texts_of(sampler: Sampler) -> Iterator[str]:
    """In its parameters, its methods, and the constants that those read."""
    yield from _texts_in(sampler.model_dump(exclude=set(AdaptiveSampler.model_fields)))
    for owner in type(sampler).__mro__:
        if owner in AdaptiveSampler.__mro__:
            continue
        for key, member in vars(owner).items():
            if inspect.isfunction(member):
                yield from _texts_in(member.__code__)
                yield from _texts_in([member.__globals__.get(name) for name in _names_in(member.__code__)])
            elif key in owner.__dict__.get("__class_vars__", ()) and key != "name":
                yield from _texts_in(member)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)


def _texts_in(value: object) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, CodeType):
        yield from _texts_in(value.co_consts)
    elif isinstance(value, Mapping):
        yield from _texts_in([*value.values(), *value.keys()])
    elif isinstance(value, list | tuple | set | frozenset):
        for item in sorted(value, key=str) if isinstance(value, set | frozenset) else value:
            yield from _texts_in(item)
