"""Binary QRP, as DepQBF writes it with `--trace=bqrp`, turned into the lines of text QRP.

The header ends with a zero byte. A number has seven bits a byte, the lowest first; a literal is
twice its variable, plus one if negative. A block is 0, a letter, its variables and 0. A step is as
in the text. The result is a zero byte, and then text.
"""

import re
from collections.abc import Iterator

from proofs.rejection import Rejected

MAGIC = b"p bqrp"

_OPENING = re.compile(rb"p bqrp \d+ \d+\0(\0[ae][^\0]*\0)*")
_STEP = re.compile(rb"([^\0]+)\0([^\0]*)\0")
_NUMBER = re.compile(rb"[\x80-\xff]{0,4}[\0-\x7f]")


class _Spellings(dict[bytes, bytes]):
    def __missing__(self, code: bytes) -> bytes:
        value = _value(code)
        self[code] = b"%d" % (-(value >> 1) if value & 1 else value >> 1)
        return self[code]


def text_lines(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each step and the result, numbered as if the header and the prefix were line 1."""
    opening, literals = _OPENING.match(data), _Spellings()
    if opening is None:
        raise Rejected(1, "the header of binary QRP is malformed")
    at, line = opening.end(), 2
    while step := _STEP.match(data, at):
        (name, *clause), antecedents = _codes(step[1], line), _codes(step[2], line)
        words = [b"%d" % _value(name), *map(literals.__getitem__, clause), b"0"]
        yield line, b" ".join([*words, *(b"%d" % _value(code) for code in antecedents), b"0"])
        at, line = step.end(), line + 1
    if data.startswith(b"\0r ", at):
        yield line, data[at + 1 :].partition(b"\n")[0]


def _codes(data: bytes, line: int) -> list[bytes]:
    codes: list[bytes] = _NUMBER.findall(data)
    if sum(map(len, codes)) != len(data):
        raise Rejected(line, "a number is cut off, or too large")
    return codes


def _value(code: bytes) -> int:
    return sum((byte & 0x7F) << (7 * place) for place, byte in enumerate(code))
