"""The flags that make up `Options`, for every command that preprocesses and for experiments.

Their set depends on the installed techniques, each takes bloqqer's three spellings (`--x`,
`--no-x` and `--x=N`), and a later one overrules an earlier.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from qbfpre.errors import OptionError
from qbfpre.pipeline import bloqqer
from qbfpre.pipeline.flag import Flag
from qbfpre.pipeline.options import Options
from qbfpre.pipeline.registry import techniques
from qbfpre.pipeline.settings import all_bounds

_CHOICE = "Techniques (qbfpre techniques lists their bounds: --NAME-BOUND=N)"
_LIMITS = "Limits and the result"
_GENERAL = (
    Flag(("--preset",), "default, bloqqer, qratpre or light", "NAME", _CHOICE),
    Flag(("--only",), "Run just these", "A,B", _CHOICE),
    Flag(("--pipeline",), "Run this order, such as `unit,(subsume,ve)*,exp*3`", "SPEC", _CHOICE),
    Flag(("--qup/--no-qup",), "Without it, only steps that plain QRAT justifies", "", _CHOICE),
    Flag(("--time-limit",), "Stop after S seconds, with a valid formula and trace", "S", _LIMITS),
    Flag(("--timeout",), value="S"),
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
_MAX_FROZEN = 10**8


class Request(NamedTuple):
    options: Options
    #: What the user should hear about the flags.
    notes: list[str]


def declared() -> Iterator[Flag]:
    yield from _GENERAL
    for name, technique in techniques().items():
        yield Flag((f"--{name}/--no-{name}",), technique.help, heading=_CHOICE)
    yield from (Flag((f"--{name}",), value="N") for name in (*all_bounds(), *bloqqer.LIMITS))


def split(arguments: list[str]) -> tuple[Request, list[str]]:
    """What the arguments ask for, and the arguments that are not about `Options`."""
    reader = _Reader(iter(arguments))
    for argument in reader.arguments:
        if argument == "--":
            reader.rest += [argument, *reader.arguments]
        elif not reader.take(bloqqer.SHORT.get(argument, argument)):
            reader.rest.append(argument)
    return Request(Options(**reader.fields), reader.notes), reader.rest


class _Reader:
    def __init__(self, arguments: Iterator[str]) -> None:
        self.arguments = arguments
        self.fields: dict[str, Any] = {"techniques": {}, "bounds": {}}
        self.rest: list[str] = []
        self.notes: list[str] = []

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
            self.notes.append(f"--{name} has no effect: {bloqqer.IGNORED[name]}")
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
