"""A map of integers in two arrays, at a fifth of a dict's memory."""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

_MASK: Final = 2**31 - 1
_MIX: Final = 0x9E3779B1


@final
class IntMap:
    """Keys are not negative, and values fit 32 bits. A key that was never set has the value 0."""

    def __init__(self) -> None:
        self._keys = vec[i64]([-1] * 16)
        self._values = vec[i32]([0] * 16)
        self._count: i64 = 0

    def get(self, key: i64) -> i64:
        return i64(self._values[self._place(key)])

    def set(self, key: i64, value: i64) -> None:
        place = self._place(key)
        self._values[place] = i32(value)
        if self._keys[place] < 0:
            self._keys[place] = key
            self._count += 1
            if 3 * self._count > 2 * len(self._keys):
                self._double()

    def _place(self, key: i64) -> i64:
        """Where the key is, or would go."""
        last: i64 = len(self._keys) - 1
        place = (((key ^ key >> 31) & _MASK) * _MIX & _MASK) * (last + 1) >> 31
        while self._keys[place] != key and self._keys[place] >= 0:
            place = (place + 1) & last
        return place

    def _double(self) -> None:
        keys, values = self._keys, self._values
        self._keys = vec[i64]([-1] * (2 * len(keys)))
        self._values = vec[i32]([0] * (2 * len(keys)))
        for old in range(i64(len(keys))):
            if keys[old] >= 0:
                place = self._place(keys[old])
                self._keys[place], self._values[place] = keys[old], values[old]
