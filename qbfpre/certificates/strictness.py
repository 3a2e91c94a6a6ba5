"""The formulas of a claim, which must hold of what a solver reads from the same bytes.

The reader forgives much. That is harmless in IN, as long as a solver either refuses the text or
reads the same. OUT is what goes to a solver, so it must be strict QDIMACS, as for the kernel.
"""

import io
import re
from typing import BinaryIO, NamedTuple, cast

from qbfpre.certificates.proof_files import ProofError
from qbfpre.errors import InputError
from qbfpre.formats import text
from qbfpre.formats.files import File, display_name, open_input
from qbfpre.formats.parse_result import ParseResult
from qbfpre.formats.reading import parse
from qbfpre.formula import Formula, flat

_END = rb"[ \t]*+\r?\n"
_SKIPPED = rb"[ \t]*+(?:c[^\r\n]*+)?\r?\n"
_NUMBER = rb"(?:0|[1-9][0-9]*+)"
_LITERAL = rb"(?:0|-?[1-9][0-9]*+)"
_COMMENTS = re.compile(rb"(?:%b)*+" % _SKIPPED)
_HEADER = re.compile(rb"[ \t]*+p[ \t]++cnf[ \t]++%b[ \t]++%b%b" % (_NUMBER, _NUMBER, _END))
_BLOCK = re.compile(rb"[ \t]*+[ae]((?:[ \t]++[1-9][0-9]*+)*+)[ \t]++0%b" % _END)
_MATRIX = re.compile(rb"(?:[ \t]*+%b(?:[ \t]++%b)*+%b|%b)*+" % (_LITERAL, _LITERAL, _END, _SKIPPED))

_AFTER_A_BLOCK = re.compile(
    rb"(?m)^[ \t]*+[aeAE](?:[ \t]*+0*+[1-9][0-9]*+)*+[ \t]++0++[ \t]++[-+0-9aeAE]"
)
_HEADER_AND_RETURN = re.compile(rb"(?i)p[ \t]++cnf[ \t0-9]++\r++(?!\n)")


class Input(NamedTuple):
    formula: Formula
    #: Whether `copy` now holds it in strict QDIMACS.
    is_copied: bool = False


def read_input(file: Formula | File, force: bool = False, copy: BinaryIO | None = None) -> Input:
    """IN. With `force`, the claim is about the formula as `convert` writes it."""
    if isinstance(file, Formula):
        return Input(file)
    result, tap = _parse(file, copy, copy is not None)
    if (ambiguity := tap.ambiguity()) and not force:
        advice = "`qbfpre convert` repairs it, and --force accepts it"
        raise InputError(f"{result.name}: solvers differ over this text: {ambiguity}; {advice}")
    return Input(result.accepted(force), copy is not None and not tap.fault(result))


def read_output(file: Formula | File, copy: BinaryIO | None = None) -> Input:
    if isinstance(file, Formula):
        return Input(file)
    result, tap = _parse(file, copy, True)
    if fault := tap.fault(result):
        raise ProofError(f"{result.name}: {fault}")
    return Input(result.formula, copy is not None)


def _parse(file: File, copy: BinaryIO | None, is_strict: bool) -> tuple[ParseResult, "_Tap"]:
    with open_input(file, (text.FREE_BYTES, text.MAX_RATIO)) as stream:
        tap = _Tap(stream, display_name(file), copy, is_strict)
        return parse(cast(BinaryIO, io.BufferedReader(tap))), tap


class _Tap(io.RawIOBase):
    """Passes a text on to the reader, and looks at its lines on the way."""

    def __init__(self, stream: BinaryIO, name: str, copy: BinaryIO | None, is_strict: bool) -> None:
        self.name = name
        self._stream, self._copy, self._is_strict = stream, copy, is_strict
        self._pending = bytearray()
        self._has_header = self._in_matrix = False
        self._lines = self._quantified = self._stray_line = 0
        self._has_line_feed = self._ends_in_returns = self._has_more_after_a_block = False

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._stream.read(len(buffer))
        buffer[: len(data)] = data
        if self._copy:
            self._copy.write(data)
        self._has_line_feed = self._has_line_feed or b"\n" in data
        if not data and self._pending:
            self._look_at(bytes(self._pending) + b" \n")
            self._pending.clear()
        # A carriage return at the very end may be half of a line break.
        elif cut := data.rfind(b"\n") + 1 or data.rfind(b"\r", 0, -1) + 1:
            self._look_at(bytes(self._pending) + data[:cut])
            self._pending[:] = data[cut:]
        else:
            self._pending += data
        return len(data)

    def _look_at(self, lines: bytes) -> None:
        if b"\r" in lines and _HEADER_AND_RETURN.search(lines):
            self._ends_in_returns = True
        if any(letter in lines for letter in b"aeAE") and _AFTER_A_BLOCK.search(lines):
            self._has_more_after_a_block = True
        if self._is_strict and not self._stray_line:
            end = self._strict_part(lines)
            self._lines += lines.count(b"\n", 0, end)
            self._stray_line = self._lines + 1 if end < len(lines) else 0

    def _strict_part(self, lines: bytes) -> int:
        at = 0
        while not self._in_matrix:
            at = _end_of(_COMMENTS, lines, at)
            found = (_BLOCK if self._has_header else _HEADER).match(lines, at)
            if at == len(lines) or not (found or self._has_header):
                return at
            if found:
                self._quantified += len(found[1].split()) if self._has_header else 0
                at = found.end()
            self._has_header, self._in_matrix = True, not found
        return _end_of(_MATRIX, lines, at)

    def ambiguity(self) -> str:
        if self._has_more_after_a_block:
            return "a prefix line goes on after its 0"
        if self._ends_in_returns and self._has_line_feed:
            return "some lines end in a carriage return, and others in a line feed"
        return ""

    def fault(self, result: ParseResult) -> str:
        """Why the text is not strict QDIMACS, if it is not."""
        if result.faults:
            return result.faults[0]
        if self._stray_line:
            return f"line {self._stray_line} is not strict QDIMACS"
        if self._quantified != len(flat(result.formula).quantified):
            return "a variable is quantified twice"
        return ""


def _end_of(pattern: re.Pattern[bytes], lines: bytes, at: int) -> int:
    found = pattern.match(lines, at)
    return found.end() if found else at
