"""What a family hands over. Its clauses come one at a time, so that no list of them is held."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

Blocks: TypeAlias = list[tuple[str, Sequence[int]]]
Clauses: TypeAlias = Iterator[Sequence[int]]


class Recipe(NamedTuple):
    prefix: Blocks
    clauses: Clauses
    comments: Iterable[str] = ()


class Numbering:
    """Hands out consecutive variables, from 1."""

    def __init__(self) -> None:
        self._next = 1

    def take(self, count: int) -> range:
        self._next += count
        return range(self._next - count, self._next)
