"""Binary DRAT, the default of CaDiCaL and Kissat, turned into the lines of a text trace.

A step is `a` or `d`, its literals, and a zero byte. A literal is twice its variable, plus one if
negative, in seven bits a byte, the lowest first. Each step becomes one line.
"""

from collections.abc import Iterator
from typing import BinaryIO, Final, final

from mypy_extensions import i64

from proofs.formats import limits
from proofs.formats.line_writer import ADD, DELETE, LineWriter
from proofs.rejection import Rejected

_BYTES_A_READ: Final = 1 << 15
_LETTER_A: Final = 97
_LETTER_D: Final = 100
_LAST_SHIFT: Final = 28
_LARGEST_CODE: Final = 2**32 - 1


def text_pieces(stream: BinaryIO) -> Iterator[bytes]:
    """Each ends where a line does."""
    decoder, size = _Decoder(), 0
    while data := stream.read(_BYTES_A_READ):
        size += len(data)
        if size > limits.TRACE_BYTES:
            raise limits.too_long_a_text(limits.TRACE_BYTES)
        yield decoder.feed(data)
    decoder.finish()


@final
class _Decoder:
    def __init__(self) -> None:
        self._pieces: list[bytes] = []
        self._writer = LineWriter(self._pieces.append)
        self._step: i64 = 1
        self._step_bytes: i64 = 0
        self._code: i64 = 0
        self._shift: i64 = 0

    def feed(self, data: bytes) -> bytes:
        """The whole lines so far."""
        last_end: i64 = data.rfind(b"\0")
        for index in range(i64(len(data))):
            self._take(data[index])
            if index == last_end:
                self._writer.flush()
        if self._step_bytes > limits.LINE_BYTES:
            raise limits.too_long_a_line()
        text = b"".join(self._pieces)
        self._pieces.clear()
        return text

    def finish(self) -> None:
        if self._step_bytes:
            raise Rejected(self._step, "the step of binary DRAT has no closing 0; is it cut off?")

    def _take(self, byte: i64) -> None:
        self._step_bytes += 1
        if self._step_bytes == 1:
            if byte != _LETTER_A and byte != _LETTER_D:
                raise Rejected(self._step, "a step of binary DRAT starts with neither `a` nor `d`")
            self._writer.begin(ADD if byte == _LETTER_A else DELETE)
        elif byte == 0 and self._shift == 0:
            self._writer.end()
            self._step += 1
            self._step_bytes = 0
        elif byte >= 0x80 and self._shift < _LAST_SHIFT:
            self._code |= (byte & 0x7F) << self._shift
            self._shift += 7
        else:
            code = self._code | byte << self._shift
            if byte == 0 or not 2 <= code <= _LARGEST_CODE:
                raise Rejected(self._step, "a number of binary DRAT is no literal")
            self._writer.number(-(code >> 1) if code & 1 else code >> 1)
            self._code = self._shift = 0
