"""Lines of integers, streamed to a file: the steps of a trace, or a formula's clauses."""

from collections.abc import Callable
from typing import Final, final

from librt.strings import BytesWriter
from mypy_extensions import i64, u8

#: The letter that opens a line. An addition, like a clause, has none.
ADD: Final = 0
DELETE: Final = 100  # d
REDUCE: Final = 117  # u

_SPACE: Final = 32
_NEWLINE: Final = 10
_MINUS: Final = 45
_ZERO: Final = 48
_CHUNK: Final = 1 << 16


@final
class LineWriter:
    """Hands whole lines to `write`, a chunk at a time."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self._buffer = BytesWriter()

    def begin(self, letter: i64) -> None:
        if letter != ADD:
            self._buffer.append(u8(letter))
            self._buffer.append(_SPACE)

    def number(self, value: i64) -> None:
        buffer = self._buffer
        if value < 0:
            buffer.append(_MINUS)
            value = -value
        # The digits come out last first. A leading 1 keeps the zeros among them.
        digits: i64 = 1
        while value:
            digits = digits << 4 | value % 10
            value //= 10
        while digits > 1:
            buffer.append(u8(_ZERO + (digits & 15)))
            digits >>= 4
        buffer.append(_SPACE)

    def end(self) -> None:
        buffer = self._buffer
        buffer.append(_ZERO)
        buffer.append(_NEWLINE)
        if len(buffer) >= _CHUNK:
            self.flush()

    def flush(self) -> None:
        if len(self._buffer):
            data = self._buffer.getvalue()
            self._buffer.truncate(0)
            self._write(data)
