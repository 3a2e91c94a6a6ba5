"""What a command line that failed may have meant."""

import os

from qbfpre.cli import COMMANDS
from qbfpre.errors import Error, InputError, OptionError, suggestion


def explained(error: InputError | OptionError, arguments: list[str]) -> Error | None:
    """A better error, if the command's name is mistyped or comes too late."""
    first = arguments[0] if arguments else "-"
    if first in COMMANDS or os.path.lexists(first):
        return None
    if first.startswith("-"):
        name = _late_command(arguments)
        advice = f"the command's name comes first: qbfpre {name} {first} ..."
        return OptionError(advice) if name else None
    hint = suggestion(first, [*COMMANDS, "--help", "--version"])
    return type(error)(f"no such command or file: {first}{hint}") if hint else None


def _late_command(arguments: list[str]) -> str:
    """A command's name that stands before any file, and is neither a file nor a flag's value."""
    from qbfpre.peers.arguments import split
    from qbfpre.pipeline.command_flags import RUN

    try:
        words = iter(split(arguments)[1])
    except OptionError:
        return ""
    with_value = {each for flag in RUN.values() if flag.value for each in flag.spellings}
    without = {each for flag in RUN.values() for each in flag.spellings} - with_value
    may_be_value = False  # after another command's flag
    for word in words:
        if word in COMMANDS and not os.path.lexists(word):
            return word
        if word in with_value:
            next(words, None)
        elif word in ("-", "--") or not (word.startswith("-") or may_be_value):
            break
        may_be_value = word.startswith("-") and word not in with_value | without
    return ""
