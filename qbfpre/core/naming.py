"""The names of a formula's variables, and literals that go by name or by number."""

import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral
from typing import Any, NamedTuple

from proofs.flat import MAX_VARIABLE
from qbfpre.errors import InputError, OptionError, printable, suggestion

_MOST_TO_SUGGEST_FROM = 10_000


class Gates(NamedTuple):
    """A circuit's gates. There may be millions, so a name is spelled only when it is asked for."""

    #: Rising.
    numbers: "array[int]"
    #: Of each gate. Symbol s is spelled from `ends[s - 1]` up to `ends[s]`.
    symbols: "array[int]"
    ends: "array[int]"
    spellings: bytes

    def name(self, number: int) -> str | None:
        """None for a variable, and empty for a gate that rewriting brought in."""
        k = bisect_left(self.numbers, number)
        if k == len(self.numbers) or self.numbers[k] != number:
            return None
        start, end = self.ends[self.symbols[k] - 1], self.ends[self.symbols[k]]
        return self.spellings[start:end].decode("utf-8", "surrogateescape")


class Naming(NamedTuple):
    """The variables of a circuit. Any other number of its formula stands for a gate."""

    names: dict[int, str]
    #: Those of the prefix, free ones too. Quantifier gates bind the rest.
    own: frozenset[int]
    gates: Gates | None = None


def given_names(source: Any) -> dict[int, str]:
    """From numbers to names, from names to numbers, or from a pysat `IDPool`."""
    if hasattr(source, "id2obj"):
        pairs = [(number, str(thing)) for number, thing in source.id2obj.items()]
    elif isinstance(source, Mapping):
        pairs = [(v, k) if isinstance(k, str) else (k, v) for k, v in source.items()]
    else:
        raise InputError(f"names takes a dict or a pysat IDPool, not {type(source).__name__}")
    for number, name in pairs:
        if not _is_integer(number) or not 0 < number <= MAX_VARIABLE:
            raise InputError(f"cannot name {number!r}: variables run from 1 to {MAX_VARIABLE}")
        if not isinstance(name, str) or not name.isprintable() or not re.match(r"[^-\s]", name):
            raise InputError(f"{name!r} is no name: that is printable text, with no sign in front")
    names = {int(number): name for number, name in pairs}
    if len(names) < len(pairs):
        raise InputError("a variable has two names")
    numbers = {name: number for number, name in names.items()}
    for number, name in names.items():
        if numbers[name] != number:
            raise InputError(f"variables {number} and {numbers[name]} are both named {name!r}")
    return names


def listed_literals(texts: Iterable[str] | None) -> list[str]:
    """From the values of `--assume`."""
    return re.findall(r"[^,\s]+", " ".join(texts or ()))


def numbered_literals(
    given: Iterable[int | str] | None,
    numbers: Callable[[], Mapping[str, int]],
    largest: int,
    verb: str,
) -> list[int]:
    """Each once, in their order. A string is a name, or a numeral where nothing has a name.

    Raises OptionError for a variable that is not there, and for both signs of one.
    """
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable | None):
        raise OptionError(f"cannot {verb} {printable(repr(given))}: pass a list such as [3, -7]")
    literals: dict[int, None] = {}
    known = None
    for item in () if given is None else given:
        if isinstance(item, str):
            known = numbers() if known is None else known
            literal = _named(item, known)
        else:
            literal = int(item) if _is_integer(item) else 0
        if not 0 < abs(literal) <= largest:
            hint = _hint(item, known)
            raise OptionError(f"cannot {verb} {item!r}: the formula has no such variable{hint}")
        if -literal in literals:
            raise OptionError(f"cannot {verb} {item!r} and its negation too")
        literals[literal] = None
    return list(literals)


def _is_integer(item: object) -> bool:
    return isinstance(item, Integral) and not isinstance(item, bool)


def _named(word: str, known: Mapping[str, int]) -> int:
    if known:
        return known.get(word.removeprefix("-"), 0) * (-1 if word.startswith("-") else 1)
    return int(word) if re.fullmatch("-?[0-9]{1,30}", word) else 0


def _hint(item: object, known: Mapping[str, int] | None) -> str:
    if not isinstance(item, str) or _named(item, {}):
        return ""
    if not known:
        return "; literals look like 3,-7"
    return suggestion(item.removeprefix("-"), known) if len(known) < _MOST_TO_SUGGEST_FROM else ""
