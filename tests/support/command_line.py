"""The commands and flags that a Typer app has."""

from typer.main import get_command

from yakkan.apps.cli.main import build_app, command_names


def commands_of(command, words):
    """Groups too, by the words that call each."""
    found = {words: command}
    for name, each in getattr(command, "commands", {}).items():
        found |= commands_of(each, f"{words} {name}")
    return found


def flags_of(command):
    options = (each for each in command.params if each.param_type_name == "option")
    return {flag: each for each in options for flag in (*each.opts, *each.secondary_opts)}


COMMANDS = commands_of(get_command(build_app(command_names())), "yakkan")
