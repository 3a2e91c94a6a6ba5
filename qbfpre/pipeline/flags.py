"""Reading the flags that make up `Options`, for every command that preprocesses.

Their set depends on the installed techniques, a switch has three spellings (`--x`, `--no-x` and
`--x=N`), and a later flag overrules an earlier.
"""

import re
from collections.abc import Iterator
from itertools import islice, pairwise, takewhile
from typing import Any

from qbfpre.errors import OptionError
from qbfpre.pipeline.flag import Flag, as_amount, as_count, as_switch
from qbfpre.pipeline.options import CHOICE, DECLARATIONS, Options
from qbfpre.pipeline.registry import from_file, techniques, with_plugins
from qbfpre.pipeline.settings import all_bounds

_GENERAL = {field: each.flag for field, each in DECLARATIONS.items() if each.flag}
_FIELD_BY_NAME = {name: field for field, flag in _GENERAL.items() for name in flag.names()}
_LONG_BY_SHORT = {
    short: f"--{flag.names()[0]}"
    for flag in _GENERAL.values()
    for short in flag.spellings
    if not short.startswith("--")
}


def declared() -> Iterator[Flag]:
    yield from _GENERAL.values()
    for name, technique in techniques().items():
        yield Flag((f"--{name}/--no-{name}",), technique.help, heading=CHOICE)
    for name, bound in all_bounds().items():
        yield (
            Flag((f"--{name}/--no-{name}",))
            if bound.kind is bool
            else Flag((f"--{name}",), value="N")
        )


def plugin_files(arguments: list[str]) -> list[str]:
    """They are loaded first, since their flags may come before them."""
    words = list(takewhile("--".__ne__, arguments))
    apart = [path for flag, path in pairwise(words) if flag == "--plugin"]
    return apart + [word.partition("=")[2] for word in words if word.startswith("--plugin=")]


class Reader:
    """Takes the flags out of a command line. The other arguments go to `rest`, in their order."""

    def __init__(self, arguments: list[str]) -> None:
        plugins = [each for path in plugin_files(arguments) for each in from_file(path)]
        self._known = with_plugins(plugins)
        self._bounds = all_bounds(self._known)
        self._arguments = iter(arguments)
        self.fields: dict[str, Any] = {"techniques": {}, "bounds": {}, "plugins": plugins}
        self.rest: list[str] = []

    def read(self) -> Options:
        for argument in self._arguments:
            if argument == "--":
                self.rest += [argument, *self._arguments]
            elif argument == "--assume":  # its value may look like a flag
                self.rest += [argument, *islice(self._arguments, 1)]
            elif not self.take_word(argument):
                self.rest.append(argument)
        return Options(**self.fields)

    def take_word(self, word: str) -> bool:
        word = _LONG_BY_SHORT.get(word, word)
        match = re.fullmatch(r"--(no-)?([\w-]+)(?:=(.*))?", word, re.DOTALL)
        if match is None or (match[1] and match[3] is not None):
            return False
        return self.take(match[2], "0" if match[1] else match[3])

    def take(self, name: str, value: str | None) -> bool:
        """Apply `--name` or `--name=value`, and tell whether it is known."""
        if field := _FIELD_BY_NAME.get(name):
            if parse := DECLARATIONS[field].parse:
                self.fields[field] = parse(name, self.value(name, value), self.fields.get(field))
            else:
                self.fields[field] = as_switch(name, value)
        elif name in self._bounds:
            self.fields["bounds"][name] = self._bound(name, value)
        elif name in self._known:
            self.fields["techniques"][name] = as_switch(name, value)
        else:
            return False
        return True

    def value(self, name: str, attached: str | None) -> str:
        """The flag's value, which is the next word unless it is attached."""
        value = next(self._arguments, None) if attached is None else attached
        if value is None:
            raise OptionError(f"--{name} needs a value")
        return value

    def _bound(self, name: str, value: str | None) -> int | float | bool:
        kind = self._bounds[name].kind
        if kind is bool:
            return as_switch(name, value)
        return (as_amount if kind is float else as_count)(name, self.value(name, value))
