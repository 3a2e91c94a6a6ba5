"""The worklists in which the store tells each pass what changed since its last invocation."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i64

from proofs.buffer import Buffer


@final
class LiteralWorklist:
    """First in, first out; a literal that is waiting is not queued again.

    It starts with the literals below `bound`, which take no memory.
    """

    def __init__(self, bound: i64 = 0) -> None:
        self._next: i64 = 2
        self._bound = bound
        self._items = Buffer()
        self._head: i64 = 0
        self._waiting = vec[bool]()

    def push(self, literal: i64) -> None:
        if self._next <= literal < self._bound:
            return
        while len(self._waiting) <= literal:
            self._waiting = append(self._waiting, False)
        if not self._waiting[literal]:
            self._waiting[literal] = True
            self._items.push(literal)

    def is_empty(self) -> bool:
        return self._head == self._items.size and self._next >= self._bound

    def pop(self) -> i64:
        """The next literal, or 0."""
        if self._next < self._bound:
            self._next += 1
            return self._next - 1
        if self.is_empty():
            return 0
        literal = self._items.at(self._head)
        self._waiting[literal] = False
        self._head += 1
        if self.is_empty():
            self._head = 0
            self._items.clear()
            self._items.trim()
        return literal


@final
class ClauseWorklist:
    """Clauses still to visit: those in `pending`, and all from `cursor` to the arena's end.

    The store keeps both right when it moves clauses.
    """

    def __init__(self, cursor: i64) -> None:
        self.cursor = cursor
        self.pending = Buffer()
