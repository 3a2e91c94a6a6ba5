"""Growable arrays of native integers that can also shrink."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.rejection import Rejected

MAX_PLACES: Final = 2**31 - 1

# The words that describe a row lie side by side, so that they cost one cache miss.
START: Final = 0
FILL: Final = 1
CAPACITY: Final = 2
HEAD_WORDS: Final = 3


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
        """`expected` has the capacity to begin with, by literal."""
        self._heads = vec[i32]([0] * (HEAD_WORDS * len(expected)))
        end: i64 = 0
        for key in range(len(expected)):
            self._heads[HEAD_WORDS * key + START] = i32(end)
            self._heads[HEAD_WORDS * key + CAPACITY] = expected[key]
            end += i64(expected[key])
        self.pool = vec[i32]()
        self._used: i64 = 0
        self._reserve(end)

    def grow(self, count: i64) -> None:
        while len(self._heads) < HEAD_WORDS * count:
            self._heads = append(self._heads, 0)

    def start(self, key: i64) -> i64:
        return i64(self._heads[HEAD_WORDS * key + START])

    def size(self, key: i64) -> i64:
        return i64(self._heads[HEAD_WORDS * key + FILL])

    def shrink(self, key: i64, size: i64) -> None:
        self._heads[HEAD_WORDS * key + FILL] = i32(size)

    def extend(self, key: i64, count: i64) -> i64:
        """Make the stack one or two entries longer, and return where in the pool those are."""
        heads, head = self._heads, HEAD_WORDS * key
        start, size = i64(heads[head + START]), i64(heads[head + FILL])
        if size + count > i64(heads[head + CAPACITY]):
            old, start = start, self._reserve(2 * size + 4)
            pool = self.pool
            for index in range(size):
                pool[start + index] = pool[old + index]
            heads[head + START], heads[head + CAPACITY] = i32(start), i32(2 * size + 4)
        heads[head + FILL] = i32(size + count)
        return start + size

    def _reserve(self, count: i64) -> i64:
        """Where so many new places start."""
        start = self._used
        if start + count > MAX_PLACES:
            raise Rejected(0, f"the lists of clauses outgrow the limit, {MAX_PLACES} words")
        self._used += count
        if self._used > len(self.pool):
            old, pool = (
                self.pool,
                vec[i32]([0] * (self._used + (self._used >> (1 if start else 3)))),
            )
            for index in range(start):
                pool[index] = old[index]
            self.pool = pool
        return start
