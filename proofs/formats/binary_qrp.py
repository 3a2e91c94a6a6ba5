"""Binary QRP, as DepQBF writes it with `--trace=bqrp`, turned into the lines of text QRP.

The header ends with a zero byte. A number has seven bits a byte, the lowest first; a literal is
twice its variable, plus one if negative. A block is 0, a letter, its variables and 0. A step is as
in the text. The result is a zero byte, and then text.
"""

import re
from collections.abc import Iterator
from typing import BinaryIO, Final, final

from mypy_extensions import i64

from proofs.formats import limits
from proofs.rejection import Rejected

MAGIC: Final = b"p bqrp"

_HEADER: Final = re.compile(rb"p bqrp \d+ \d+\0")
_ITEM: Final = re.compile(rb"\0[ae][^\0]*+\0|([^\0]++)\0([^\0]*+)\0")
_BYTES_A_READ: Final = 1 << 20
_LAST_SHIFT: Final = 28


@final
class _Window:
    """The part of the stream that is being taken apart."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self._size = 0
        self.data = b""
        self.at = 0

    def take(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        while (found := pattern.match(self.data, self.at)) is None:
            if not self._widen():
                return None
        self.at = found.end()
        return found

    def _widen(self) -> bool:
        left = len(self.data) - self.at
        if left > limits.LINE_BYTES:
            raise limits.too_long_a_line()
        more = self._stream.read(min(max(_BYTES_A_READ, left), limits.LINE_BYTES + 1 - left))
        self._size += len(more)
        if self._size > limits.TRACE_BYTES:
            raise limits.too_long_a_text(limits.TRACE_BYTES)
        self.data, self.at = self.data[self.at :] + more, 0
        return len(more) > 0


def text_lines(stream: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Each step and the result, numbered as if the header and the prefix were line 1."""
    window, line = _Window(stream), 2
    if window.take(_HEADER) is None:
        raise Rejected(1, "the header of binary QRP is malformed")
    while item := window.take(_ITEM):
        if item[1]:
            yield line, _as_text(item[1], item[2], line)
            line += 1
    if window.data.startswith(b"\0r "):
        yield line, window.data[1:].partition(b"\n")[0]


def _as_text(clause: bytes, antecedents: bytes, line: int) -> bytes:
    name, *codes = _numbers(clause, line)
    literals = [-(code >> 1) if code & 1 else code >> 1 for code in codes]
    return " ".join(
        [str(k) for k in [name, *literals, 0, *_numbers(antecedents, line), 0]]
    ).encode()


def _numbers(data: bytes, line: int) -> list[int]:
    numbers: list[int] = []
    value: i64 = 0
    shift: i64 = 0
    for index in range(i64(len(data))):
        byte: i64 = data[index]
        value |= (byte & 0x7F) << shift
        if byte < 0x80:
            numbers.append(value)
            value = shift = 0
        elif shift == _LAST_SHIFT or index + 1 == len(data):
            raise Rejected(line, "a number is cut off, or too large")
        else:
            shift += 7
    return numbers
