"""The order of the passes, written as in `unit,[ve*,ve-excess=50],(subsume,ve)*,(exp,ve)*3`.

A star repeats what it follows until a round changes nothing, or at most so many times. Square
brackets hold an attempt, and `NAME=VALUE` among its items sets one of its limits or bounds.
"""

import re
from collections.abc import Container, Iterator, Mapping
from typing import NamedTuple

from qbfpre.errors import OptionError

_TOKEN = re.compile(r"[\w-]+(?:=\d{1,18}(?:\.\d+)?)?|\*\d{0,9}|\S")
_MAX_NESTING = 50
_LIMITS = ("ticks", "universals", "lead", "pace")
_CLOSERS = {"(": ")", "[": "]"}


class Group(NamedTuple):
    items: tuple["Group | Attempt | str", ...]
    #: The most rounds; None is no limit.
    rounds: int | None = 1

    def names(self) -> Iterator[str]:
        for item in self.items:
            yield from [item] if isinstance(item, str) else item.names()

    def keeping(self, names: Container[str]) -> "Group":
        items = [item if isinstance(item, str) else item.keeping(names) for item in self.items]
        kept = [k for k in items if (k in names if isinstance(k, str) else any(k.names()))]
        return Group(tuple(kept), self.rounds)

    def attempts(self) -> list["Attempt"]:
        return [item for item in self.items if isinstance(item, Attempt)]

    def without_attempts(self) -> "Group":
        return Group(tuple(k for k in self.items if not isinstance(k, Attempt)), self.rounds)


class Attempt(NamedTuple):
    order: Group
    #: By their flags' names.
    bounds: Mapping[str, int | float]
    #: All that it may spend, before the effort scales that.
    ticks: int | float = 30_000_000
    #: It is skipped if the formula has more.
    universals: int | float = float("inf")
    #: The ticks that it gets at once, and then as a percentage of the main line's.
    lead: int | float = 1_000_000
    pace: int | float = 50

    def names(self) -> Iterator[str]:
        return self.order.names()

    def keeping(self, names: Container[str]) -> "Attempt":
        return self._replace(order=self.order.keeping(names))


class _Open(NamedTuple):
    """A bracket whose end has not come yet."""

    closer: str
    items: list[Group | Attempt | str]
    settings: dict[str, int | float]

    def closed(self) -> Group | Attempt:
        group, bounds = Group(tuple(self.items)), dict(self.settings)
        if self.closer != "]":
            return group
        limits = {name: bounds.pop(name) for name in _LIMITS if name in bounds}
        return Attempt(group, bounds, **limits)


def parse(text: str) -> Group:
    def refuse(why: str) -> OptionError:
        return OptionError(f"in the pipeline {text!r}, {why}")

    levels, before = [_Open("", [], {})], ","
    for token in _TOKEN.findall(text):
        level, wants_item = levels[-1], before in (",", *_CLOSERS)
        if wants_item and token in _CLOSERS:
            if token == "[" and len(levels) > 1:
                raise refuse("an attempt stands inside a group or another attempt")
            levels.append(_Open(_CLOSERS[token], [], {}))
            if len(levels) > _MAX_NESTING:
                raise refuse("the groups are nested too deeply")
        elif wants_item and "=" in token[1:] and level.closer == "]":
            name, value = token.split("=")
            level.settings[name] = float(value) if "." in value else int(value)
        elif wants_item and token[0].isalpha() and "=" not in token:
            level.items.append(token)
        elif not wants_item and token == level.closer:
            levels[-2].items.append(levels[-1].closed())
            levels.pop()
        elif not wants_item and token[0] == "*" and "=" not in before and _repeats(level.items[-1]):
            level.items[-1] = Group((level.items[-1],), int(token[1:]) if token[1:] else None)
        elif wants_item or token != ",":
            raise refuse(f"{token!r} is out of place")
        before = token
    if before in (",", *_CLOSERS):
        raise refuse("a technique is missing at the end")
    if len(levels) > 1:
        raise refuse(f"a `{levels[-1].closer}` is missing")
    return Group(tuple(levels[0].items))


def _repeats(item: Group | Attempt | str) -> bool:
    """Whether a star may follow it."""
    return isinstance(item, str) or (isinstance(item, Group) and item.rounds == 1)
