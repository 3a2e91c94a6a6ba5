"""The order of the techniques' invocations, written as in `unit,(subsume,ve)*,(exp,ve)*3`.

A star repeats what it follows until a round changes nothing, or at most so many times.
"""

import re
from collections.abc import Container, Iterator
from typing import NamedTuple

from qbfpre.errors import OptionError

_TOKEN = re.compile(r"[\w-]+|\*\d{0,9}|\S")
_MAX_NESTING = 50


class Group(NamedTuple):
    items: tuple["Group | str", ...]
    #: The most rounds; None is no limit.
    rounds: int | None = 1

    def names(self) -> Iterator[str]:
        for item in self.items:
            yield from [item] if isinstance(item, str) else item.names()

    def keeping(self, names: Container[str]) -> "Group":
        items = [item if isinstance(item, str) else item.keeping(names) for item in self.items]
        kept = [item for item in items if (item in names if isinstance(item, str) else item.items)]
        return Group(tuple(kept), self.rounds)


def parse(text: str) -> Group:
    def refuse(why: str) -> OptionError:
        return OptionError(f"in the pipeline {text!r}, {why}")

    levels: list[list[Group | str]] = [[]]
    wants_item = True
    for token in _TOKEN.findall(text):
        if wants_item and token == "(":
            levels.append([])
            if len(levels) > _MAX_NESTING:
                raise refuse("the groups are nested too deeply")
        elif wants_item and token[0].isalpha():
            levels[-1].append(token)
            wants_item = False
        elif not wants_item and token == ",":
            wants_item = True
        elif not wants_item and token == ")" and len(levels) > 1:
            items = levels.pop()
            levels[-1].append(Group(tuple(items)))
        elif not wants_item and token[0] == "*" and _is_single(levels[-1][-1]):
            levels[-1][-1] = Group((levels[-1][-1],), int(token[1:]) if token[1:] else None)
        else:
            raise refuse(f"{token!r} is out of place")
    if wants_item or len(levels) > 1:
        raise refuse("a technique is missing at the end" if wants_item else "a `)` is missing")
    return Group(tuple(levels[0]))


def _is_single(item: Group | str) -> bool:
    return isinstance(item, str) or item.rounds == 1
