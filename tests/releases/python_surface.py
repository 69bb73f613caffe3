"""The facts about public names: signatures, attributes, base classes and abstract methods."""

import dis
import enum
import inspect
from inspect import Parameter

from pydantic import BaseModel

from facts import Surface, is_simple, needs

_SPECIAL_METHODS = {"__call__", "__contains__", "__getitem__", "__iter__", "__len__"}


def describe_names(public: dict[str, object], package: str) -> Surface:
    """`public` holds the objects by their full names. What they inherit from outside `package` is left out."""
    surface = {}
    for name, value in public.items():
        if inspect.isclass(value) and value.__module__.startswith(package):
            surface |= _describe_class(name, value, public, package)
        elif inspect.isfunction(inspect.unwrap(value)):
            surface[name] = ["callable", *_parameter_facts(_parameters(value))]
        else:
            surface[name] = _value_facts(value)
    return surface


def _value_facts(value):
    if not is_simple(value):
        return []
    if isinstance(value, tuple | list):
        return [f"{item!r} at {position}" for position, item in enumerate(value)]
    return [f"equals {value!r}"]


def _parameters(function):
    return list(inspect.signature(function).parameters.values())


def _parameter_facts(parameters):
    facts = []
    for position, parameter in enumerate(parameters):
        name = parameter.name
        if parameter.kind is Parameter.VAR_POSITIONAL:
            facts.append(f"*args at {position}")
            continue
        if parameter.kind is Parameter.VAR_KEYWORD:
            facts.append("**keywords")
            continue
        if parameter.kind is not Parameter.KEYWORD_ONLY:
            facts.append(f"{name} at {position}")
        if parameter.kind is not Parameter.POSITIONAL_ONLY:
            facts.append(f"{name}=")
        if parameter.default is Parameter.empty:
            facts.append(needs(name))
        elif is_simple(parameter.default):
            facts.append(f"{name}={parameter.default!r}")
    return facts


def _describe_class(name, cls, public, package):
    own_classes = [base for base in cls.__mro__ if base.__module__.startswith(package)]
    members = {
        member: inspect.getattr_static(cls, member, None)
        for member in sorted(_member_names(cls, own_classes))
        if not member.startswith("_") or member in _SPECIAL_METHODS
    }
    facts = [f"is a {base}" for base in _public_bases(cls, public)]
    facts += [needs(f"a subclass to define {member}") for member in _left_to_subclasses(cls)]
    if issubclass(cls, enum.Enum):
        facts += [f".{member.name} equals {member.value!r}" for member in cls]

    surface = {name: facts}
    parameters = _constructor_parameters(cls, own_classes)
    # A constructor that needs a private argument is not offered to users.
    if not any(one.name.startswith("_") and one.default is Parameter.empty for one in parameters):
        surface[f"{name}()"] = _parameter_facts(parameters)
    for member, value in members.items():
        if isinstance(value, staticmethod | classmethod) or inspect.isfunction(value):
            surface[f"{name}.{member}"] = _method_facts(cls, member, value)
        else:
            facts.append(f".{member}")
    return surface


def _member_names(cls, own_classes):
    names = set()
    for base in own_classes:
        names |= {*vars(base), *inspect.get_annotations(base)}
        if inspect.isfunction(constructor := vars(base).get("__init__")):
            names |= {step.argval for step in dis.get_instructions(constructor) if step.opname == "STORE_ATTR"}
    if issubclass(cls, BaseModel):
        names -= {"model_config", "model_post_init"}
    return names


def _public_bases(cls, public):
    bases = cls.__mro__[1:-1]
    ours = [name for name, value in public.items() if any(value is base for base in bases)]
    return [*ours, *(base.__name__ for base in bases if base.__module__ == "builtins")]


def _left_to_subclasses(cls):
    """Abstract methods, and class variables with no value, without which a plugin is refused."""
    unset = [name for name in getattr(cls, "__class_vars__", ()) if not hasattr(cls, name)]
    return sorted({*getattr(cls, "__abstractmethods__", ()), *unset})


def _constructor_parameters(cls, own_classes):
    if issubclass(cls, BaseModel):
        cls.model_rebuild()
        return [_field_as_parameter(name, field) for name, field in cls.model_fields.items()]
    # The signatures that the standard library supplies differ between versions of Python.
    if issubclass(cls, enum.Enum) or not any({"__init__", "__new__"} & set(vars(base)) for base in own_classes):
        return []
    return _parameters(cls)


def _field_as_parameter(name, field):
    default = Parameter.empty if field.is_required() else field.default
    return Parameter(field.alias or name, Parameter.KEYWORD_ONLY, default=default)


def _method_facts(cls, name, method):
    parameters = _parameters(getattr(cls, name))
    if inspect.isfunction(method):
        parameters = parameters[1:]
        facts = _parameter_facts(parameters)
    else:
        facts = ["callable on the class", *_parameter_facts(parameters)]
    if getattr(method, "__isabstractmethod__", False):
        # Users' own versions of the method would not accept even an optional new argument.
        facts += [needs(f"a subclass to accept {parameter.name}") for parameter in parameters]
    return facts
