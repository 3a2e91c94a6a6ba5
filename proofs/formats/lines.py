"""Lines of numbers in the user's numbering: reading files, and writing traces."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from typing import BinaryIO

from proofs.formats import limits
from proofs.rejection import Rejected, quoted

_BYTES_A_PIECE = 1 << 16
_LONGEST_NUMBER = 20
_NUMBER = re.compile(rb"[-+]?[0-9]+")


def whole_lines(stream: BinaryIO, limit: int, *, at_returns: bool = True) -> Iterator[bytes]:
    """The stream, of at most `limit` bytes, in pieces that end where a line does."""
    pending = bytearray()
    size = 0
    while data := stream.read(_BYTES_A_PIECE):
        size += len(data)
        if size > limit:
            raise limits.too_long_a_text(limit)
        # A carriage return at the very end may be half of a line break.
        cut = data.rfind(b"\n") + 1 or (data.rfind(b"\r", 0, -1) + 1 if at_returns else 0)
        if cut:
            pending += data[:cut]
            yield bytes(pending)
            pending.clear()
        pending += data[cut:]
        if len(pending) > limits.LINE_BYTES:
            raise limits.too_long_a_line()
    if pending:
        yield bytes(pending)


def numbered_lines(
    stream: BinaryIO, limit: int, *, comments: bool = False
) -> Iterator[tuple[int, bytes]]:
    """Those that are not blank, nor comments unless those are wanted."""
    pieces = (piece.splitlines() for piece in whole_lines(stream, limit))
    for number, text in enumerate(chain.from_iterable(pieces), 1):
        text = text.removeprefix(b"\xef\xbb\xbf").strip()
        if text and (comments or not is_comment(text)):
            yield number, text


def is_comment(text: bytes) -> bool:
    return text[:2].rstrip() == b"c"


def integers(words: list[bytes], line: int) -> list[int]:
    """Python's `int` alone would also take `1_0`, and numbers too long for a message."""
    if b"_" not in b"".join(words) and max(map(len, words), default=0) <= _LONGEST_NUMBER:
        with suppress(ValueError):
            return list(map(int, words))
    stray = next(w for w in words if len(w) > _LONGEST_NUMBER or not _NUMBER.fullmatch(w))
    fault = "too long for a number" if _NUMBER.fullmatch(stray) else "not a number"
    raise Rejected(line, f"{quoted(stray)} is {fault}")


def zero_terminated(words: list[bytes], count: int, line: int) -> list[list[int]]:
    """Exactly this many lists, each closed by 0."""
    numbers, lists, start = integers(words, line), [], 0
    if numbers.count(0) != count or numbers[-1] != 0:
        raise Rejected(line, f"expected {count} lists, each closed by 0; is the proof cut off?")
    for _ in range(count):
        end = numbers.index(0, start)
        lists.append(numbers[start:end])
        start = end + 1
    return lists


def trace_line(literals: Iterable[int], prefix: str = "") -> str:
    return prefix + " ".join([*map(str, literals), "0\n"])


def text_pieces(lines: Iterable[str]) -> Iterator[bytes]:
    chunk: list[str] = []
    size = 0
    for line in lines:
        chunk.append(line)
        size += len(line)
        if size >= _BYTES_A_PIECE:
            yield "".join(chunk).encode()
            chunk, size = [], 0
    yield "".join(chunk).encode()


def write_lines(lines: Iterable[str], stream: BinaryIO) -> None:
    for piece in text_pieces(lines):
        stream.write(piece)
