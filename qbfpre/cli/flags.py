"""The flags that make up `Options`, shared by every command that preprocesses.

They are read before the command's own flags, because their set depends on the installed
techniques, and because each takes bloqqer's three spellings: `--x`, `--no-x` and `--x=N`.
"""

import re
from collections.abc import Iterator
from typing import Any

from qbfpre.cli import bloqqer, say
from qbfpre.errors import OptionError
from qbfpre.options import Options
from qbfpre.registry import techniques
from qbfpre.settings import all_bounds

# Flags by the field that they set.
_SWITCHES = {"qup": "qup", "keep": "keep", "paranoid": "paranoid"}
_SWITCHES["partial-assignment"] = "freeze_outermost"
_VALUED = ("preset", "only", "pipeline", "time-limit", "timeout", "effort", "seed", "freeze")
_MAX_FROZEN = 10**8


def known_flags() -> Iterator[str]:
    switches = [*_SWITCHES, *techniques()]
    names = [*switches, *(f"no-{name}" for name in switches), *_VALUED, *all_bounds()]
    yield from (f"--{name}" for name in (*names, *bloqqer.LIMITS))


def split(arguments: list[str]) -> tuple[Options, list[str]]:
    """The options that the arguments ask for, and the arguments that are not about them."""
    reader = _Reader(iter(arguments))
    for argument in reader.arguments:
        if argument == "--":
            reader.rest += [argument, *reader.arguments]
        elif not reader.take(bloqqer.SHORT.get(argument, argument)):
            reader.rest.append(argument)
    return Options(**reader.fields), reader.rest


class _Reader:
    def __init__(self, arguments: Iterator[str]) -> None:
        self.arguments = arguments
        self.fields: dict[str, Any] = {"techniques": {}, "bounds": {}}
        self.rest: list[str] = []

    def take(self, argument: str) -> bool:
        match = re.fullmatch(r"--(no-)?([\w-]+)(?:=(.*))?", argument, re.DOTALL)
        if match is None or (match[1] and match[3] is not None):
            return False
        name, value = match[2], "0" if match[1] else match[3]
        if name in _VALUED or name in all_bounds():
            self._take_value(name, value if value is not None else self._following(name))
        elif name in techniques():
            self.fields["techniques"][name] = _count(name, value) > 0
        elif name in _SWITCHES:
            self.fields[_SWITCHES[name]] = _count(name, value) > 0
        else:
            return self._take_bloqqer(name, value)
        return True

    def _following(self, name: str) -> str:
        value = next(self.arguments, None)
        if value is None:
            raise OptionError(f"--{name} needs a value")
        return value

    def _take_value(self, name: str, value: str) -> None:
        if name in ("preset", "only", "pipeline"):
            self.fields[name] = value
        elif name == "timeout":
            self.fields["time_limit"] = _amount(name, value) or None
        elif name in ("time-limit", "effort"):
            self.fields[name.replace("-", "_")] = _amount(name, value)
        elif name == "seed":
            self.fields[name] = _count(name, value)
        elif name == "freeze":
            self.fields[name] = [*self.fields.get(name, []), *_variables(value)]
        else:
            self.fields["bounds"][name] = _count(name, value)

    def _take_bloqqer(self, name: str, value: str | None) -> bool:
        if name in bloqqer.LIMITS:
            for flag in bloqqer.LIMITS[name]:
                one_more = self.fields["bounds"].get(flag, all_bounds()[flag].default) + 1
                self.fields["bounds"][flag] = one_more if value is None else _count(name, value)
        elif name in bloqqer.IGNORED:
            _count(name, value)
            say(f"note: --{name} has no effect: {bloqqer.IGNORED[name]}")
        elif name in bloqqer.SWITCHES:
            self.rest += [f"--{name}"] if _count(name, value) else []
        elif name == "output" and value is not None:
            self.rest += [] if _count(name, value) else ["-n"]
        else:
            return name == "output"
        return True


def _count(name: str, value: str | None) -> int:
    if value is not None and not re.fullmatch("[0-9]{1,30}", value):
        raise OptionError(f"--{name} takes an integer from 0 up, not {value!r}")
    return 1 if value is None else int(value)


def _amount(name: str, value: str) -> float:
    try:
        return float(value)
    except ValueError:
        raise OptionError(f"--{name} takes a number, not {value!r}") from None


def _variables(text: str) -> Iterator[int]:
    for word in re.findall(r"[^,\s]+", text):
        match = re.fullmatch(r"([0-9]{1,10})(?:(?:-|\.\.)([0-9]{1,10}))?", word)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 0 < first <= last < first + _MAX_FROZEN:
            raise OptionError(f"--freeze takes variables and ranges, such as 1-4,9, not {word!r}")
        yield from range(first, last + 1)
