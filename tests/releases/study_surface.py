"""The facts about study files: each mapping's keys, what they take, and which are required.

An entry is a mapping, such as "structure frame" or "structure frame.damping". In a key, `[]` stands for the items of a
list and `.*` for entries that the user names.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, get_args, get_origin

from pydantic import BaseModel

from facts import Surface, needs
from seisrel.api import Distribution, Plugin


def describe_studies(schema: dict, registry) -> Surface:
    """`schema` is what `seisrel schema` prints, and `registry` what `installed_plugins` gives."""
    surface = {}
    _add_mapping(surface, "study", schema)
    for name, definition in schema["$defs"].items():
        surface[name] = []
        for option in definition["anyOf"]:
            if "properties" in option:
                _add_mapping(surface, f"{name} {_option_name(option)}", option)

    for kind in registry.kinds():
        if default := registry.default(kind):
            surface[kind].append(f"is {default.name} by default")
        # The schema leaves required keys out, since a preset or a case may supply them. The models have them.
        for name, plugin in registry.of_kind(kind).items():
            for entry, keys in _required_keys(f"{kind} {name}", [plugin]):
                surface[entry] += map(needs, keys)
    return {entry: list(dict.fromkeys(facts)) for entry, facts in surface.items()}


def _option_name(option):
    """A plugin's `use`, a distribution's name, or else the first key."""
    key, value = next(iter(option["properties"].items()))
    return value.get("const", key)


def _add_mapping(surface, entry, schema):
    facts = surface.setdefault(entry, [])
    for key, value in schema["properties"].items():
        facts += _value_facts(surface, entry, key, value)
    facts += map(needs, schema["required"])


def _value_facts(surface, entry, key, schema):
    """Also adds an entry for each mapping within the value."""
    if "anyOf" in schema:
        return [fact for option in schema["anyOf"] for fact in _value_facts(surface, entry, key, option)]
    if "$ref" in schema:
        return [f"{key}: {schema['$ref'].rpartition('/')[2]}"]
    if "const" in schema:
        return [f"{key}: {schema['const']!r}"]
    if "enum" in schema:
        return [f"{key}: {word!r}" for word in schema["enum"]]
    if "properties" in schema:
        _add_mapping(surface, f"{entry}.{key}", schema)
        return [f"{key}: mapping"]
    if "items" in schema:
        return _value_facts(surface, entry, f"{key}[]", schema["items"])
    if "additionalProperties" in schema:
        return _value_facts(surface, entry, f"{key}.*", schema["additionalProperties"])
    types = schema.get("type", "anything")
    return [f"{key}: {one}" for one in (types if isinstance(types, list) else [types])]


def _required_keys(entry, models):
    """Of this mapping and those within it. Where several models may serve, a key is required if all require it."""
    required, nested = [], {}
    for model in models:
        model.model_rebuild()
        fields = {field.alias or name: field for name, field in model.model_fields.items()}
        required.append({key for key, field in fields.items() if field.is_required()})
        if shortcuts := getattr(model, "shortcuts", None):
            shortcuts.model_rebuild()
            fields = shortcuts.model_fields | fields
        for key, field in fields.items():
            for path, group in _groups_in(key, field.annotation):
                nested.setdefault(path, []).append(group)
    yield entry, sorted(set.intersection(*required))
    for path, groups in nested.items():
        yield from _required_keys(f"{entry}.{path}", groups)


def _groups_in(path, annotation):
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is None:
        if _is_group(annotation):
            yield path, annotation
    elif origin in (dict, Mapping):
        yield from _groups_in(f"{path}.*", arguments[1])
    elif origin is Annotated:
        yield from _groups_in(path, arguments[0])
    else:
        inner = f"{path}[]" if origin in (tuple, list, Sequence) else path
        for argument in arguments:
            yield from _groups_in(inner, argument)


def _is_group(annotation):
    """Plugins and distributions are models too, but have entries of their own."""
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return is_model and not issubclass(annotation, Plugin | Distribution)
