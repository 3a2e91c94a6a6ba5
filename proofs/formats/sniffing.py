"""Tell a proof's format from its first bytes."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from enum import Enum
from typing import BinaryIO, NamedTuple

from proofs.rejection import Rejected


class Format(Enum):
    QRAT = "QRAT"
    BINARY_DRAT = "binary DRAT"
    QRP = "QRP"
    BINARY_QRP = "binary QRP"
    QUTE = "Qute's trace"
    FERP = "FERP"
    HINTED = "a hinted proof"
    AIGER = "a strategy in AIGER"


class Sniffed(NamedTuple):
    #: QRAT, for want of another mark.
    format: Format
    #: The whole file.
    stream: BinaryIO


_GLIMPSE = 1 << 16
_MOST_COMMENT_BYTES = 1 << 26
_COMMENTS = re.compile(rb"(?:\xef\xbb\xbf)?(?:\s*+c[^\r\n]*+)*+\s*+")
_MARKS = {
    Format.AIGER: rb"a[ai]g\b(?:(?:[ \t]++\d++){4}|[^\0]*+\Z)",
    Format.BINARY_QRP: rb"p bqrp",
    Format.BINARY_DRAT: rb"[ad][^\0]*+\0",
    Format.QRP: rb"p[ \t]+qrp\b",
    Format.HINTED: rb"p[ \t]+hinted\b",
    Format.FERP: rb"x[ \t]+\d",
    Format.QUTE: rb"[ae][ \t]+\d",
}
_LIST = rb"(?:-?[1-9]\d*+[ \t]++)*+0"
_BINARY_LIST = rb"[^\0]*+\0"
_WRITE_DRAT = "have the solver write DRAT"
#: The formats that nothing here reads: how each opens, and what to do instead.
_FOREIGN = {
    "LRAT or TraceCheck": (
        rb"(?:[1-9]\d*+[ \t]++(?:d|%b)[ \t]++%b\s*+){1,8}+(?!d|u|-|%b\s*?\n)" % ((_LIST,) * 3),
        _WRITE_DRAT,
    ),
    "binary LRAT": (
        rb"(?!(?:[ad]%b){8}|(?:[ad]%b)*+\Z)(?:a[^\0]%b%b|d%b){2}" % ((_BINARY_LIST,) * 5),
        _WRITE_DRAT,
    ),
    "FRAT": (rb"o[ \t]+\d|o[^\0]++\0[oadfrl]", _WRITE_DRAT),
    "VeriPB": (rb"pseudo-Boolean proof", _WRITE_DRAT),
    "IDRUP or LIDRUP": (rb"p[ \t]+l?idrup|i[ \t]+-?\d", _WRITE_DRAT),
    "a formula": (rb"p[ \t]+cnf\b|#QCIR", "the order is IN, the proof, and then OUT"),
    "a solver's answer": (rb"s[ \t]+cnf\b|(?:UN)?SAT\b", "it holds no proof"),
}


class _Rejoined(io.RawIOBase):
    def __init__(self, head: bytes, rest: BinaryIO) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._head.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


@contextmanager
def sniffing(stream: BinaryIO) -> Iterator[Sniffed]:
    """If the block rejects the proof, and it looks like one of a foreign format, say so instead.

    That waits for the rejection, since a line of LRAT is also one of QRAT with a remark.
    """
    head, start = _head(stream)
    opening = head[start : start + _GLIMPSE]
    marked = (each for each, mark in _MARKS.items() if re.match(mark, opening))
    found = next(marked, Format.QRAT)
    if found is Format.BINARY_DRAT and start:
        found = Format.QRAT
    try:
        yield Sniffed(found, io.BufferedReader(_Rejoined(head, stream)))
    except Rejected:
        for name, (mark, advice) in _FOREIGN.items():
            if re.match(mark, opening):
                reason = f"this looks like {name}, which is not read as a proof; {advice}"
                raise Rejected(0, reason) from None
        raise


def _head(stream: BinaryIO) -> tuple[bytes, int]:
    """The first bytes, and where in them the opening comments end."""
    head = b""
    while True:
        more = stream.read(max(2 * _GLIMPSE, len(head)))
        head += more
        comments = _COMMENTS.match(head)
        start = comments.end() if comments else 0
        if not more or start + _GLIMPSE <= len(head) or len(head) > _MOST_COMMENT_BYTES:
            return head, start
