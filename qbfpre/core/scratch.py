"""Working memory that is reused, so that inner loops allocate nothing."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

_LAST_STAMP: Final = 2**31 - 1


@final
class Marks:
    """A set of literals, variables or clauses that is emptied in constant time."""

    def __init__(self) -> None:
        self._stamps = vec[i32]()
        self._now: i64 = 0

    def reset(self, bound: i64) -> None:
        """Empty the set, and make room for members below `bound`."""
        if len(self._stamps) < bound or self._now == _LAST_STAMP:
            self._stamps = vec[i32]([0] * (bound + (bound >> 2)))
            self._now = 0
        self._now += 1

    def add(self, member: i64) -> None:
        self._stamps[member] = i32(self._now)

    def discard(self, member: i64) -> None:
        self._stamps[member] = 0

    def has(self, member: i64) -> bool:
        return i64(self._stamps[member]) == self._now


def grown(array: vec[i32], length: i64) -> vec[i32]:
    """The array, padded with zeros to at least this length."""
    while len(array) < length:
        array = append(array, 0)
    return array


def ordered_by(items: vec[i32], keys: vec[i32]) -> vec[i32]:
    """The items by rising key, and in their old order where keys are equal. No key is negative."""
    count: i64 = len(items)
    largest: i64 = 0
    for key in keys:
        largest = max(largest, i64(key))
    shift: i64 = 0
    while largest >> shift:  # a radix sort, a byte a pass
        starts = vec[i64]([0] * 257)
        for key in keys:
            starts[(i64(key) >> shift & 255) + 1] += 1
        for digit in range(i64(256)):
            starts[digit + 1] += starts[digit]
        new_items = vec[i32]([0] * count)
        new_keys = vec[i32]([0] * count)
        for k in range(count):
            digit = i64(keys[k]) >> shift & 255
            new_items[starts[digit]] = items[k]
            new_keys[starts[digit]] = keys[k]
            starts[digit] += 1
        items, keys = new_items, new_keys
        shift += 8
    return items
