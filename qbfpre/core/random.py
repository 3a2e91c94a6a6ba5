"""A linear congruential generator, so that a seed means the same in every Python."""

from typing import Final, final

from mypy_extensions import i64

_MULTIPLIER: Final = 48271
_MODULUS: Final = 2**31 - 1


@final
class Random:
    def __init__(self, seed: i64) -> None:
        self._state = seed % (_MODULUS - 1) + 1

    def next(self) -> i64:
        """A positive number of up to 31 bits."""
        self._state = self._state * _MULTIPLIER % _MODULUS
        return self._state
