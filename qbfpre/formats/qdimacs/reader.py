"""Reading QDIMACS: the opening comments, the header, and what to say when the counts are off."""

import re
from collections.abc import Hashable, Iterator
from itertools import chain

from proofs.flat import MAX_VARIABLE, FlatQbf
from qbfpre.errors import InputError, printable
from qbfpre.formats import text
from qbfpre.formats.parse_result import ParseResult
from qbfpre.formats.qdimacs.scanner import Scanner
from qbfpre.formula import from_flat

_GLIMPSE = 200  # so many bytes tell another format

# A carriage return ends a comment only if that is how the header is reached.
_ENDS = (rb"\n", rb"\r\n")
_OPENING = {ends: re.compile(rb"(?:\s*+[cC][^%b]*+)*+\s*+" % ends) for ends in _ENDS}
_COMMENT = {ends: re.compile(rb"[cC][ \t]?([^%b]*)" % ends) for ends in _ENDS}
_LONE_RETURN = re.compile(rb"[^\r\n]*\r(?!\r*\n)")
_HEADER = re.compile(rb"p[ \t]+cnf[ \t]+(\d{1,30})[ \t]+(\d{1,30})(?=[ \t]*([\r\n]|c\s|\Z))", re.I)
_OTHER_FORMATS = {"AIGER": rb"a[ai]g \d", "WCNF": rb"p\s+wcnf|h\s+-?\d", "DQDIMACS": rb"p\s+dq"}


def read_qdimacs(chunks: Iterator[bytes], name: str, origin: Hashable) -> ParseResult:
    head, ends, at = _opening(chunks, name)
    header = _header(head, at, name)
    variables, promised = int(header[1]), int(header[2])
    at_returns = bool(_LONE_RETURN.match(head, at))
    scanner = Scanner(ord("\r" if at_returns else "\n"), min(variables, 4 * promised))
    rest = chain([bytes(head[header.end() :])], chunks)
    line = 1 + text.line_breaks(head, at)
    _scan(scanner, text.whole_lines(rest, name, at_returns=at_returns), name, line)

    found, largest = scanner.clause_count, scanner.largest
    counts = f"the header promises {promised} clauses, but {found} were found"
    faults = {
        counts: found != promised,
        f"variable {largest} is above the header's {variables}": largest > variables,
        "the last clause has no closing 0": scanner.unterminated,
    }
    count = max(variables, largest)
    arrays = FlatQbf(count, scanner.quantified, scanner.levels, scanner.literals, found)
    comments = [
        part
        for comment in _COMMENT[ends].findall(head, 0, at)
        for part in comment.decode("utf-8", "surrogateescape").rstrip().split("\r")
    ]
    present = [fault for fault, is_present in faults.items() if is_present]
    formula = from_flat(arrays, comments, origin)
    return ParseResult(formula, name, present, counts if found < promised else "")


def _scan(scanner: Scanner, pieces: Iterator[bytes], name: str, line: int) -> None:
    """`line` is the number of the first piece's first line."""
    marked = line
    try:
        for piece in pieces:
            try:
                scanner.feed(piece)
            finally:
                if scanner.mark >= 0:
                    marked = line + text.line_breaks(piece, scanner.mark)
            line += text.line_breaks(piece, len(piece))
        scanner.finish()
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{name}:{marked}: {printable(error)}") from None


def _opening(chunks: Iterator[bytes], name: str) -> tuple[bytearray, bytes, int]:
    """Read past the comments. Returns the text so far, what ends a comment, and where they end."""
    head, due = bytearray(), 0
    for chunk in chunks:
        head += chunk
        if len(head) > text.MAX_LINE:
            raise InputError(f"{name}: no header within the limit, {text.MAX_LINE} bytes")
        if len(head) >= due:
            due = 4 * len(head)
            ends, at = _comments_end(head)
            if at + _GLIMPSE <= len(head):
                return head, ends, at
    return head, *_comments_end(head)


def _comments_end(head: bytearray) -> tuple[bytes, int]:
    found = []
    for ends in _ENDS if head.find(b"\r") >= 0 else _ENDS[:1]:
        opening = _OPENING[ends].match(head)
        found.append((ends, opening.end() if opening else 0))
    return next((each for each in found if _HEADER.match(head, each[1])), found[0])


def _header(head: bytearray, at: int, name: str) -> re.Match[bytes]:
    header = _HEADER.match(head, at)
    if header and int(header[1]) <= MAX_VARIABLE:
        return header
    if not head or head.isspace():
        raise InputError(f"{name}: the file is empty")
    place, start = f"{name}:{1 + text.line_breaks(head, at)}", head[at : at + _GLIMPSE]
    if header:
        raise InputError(f"{place}: the header's count is above the limit, {MAX_VARIABLE}")
    for other, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.I):
            raise InputError(f"{place}: this is {other}, and only QDIMACS and QCIR are read")
    fault = "a malformed header" if start.startswith((b"p", b"P")) else "no header"
    raise InputError(f"{place}: {fault}; expected `p cnf VARIABLES CLAUSES`")
