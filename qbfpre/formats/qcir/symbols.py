"""The names of a QCIR file, each numbered from 1 in the order of first appearance."""

from typing import Final, final

from librt.strings import BytesWriter
from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.formats.polling import POLL_MASK, poll_signals

_PRIME: Final = 2**31 - 1
_FACTOR: Final = 1_000_003
_ZERO: Final = 48
_NINE: Final = 57
_MOST_DIGITS: Final = 9
# Numerals index an array, which may exceed the count of names by so much.
_SLACK: Final = 1 << 22


@final
class Symbols:
    """Their spellings lie end to end in one buffer, since there may be tens of millions."""

    def __init__(self) -> None:
        self._spellings = BytesWriter()
        self._ends = vec[i32]([0])
        self._by_numeral = vec[i32]()
        self._table = vec[i32]([0] * 1024)  # the others: open addressing, at most half full
        self._hashes = vec[i32]([0] * 1024)
        self._hashed: i64 = 0
        self._probes: i64 = 0
        #: By symbol: the number from 1 up that it spells plainly, or else 0.
        self.numerals = vec[i32]([0])

    def count(self) -> i64:
        return len(self._ends) - 1

    def spelling(self, symbol: i64) -> str:
        places = range(i64(self._ends[symbol - 1]), i64(self._ends[symbol]))
        return bytes([self._spellings[k] for k in places]).decode("utf-8", "surrogateescape")

    def text(self) -> tuple[bytes, vec[i32]]:
        """All spellings, and where each symbol's ends."""
        return self._spellings.getvalue(), self._ends

    def find(self, text: bytes, start: i64, end: i64) -> i64:
        """The symbol that is spelled there, which is new if it must be."""
        numeral = _numeral(text, start, end)
        if 0 < numeral < len(self._by_numeral) and self._by_numeral[numeral]:
            return i64(self._by_numeral[numeral])
        digest: i64 = 0
        for k in range(start, end):
            digest = (digest + text[k]) * _FACTOR % _PRIME
        place = digest & (len(self._table) - 1)
        while symbol := i64(self._table[place]):
            if i64(self._hashes[place]) == digest and self._has_spelling(symbol, text, start, end):
                return symbol
            place = self._after(place)
        for k in range(start, end):
            self._spellings.append(text[k])
        symbol = self.anonymous()
        self.numerals[symbol] = i32(numeral)
        if 0 < numeral < _SLACK + 4 * symbol:
            while len(self._by_numeral) <= numeral:
                self._by_numeral = append(self._by_numeral, 0)
            self._by_numeral[numeral] = i32(symbol)
        else:
            self._enter(place, symbol, digest)
        return symbol

    def _after(self, place: i64) -> i64:
        """The next slot to probe. Names that collide can make the probes many."""
        self._probes += 1
        if self._probes & POLL_MASK == 0:
            poll_signals()
        return (place + 1) & (len(self._table) - 1)

    def anonymous(self) -> i64:
        """A new symbol that no spelling finds."""
        self._ends = append(self._ends, i32(len(self._spellings)))
        self.numerals = append(self.numerals, 0)
        return self.count()

    def _has_spelling(self, symbol: i64, text: bytes, start: i64, end: i64) -> bool:
        first = i64(self._ends[symbol - 1])
        if i64(self._ends[symbol]) - first != end - start:
            return False
        for k in range(end - start):
            if i64(self._spellings[first + k]) != text[start + k]:
                return False
        return True

    def _enter(self, place: i64, symbol: i64, digest: i64) -> None:
        self._table[place], self._hashes[place] = i32(symbol), i32(digest)
        self._hashed += 1
        if 2 * self._hashed <= len(self._table):
            return
        symbols, hashes, size = self._table, self._hashes, i64(2 * len(self._table))
        self._table, self._hashes = vec[i32]([0] * size), vec[i32]([0] * size)
        for old in range(i64(len(symbols))):
            if symbols[old]:
                place = i64(hashes[old]) & (size - 1)
                while self._table[place]:
                    place = self._after(place)
                self._table[place], self._hashes[place] = symbols[old], hashes[old]


def _numeral(text: bytes, start: i64, end: i64) -> i64:
    if end - start > _MOST_DIGITS or text[start] == _ZERO:
        return 0
    value: i64 = 0
    for k in range(start, end):
        byte: i64 = text[k]
        if not _ZERO <= byte <= _NINE:
            return 0
        value = 10 * value + byte - _ZERO
    return value
