"""Lines of numbers in the user's numbering: reading solvers' files, and writing traces."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO

from proofs.rejection import Rejected, quoted
from proofs.trace import whole_lines

_LINES_A_WRITE = 4096


def numbered_lines(stream: BinaryIO) -> Iterator[tuple[int, bytes]]:
    """Those that are neither blank nor comments."""
    pieces = (piece.splitlines() for piece in whole_lines(stream))
    for number, text in enumerate(chain.from_iterable(pieces), 1):
        text = text.removeprefix(b"\xef\xbb\xbf").strip()
        if text and text[:2].rstrip() != b"c":
            yield number, text


def integers(words: list[bytes], line: int) -> list[int]:
    try:
        return list(map(int, words))
    except ValueError:
        stray = next(w for w in words if not w.removeprefix(b"-").isdigit() or len(w) > 20)
        raise Rejected(line, f"{quoted(stray)} is not a number") from None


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


def write_lines(lines: Iterable[str], stream: BinaryIO) -> None:
    chunk: list[str] = []
    for line in lines:
        chunk.append(line)
        if len(chunk) == _LINES_A_WRITE:
            stream.write("".join(chunk).encode())
            chunk.clear()
    stream.write("".join(chunk).encode())
