"""A growing list of integers for each literal, all in one array.

An array of its own would cost a list some 50 bytes, and most lists have two or three entries.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import preallocated
from qbfpre.errors import InputError

MAX_PLACES: Final = 2**31 - 1
# A span: where the list starts in the pool, where it ends, and how far it may grow there.
_END: Final = 1
_LIMIT: Final = 2
_SPAN: Final = 3


@final
class Lists:
    """`capacities` has the length to expect of each list. One that outgrows that moves to the
    pool's end, and leaves less behind than it takes there."""

    def __init__(self, capacities: vec[i32]) -> None:
        spans = preallocated(_SPAN * len(capacities))
        total: i64 = 0
        for capacity in capacities:
            spans = append(append(append(spans, i32(total)), i32(total)), i32(total) + capacity)
            total += i64(capacity)
        self._spans = spans
        self._pool = preallocated(total)
        self._extend(total)

    def grow(self, count: i64) -> None:
        """Have at least so many lists."""
        while len(self._spans) < _SPAN * count:
            self._spans = append(self._spans, 0)

    def start(self, key: i64) -> i64:
        """The entries are `at(k)` for k from `start` up to `end`, until the list is pushed to."""
        return i64(self._spans[_SPAN * key])

    def end(self, key: i64) -> i64:
        return i64(self._spans[_SPAN * key + _END])

    def at(self, place: i64) -> i64:
        return i64(self._pool[place])

    def put(self, place: i64, value: i64) -> None:
        self._pool[place] = i32(value)

    def cut(self, key: i64, end: i64) -> None:
        self._spans[_SPAN * key + _END] = i32(end)

    def copy(self, key: i64) -> vec[i32]:
        return self._pool[self.start(key) : self.end(key)]

    def push(self, key: i64, value: i64) -> None:
        if self.end(key) == i64(self._spans[_SPAN * key + _LIMIT]):
            self._move(key)
        self.put(self.end(key), value)
        self._spans[_SPAN * key + _END] += 1

    def _move(self, key: i64) -> None:
        old, new = self.start(key), i64(len(self._pool))
        size = self.end(key) - old
        self._extend(2 * size + 2)
        for k in range(size):
            self.put(new + k, self.at(old + k))
        self._spans[_SPAN * key] = i32(new)
        self._spans[_SPAN * key + _LIMIT] = i32(len(self._pool))
        self.cut(key, new + size)

    def _extend(self, places: i64) -> None:
        pool = self._pool
        if len(pool) + places > MAX_PLACES:
            raise InputError(f"the formula outgrows the limit of {MAX_PLACES} words")
        for _ in range(places):
            pool = append(pool, 0)
        self._pool = pool
