"""A stack of integers that is reused, so that inner loops allocate nothing."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.rejection import Rejected

#: Places in a buffer are themselves stored in 32 bits.
MAX_ITEMS: Final = 2**31 - 1
_LARGE: Final = 1 << 18
_DIGEST_PRIME: Final = 2**40 - 87
_DIGEST_FACTOR: Final = 4194301


def preallocated(count: i64) -> vec[i32]:
    """An empty array that has a third to spare once it holds so many values.

    Capacity that is asked for is zeroed, and so takes memory at once; what growing adds does not.
    So this array grows once, while it is first filled.
    """
    return vec[i32](capacity=2 * count // 3)


@final
class Buffer:
    """Most often it holds the literals of a clause in the making."""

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
            raise Rejected(0, f"the work outgrows the limit of {MAX_ITEMS} words in one array")
        self.size += 1

    def pop(self) -> i64:
        self.size -= 1
        return i64(self._items[self.size])

    def top(self) -> i64:
        return i64(self._items[self.size - 1])

    def clear(self) -> None:
        self.size = 0

    def renew(self, capacity: i64) -> None:
        """Empty it, for about so many values."""
        self._items = preallocated(capacity)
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
