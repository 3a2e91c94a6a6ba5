"""Working memory that is reused, so that inner loops allocate nothing."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from qbfpre.errors import InputError

#: Places in a buffer are themselves stored in 32 bits.
MAX_ITEMS: Final = 2**31 - 1
_LARGE: Final = 1 << 18
_LAST_STAMP: Final = 2**31 - 1
_DIGEST_PRIME: Final = 2**40 - 87
_DIGEST_FACTOR: Final = 4194301


@final
class Buffer:
    """A stack of integers; most often the literals of a clause in the making."""

    def __init__(self) -> None:
        self._items = vec[i32]()
        self.size: i64 = 0

    def at(self, k: i64) -> i64:
        return i64(self._items[k])

    def put(self, k: i64, value: i64) -> None:
        self._items[k] = i32(value)

    def push(self, value: i64) -> None:
        if self.size < len(self._items):
            self._items[self.size] = i32(value)
        elif self.size < MAX_ITEMS:
            self._items = append(self._items, i32(value))
        else:
            raise InputError(f"the work outgrows the limit of {MAX_ITEMS} words in one array")
        self.size += 1

    def pop(self) -> i64:
        self.size -= 1
        return i64(self._items[self.size])

    def top(self) -> i64:
        return i64(self._items[self.size - 1])

    def clear(self) -> None:
        self.size = 0

    def trim(self) -> None:
        """Give back the memory of a buffer that was once large."""
        if len(self._items) > _LARGE:
            self._items = self.copy()

    def holding(self, first: i64, second: i64 = 0, third: i64 = 0) -> "Buffer":
        """Refill with up to three literals."""
        self.size = 0
        self.push(first)
        if second:
            self.push(second)
        if third:
            self.push(third)
        return self

    def find(self, value: i64) -> i64:
        """The value's position, or -1."""
        for k in range(self.size):
            if self.at(k) == value:
                return k
        return -1

    def discard(self, value: i64) -> None:
        """Remove a value that is present; the last one takes its place."""
        k = self.find(value)
        self.put(k, self.pop())

    def sort(self) -> None:
        """Shell sort: most buffers are tiny, and a long one must not be quadratic."""
        gap: i64 = 1
        while 3 * gap + 1 < self.size:
            gap = 3 * gap + 1
        while gap:
            for start in range(gap, self.size):
                value, k = self.at(start), start
                while k >= gap and self.at(k - gap) > value:
                    self.put(k, self.at(k - gap))
                    k -= gap
                self.put(k, value)
            gap //= 3

    def normalize(self) -> bool:
        """Sort the literals and drop repeats; return False instead if two are opposite."""
        self.sort()
        kept: i64 = 0
        for k in range(self.size):
            literal = self.at(k)
            if kept and self.at(kept - 1) == literal ^ 1:
                return False
            if not kept or self.at(kept - 1) != literal:
                self.put(kept, literal)
                kept += 1
        self.size = kept
        return True

    def digest(self) -> i64:
        """A hash of the values in their order."""
        digest = self.size
        for k in range(self.size):
            digest = (digest * _DIGEST_FACTOR + self.at(k)) % _DIGEST_PRIME
        return digest

    def copy(self) -> vec[i32]:
        return self._items[: self.size]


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
