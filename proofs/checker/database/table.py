"""The hash table that finds a clause: open addressing, with linear probing.

A slot holds the hash beside the record, so a search reads no clause but the one that it is after.
Invariant: no free slot lies between an entry and its home, which is its hash modulo the size.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.formats.polling import POLL_MASK, poll_signals

# The words of a slot. Record 0 marks it as free.
KEY: Final = 0
ENTRY: Final = 1
SLOT: Final = 2


@final
class Table:
    """A slot is named by its offset."""

    def __init__(self, expected: i64) -> None:
        size: i64 = 64 * SLOT
        while 2 * size < 3 * SLOT * expected:
            size *= 2
        self.words = vec[i32]([0] * size)
        self.count: i64 = 0
        self._mask: i64 = size - 1

    def home(self, key: i64) -> i64:
        return (SLOT * key) & self._mask

    def after(self, slot: i64) -> i64:
        return (slot + SLOT) & self._mask

    def insert(self, key: i64, record: i64) -> None:
        self.count += 1
        if 3 * SLOT * self.count > 2 * len(self.words):
            self._double()
        self._place(key, record)

    def _place(self, key: i64, record: i64) -> None:
        words, slot = self.words, self.home(key)
        while words[slot + ENTRY] != 0:
            slot = self.after(slot)
        words[slot + KEY] = i32(key)
        words[slot + ENTRY] = i32(record)

    def _double(self) -> None:
        old = self.words
        self.words = vec[i32]([0] * (2 * len(old)))
        self._mask = 2 * self._mask + 1
        for slot in range(0, len(old), SLOT):
            if slot & POLL_MASK == 0:
                poll_signals()
            if old[slot + ENTRY] != 0:
                self._place(i64(old[slot + KEY]), i64(old[slot + ENTRY]))

    def remove(self, key: i64, record: i64) -> None:
        """Later entries move back into the gap, unless that would put them before their home."""
        words, gap = self.words, self.home(key)
        while i64(words[gap + ENTRY]) != record:
            assert words[gap + ENTRY] != 0, "a live clause is in the table"
            gap = self.after(gap)
        slot = self.after(gap)
        while words[slot + ENTRY] != 0:
            if (slot - self.home(i64(words[slot + KEY]))) & self._mask >= (slot - gap) & self._mask:
                words[gap + KEY] = words[slot + KEY]
                words[gap + ENTRY] = words[slot + ENTRY]
                gap = slot
            slot = self.after(slot)
        words[gap + ENTRY] = 0
        self.count -= 1
