"""A formula's text, a piece at a time: in UTF-8, and within limits."""

import codecs
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO

from qbfpre.errors import InputError

MAX_BYTES = 2**31 - 2**21
MAX_LINE = 2**27
#: Beyond its first bytes, a compressed formula may be this many times smaller than its text.
MAX_RATIO, FREE_BYTES = 250, 2**24

_CHUNK = 1 << 20
# UTF-32's marks come first, because one of them starts with UTF-16's.
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def chunks(stream: BinaryIO, name: str) -> Iterator[bytes]:
    size = 0
    for chunk in _utf8_chunks(stream, name):
        size += len(chunk)
        if size > MAX_BYTES:
            raise InputError(f"{name}: the text is longer than the limit, {MAX_BYTES} bytes")
        yield chunk


def _utf8_chunks(stream: BinaryIO, name: str) -> Iterator[bytes]:
    first = stream.read(_CHUNK)
    rest = iter(lambda: stream.read(_CHUNK), b"")
    encoding = next((code for mark, code in _ENCODINGS.items() if first.startswith(mark)), None)
    if encoding is None and first[:4].count(0) == 2:  # UTF-16 with no mark
        encoding = "utf-16-be" if first[0] == 0 else "utf-16-le"
    if encoding is None:
        yield from chain([first.removeprefix(codecs.BOM_UTF8)], rest)
        return
    try:
        yield from map(str.encode, codecs.iterdecode(chain([first], rest), encoding))
    except UnicodeError as error:
        raise InputError(f"{name}: damaged {encoding.upper()} text") from error


def whole_lines(parts: Iterable[bytes], name: str, *, at_returns: bool) -> Iterator[bytes]:
    """The same text in pieces that each end with a line break, the last one too."""
    pending: list[bytes] = []
    size = 0
    for part in parts:
        # A carriage return at the very end may be half of a line break.
        cut = part.rfind(b"\n") + 1 or (part.rfind(b"\r", 0, -1) + 1 if at_returns else 0)
        if cut:
            yield b"".join([*pending, part[:cut]])
            pending, size = [], 0
        pending.append(part[cut:])
        size += len(part) - cut
        if size > MAX_LINE:
            raise InputError(f"{name}: a line is longer than the limit, {MAX_LINE} bytes")
    if size:
        yield b"".join([*pending, b"\n"])


def line_breaks(text: bytes | bytearray, end: int) -> int:
    count = text.count(b"\n", 0, end)
    if text.find(b"\r", 0, end) >= 0:
        count += text.count(b"\r", 0, end) - text.count(b"\r\n", 0, end)
    return count
