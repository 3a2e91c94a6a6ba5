"""Which levels of the prefix still occur. One that does not no longer parts two blocks."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64


@final
class Levels:
    """Counts the literals of each level.

    A prefix may have any number of vanished levels in a row, so a binary tree finds the next
    that occurs. The leaves are the even levels, then the odd ones, each in order; a node counts
    its children that are not 0.
    """

    def __init__(self, innermost: i64) -> None:
        self._half: i64 = 2
        while 2 * self._half < innermost + 6:
            self._half *= 2
        self._tree = vec[i64]([0] * (4 * self._half))
        # Two levels beyond all others end every search.
        self.enter(innermost + 2)
        self.enter(innermost + 3)

    def _leaf(self, level: i64) -> i64:
        return (2 + (level & 1)) * self._half + (level >> 1)

    def enter(self, level: i64) -> None:
        node = self._leaf(level)
        self._tree[node] += 1
        while self._tree[node] == 1 and node > 1:
            node >>= 1
            self._tree[node] += 1

    def leave(self, level: i64) -> None:
        node = self._leaf(level)
        assert self._tree[node] > 0, "a level is left only as often as it was entered"
        self._tree[node] -= 1
        while self._tree[node] == 0:
            node >>= 1
            self._tree[node] -= 1

    def first_from(self, level: i64) -> i64:
        """The first that occurs among this level and the deeper ones of its quantifier."""
        tree, start = self._tree, self._leaf(level)
        node = start
        while tree[node] == 0:
            while node & 1:
                node >>= 1
            node += 1
        while node < 2 * self._half:
            node = 2 * node if tree[2 * node] != 0 else 2 * node + 1
        return level + 2 * (node - start)

    def take_between(self, level: i64, block_end: i64) -> list[int]:
        """Remove the other quantifier's levels inside a block, and return them."""
        taken: list[int] = []
        while (inside := self.first_from(level + 1)) < block_end:
            self.leave(inside)
            taken.append(inside)
        return taken
