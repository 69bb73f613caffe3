"""The facts about commands: their arguments and flags."""

import typer

from facts import Surface, is_simple, needs


def describe_commands(name: str, app: typer.Typer) -> Surface:
    return _describe(name, typer.main.get_command(app))


def _describe(name, command):
    arguments = [one for one in command.params if one.param_type_name == "argument"]
    options = [one for one in command.params if one.param_type_name == "option"]
    facts = []
    # Users never type an argument's name, so only its position counts.
    for position, argument in enumerate(arguments, start=1):
        facts += _parameter_facts(f"argument {position}", argument)
        if argument.required:
            facts.append(needs(f"argument {position}"))
    for option in options:
        for flag in (*option.opts, *option.secondary_opts):
            facts += [f"{flag} is a switch"] if option.is_flag else _parameter_facts(flag, option)
        if option.required:
            facts.append(needs(option.opts[0]))

    surface = {name: facts}
    for word, subcommand in getattr(command, "commands", {}).items():
        surface |= _describe(f"{name} {word}", subcommand)
    return surface


def _parameter_facts(label, parameter):
    facts = [f"{label} takes a value"]
    if parameter.multiple or parameter.nargs == -1:
        facts.append(f"{label} may be repeated")
    if parameter.default is not None and is_simple(parameter.default):
        facts.append(f"{label}={parameter.default!r}")
    return facts
