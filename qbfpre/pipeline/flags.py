"""The flags that make up `Options`, for every command that preprocesses and for experiments.

Their set depends on the installed techniques, each takes bloqqer's three spellings (`--x`,
`--no-x` and `--x=N`), and a later one overrules an earlier.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

from qbfpre.core.freezing import listed_variables
from qbfpre.errors import OptionError
from qbfpre.pipeline.flag import Flag
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.peers import bloqqer, hqspre, qratpre
from qbfpre.pipeline.registry import from_file, techniques, with_plugins
from qbfpre.pipeline.settings import all_bounds
from qbfpre.pipeline.technique import MAX_BOUND, Technique

_CHOICE = "Techniques (qbfpre techniques lists their bounds: --NAME-BOUND=N)"
_LIMITS = "Limits and the result"
_GENERAL = (
    Flag(("--preset",), "default, bloqqer, qratpre or light", "NAME", _CHOICE),
    Flag(("--only",), "Run just these", "A,B", _CHOICE),
    Flag(("--pipeline",), "Run this order, such as `unit,(subsume,ve)*,exp*3`", "SPEC", _CHOICE),
    Flag(("--plugin",), "Load the techniques of this Python file, switched on", "FILE", _CHOICE),
    Flag(("--qup/--no-qup",), "Without it, only steps that plain QRAT justifies", "", _CHOICE),
    Flag(("--time-limit",), "Stop after S seconds, with a valid formula and trace", "S", _LIMITS),
    Flag(("--timeout",), "The same, but never use time that is left over", "S", _LIMITS),
    Flag(("--effort",), "Scale every step budget by F", "F", _LIMITS),
    Flag(("--seed",), "Shuffle the clauses first", "N", _LIMITS),
    Flag(("--keep/--no-keep",), "`--keep=0` renumbers the surviving variables", "", _LIMITS),
    Flag(("--freeze",), "Keep these outermost variables open, such as 1-4,9", "VARS", _LIMITS),
    Flag(("-m", "--partial-assignment"), "Freeze the whole outermost block", "", _LIMITS),
    Flag(("--paranoid",), "Check each step, and name the technique at fault", "", _LIMITS),
)
_VALUED = {flag.spellings[0].removeprefix("--") for flag in _GENERAL if flag.value}
# Switches, with the field that they set.
_SWITCHES = {"qup": "qup", "keep": "keep", "paranoid": "paranoid"}
_SWITCHES["partial-assignment"] = "freeze_outermost"


class Request(NamedTuple):
    options: Options
    #: What the user should hear about the flags.
    notes: list[str]
    #: The arguments that it was read from.
    words: list[str]
    #: Whether bloqqer's `--verbose=N` asks for `c` lines on stdout.
    comments: bool = False


def declared() -> Iterator[Flag]:
    yield from _GENERAL
    for name, technique in techniques().items():
        yield Flag((f"--{name}/--no-{name}",), technique.help, heading=_CHOICE)
    yield from (Flag((f"--{name}",), value="N") for name in (*all_bounds(), *bloqqer.LIMITS))


def split(arguments: list[str]) -> tuple[Request, list[str]]:
    """What the arguments ask for, and the arguments that are not about `Options`."""
    plugins = [each for path in plugin_files(arguments) for each in from_file(path)]
    reader = _Reader(iter(arguments), plugins)
    for argument in reader.arguments:
        if argument == "--":
            reader.rest += [argument, *reader.arguments]
        elif not reader.take(bloqqer.SHORT.get(argument, argument)):
            reader.rest.append(argument)
    return Request(Options(**reader.fields), reader.notes, arguments, reader.comments), reader.rest


def plugin_files(arguments: list[str]) -> list[str]:
    """They are loaded first, since their flags may come before them."""
    words = list(takewhile("--".__ne__, arguments))
    apart = [path for flag, path in pairwise(words) if flag == "--plugin"]
    return apart + [word.partition("=")[2] for word in words if word.startswith("--plugin=")]


class _Reader:
    def __init__(self, arguments: Iterator[str], plugins: list[Technique]) -> None:
        self._known = with_plugins(plugins)
        self._bounds = all_bounds(self._known)
        self.arguments = arguments
        self.fields: dict[str, Any] = {"techniques": {}, "bounds": {}, "plugins": plugins}
        self.rest: list[str] = []
        self.notes: list[str] = []
        self.comments = False

    def take(self, argument: str) -> bool:
        match = re.fullmatch(r"--(no-)?([\w-]+)(?:=(.*))?", argument, re.DOTALL)
        if match is None or (match[1] and match[3] is not None):
            return False
        name, value = match[2], "0" if match[1] else match[3]
        if name in _VALUED or name in self._bounds:
            self._take_value(name, value if value is not None else self._following(name))
        elif name in self._known:
            self.fields["techniques"][name] = _is_on(name, value)
        elif name in _SWITCHES:
            self.fields[_SWITCHES[name]] = _is_on(name, value)
        else:
            peers = (self._take_bloqqer, self._take_hqspre, self._take_qratpre)
            return any(take(name, value) for take in peers)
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
            self.fields[name] = max(_amount(name, value), 0) or None
        elif name in ("time-limit", "effort"):
            self.fields[name.replace("-", "_")] = _amount(name, value)
        elif name == "seed":
            self.fields[name] = _count(name, value)
        elif name == "freeze":
            self.fields[name] = [*self.fields.get(name, []), *listed_variables(value)]
        elif name != "plugin":
            self.fields["bounds"][name] = _count(name, value)

    def _take_bloqqer(self, name: str, value: str | None) -> bool:
        if name in bloqqer.LIMITS:
            self._take_limit(name, value)
        elif name in bloqqer.IGNORED:
            _integer(name, value)
            self.notes.append(f"--{name} has no effect: {bloqqer.IGNORED[name]}")
        elif name in bloqqer.SWITCHES:
            self._pass_on(f"--{name}", _is_on(name, value))
        elif name == "verbose":
            self._pass_on("--verbose", _is_on(name, value))
            self.comments = value is not None and _is_on(name, value)
        elif name == "output":
            self._pass_on("-n", not _is_on(name, value))
        else:
            return False
        return True

    def _take_limit(self, name: str, value: str | None) -> None:
        """bloqqer clamps a value to its range, and reads a bare `--x` as one more."""
        bounds, number = self.fields["bounds"], _integer(name, value)
        for flag in bloqqer.LIMITS[name]:
            if name == "bound" and number <= 0:
                bounds.pop(flag, None)
            elif value is None:
                bounds[flag] = min(bounds.get(flag, all_bounds()[flag].default) + 1, MAX_BOUND)
            else:
                bounds[flag] = min(max(number, 0), MAX_BOUND)

    def _pass_on(self, switch: str, is_on: bool) -> None:
        self.rest = [word for word in self.rest if word != switch] + [switch] * is_on

    def _take_hqspre(self, name: str, value: str | None) -> bool:
        if name not in (*hqspre.SWITCHES, *hqspre.IGNORED, "compress"):
            return False
        value = hqspre.number(self._following(name) if value is None else value)
        if name == "compress":
            self.fields["keep"] = not _is_on(name, value)
        elif name in hqspre.SWITCHES:
            self.fields["techniques"][hqspre.SWITCHES[name]] = _is_on(name, value)
        else:
            self.notes.append(f"--{name} has no effect: it tunes a part of HQSpre")
        return True

    def _take_qratpre(self, name: str, value: str | None) -> bool:
        if name in qratpre.SWITCHES:
            self.take(f"--{qratpre.SWITCHES[name]}={int(_is_on(name, value))}")
        elif name in qratpre.IGNORED:
            _integer(name, value)
            self.notes.append(f"--{name} has no effect: {qratpre.IGNORED[name]}")
        elif name == "soft-time-limit":
            self._take_value("timeout", self._following(name) if value is None else value)
        elif name == "permute":
            self.fields.setdefault("seed", 1)
        elif name == "formula-stats":
            self._pass_on("--verbose", True)
        else:
            return False
        return True


def _is_on(name: str, value: str | None) -> bool:
    return _integer(name, value) > 0


def _integer(name: str, value: str | None) -> int:
    if value is not None and not re.fullmatch("-?[0-9]{1,30}", value):
        raise OptionError(f"--{name} takes an integer, not {value!r}")
    return 1 if value is None else int(value)


def _count(name: str, value: str | None) -> int:
    if value is not None and not re.fullmatch("[0-9]{1,30}", value):
        raise OptionError(f"--{name} takes an integer from 0 up, not {value!r}")
    return 1 if value is None else int(value)


def _amount(name: str, value: str) -> float:
    try:
        return float(value)
    except ValueError:
        raise OptionError(f"--{name} takes a number, not {value!r}") from None
