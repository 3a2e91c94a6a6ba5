"""Growable arrays of native integers that can also shrink."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.rejection import Rejected

MAX_PLACES: Final = 2**31 - 1


def padded(items: vec[i64], size: i64) -> vec[i64]:
    """The array, with zeros added up to this size."""
    if len(items) == 0:
        return vec[i64]([0] * size)
    while len(items) < size:
        items = append(items, 0)
    return items


@final
class Stack:
    """The first `size` entries of `items` count; lowering `size` drops the rest."""

    def __init__(self) -> None:
        self.items = vec[i64]()
        self.size: i64 = 0

    def push(self, item: i64) -> None:
        if self.size < len(self.items):
            self.items[self.size] = item
        else:
            self.items = append(self.items, item)
        self.size += 1

    def pop(self) -> i64:
        self.size -= 1
        return self.items[self.size]

    def to_list(self) -> list[int]:
        return [self.items[index] for index in range(self.size)]


@final
class Rows:
    """A stack for each literal, all in `pool`. A full one moves, and may take the pool along."""

    def __init__(self, expected: vec[i32]) -> None:
        """`expected` has the size to make room for, by literal."""
        self.starts = vec[i32]([0] * len(expected))
        self.sizes = vec[i32]([0] * len(expected))
        self._rooms = expected
        end: i64 = 0
        for key in range(len(expected)):
            self.starts[key] = i32(end)
            end += i64(expected[key])
        self.pool = vec[i32]()
        self._reserve(end)

    def grow(self, count: i64) -> None:
        while len(self.starts) < count:
            self.starts = append(self.starts, 0)
            self.sizes = append(self.sizes, 0)
            self._rooms = append(self._rooms, 0)

    def push(self, key: i64, item: i64) -> None:
        size = i64(self.sizes[key])
        if size == i64(self._rooms[key]):
            old, new = i64(self.starts[key]), self._reserve(2 * size + 2)
            for index in range(size):
                self.pool[new + index] = self.pool[old + index]
            self.starts[key], self._rooms[key] = i32(new), i32(2 * size + 2)
        self.pool[i64(self.starts[key]) + size] = i32(item)
        self.sizes[key] += 1

    def _reserve(self, count: i64) -> i64:
        """Where so many new places start."""
        start: i64 = len(self.pool)
        if start + count > MAX_PLACES:
            raise Rejected(0, f"the lists of clauses outgrow the limit, {MAX_PLACES} words")
        while len(self.pool) < start + count:
            self.pool = append(self.pool, 0)
        return start
