"""Reading QDIMACS: the encoding, the header, and what to say when the counts are off."""

import codecs
import io
import re
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import BinaryIO, NamedTuple

from proofs.flat import MAX_VARIABLE, FlatQbf
from qbfpre.errors import InputError, InputWarning, printable
from qbfpre.formats.files import File, display_name, open_input
from qbfpre.formats.qdimacs.scanner import Scanner
from qbfpre.formats.roles import stored_identity
from qbfpre.formula import Formula, from_flat

MAX_BYTES = 2**31

_CHUNK = 1 << 20
_GLIMPSE = 200  # so many bytes tell another format

_COMMENTS = [re.compile(rb"\s*[cC][ \t]?([^%b]*)" % ends) for ends in (b"\n", b"\r\n")]
_LONE_RETURN = re.compile(rb"[^\r\n]*\r(?!\r*\n)")
_SPACE = re.compile(rb"\s*")
_HEADER = re.compile(rb"p[ \t]+cnf[ \t]+(\d{1,30})[ \t]+(\d{1,30})(?=[ \t]*([\r\n]|c\s|\Z))", re.I)
_OTHER_FORMATS = {
    "QCIR": rb"#\s*QCIR|(#[^\r\n]*[\r\n]\s*)*(exists|forall|free|output)\s*\(",
    "AIGER": rb"a[ai]g \d",
    "WCNF": rb"p\s+wcnf|h\s+-?\d",
    "DQDIMACS": rb"p\s+dq",
}
# UTF-32's marks come first, because one of them starts with UTF-16's.
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Reading(NamedTuple):
    """A formula, and what is amiss with its text."""

    formula: Formula
    name: str
    #: Those that leave its meaning clear.
    faults: list[str]
    #: If it has fewer clauses than its header promises, the fault that says so.
    shortfall: str = ""

    def accepted(self, force: bool) -> Formula:
        if self.shortfall and not force:
            hint = "the file may be cut off (--force accepts it)"
            raise InputError(f"{self.name}: {self.shortfall}; {hint}")
        for fault in self.faults:
            warnings.warn(f"{self.name}: {fault}", InputWarning, stacklevel=3)
        return self.formula


def read(file: File, *, force: bool = False) -> Formula:
    """Read QDIMACS, plain or compressed, from a path, `-` or a binary file.

    Raises InputError, and issues an InputWarning for each harmless fault. With `force`,
    fewer clauses than the header promises is one of those.
    """
    return parse(file).accepted(force)


def parse(file: File) -> Reading:
    name = display_name(file)
    text = _contents(file, name)
    comments, at = _comments(text)
    header = _header(text, at, name)
    variables, promised = int(header[1]), int(header[2])
    scanner = Scanner(text, header.end(), ord("\r" if _LONE_RETURN.match(text, at) else "\n"))
    try:
        scanner.scan()
    except ValueError as error:
        raise InputError(f"{name}:{_line(text, scanner.token)}: {printable(error)}") from None

    found = scanner.clause_count
    counts = f"the header promises {promised} clauses, but {found} were found"
    faults = {
        counts: found != promised,
        f"variable {scanner.largest} is above the header's {variables}": scanner.largest
        > variables,
        "the last clause has no closing 0": scanner.unterminated,
    }
    largest = max(variables, scanner.largest)
    arrays = FlatQbf(largest, scanner.quantified, scanner.levels, scanner.literals, found)
    formula = from_flat(arrays, comments, stored_identity(file))
    present = [fault for fault, is_present in faults.items() if is_present]
    return Reading(formula, name, present, counts if found < promised else "")


def _contents(file: File, name: str) -> bytes:
    """The text in UTF-8. It is in memory only once: a BytesIO hands over its buffer uncopied."""
    text = io.BytesIO()
    with open_input(file) as stream:
        for chunk in _utf8_chunks(stream, name):
            if text.tell() + len(chunk) > MAX_BYTES:
                raise InputError(f"{name}: the text is longer than the limit, {MAX_BYTES} bytes")
            if 0 < text.tell() <= _CHUNK:
                _refuse_early(text.getvalue(), name)
            text.write(chunk)
    return text.getvalue()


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


def _refuse_early(start: bytes, name: str) -> None:
    """Do not read gigabytes of what is plainly no formula."""
    at = _comments(start)[1]
    if at + _GLIMPSE <= len(start) and start[at] not in b"pP":
        _header(start, at, name)


def _comments(text: bytes) -> tuple[list[str], int]:
    """The opening comments, and where the header must be.

    A carriage return ends a comment only if that is how the header is reached.
    """
    to_newline, to_return = (_comments_by(pattern, text) for pattern in _COMMENTS)
    is_header = [_HEADER.match(text, at) for _, at in (to_newline, to_return)]
    return to_return if is_header[1] and not is_header[0] else to_newline


def _comments_by(pattern: re.Pattern[bytes], text: bytes) -> tuple[list[str], int]:
    comments: list[str] = []
    at = 0
    while comment := pattern.match(text, at):
        comments += comment[1].decode("utf-8", "surrogateescape").rstrip().split("\r")
        at = comment.end()
    space = _SPACE.match(text, at)
    return comments, space.end() if space else at


def _header(text: bytes, at: int, name: str) -> re.Match[bytes]:
    header = _HEADER.match(text, at)
    if header and int(header[1]) <= MAX_VARIABLE:
        return header
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    place, start = f"{name}:{_line(text, at)}", text[at : at + _GLIMPSE]
    if header:
        raise InputError(f"{place}: the header's count is above the limit, {MAX_VARIABLE}")
    for other, pattern in _OTHER_FORMATS.items():
        if re.match(pattern, start, re.I):
            raise InputError(f"{place}: this is {other}, and only QDIMACS is read")
    fault = "a malformed header" if start[:1] in (b"p", b"P") else "no header"
    raise InputError(f"{place}: {fault}; expected `p cnf VARIABLES CLAUSES`")


def _line(text: bytes, at: int) -> int:
    return 1 + text.count(b"\n", 0, at) + text.count(b"\r", 0, at) - text.count(b"\r\n", 0, at)
