"""The prefix and the clauses of a QDIMACS text, a byte at a time."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.formats.polling import poll_signals
from qbfpre.core.table import VariableTable

_NEWLINE: Final = 10
_RETURN: Final = 13
_END_OF_TEXT: Final = 26  # what DOS editors put last
_SPACE: Final = 32
_PERCENT: Final = 37
_PLUS: Final = 43
_MINUS: Final = 45
_ZERO: Final = 48
_NINE: Final = 57
_LOWER_CASE: Final = 32
_A: Final = 97
_C: Final = 99
_D: Final = 100
_E: Final = 101
_P: Final = 112

_IN_PREFIX: Final = 0
_IN_BLOCK: Final = 1
_IN_MATRIX: Final = 2
_IN_TRAILER: Final = 3
_UNCLOSED: Final = "the prefix line has no closing 0"
_LARGEST: Final = 2**31 - 1
_SAFE_DIGITS: Final = 9
_POLL_BYTES: Final = 1 << 20  # a piece is longer only if one line is
_DENSE: Final = 1 << 25  # a header alone must not cost more memory than this many entries


def _is_space(byte: i64) -> bool:
    return byte == _SPACE or 9 <= byte <= _RETURN


@final
class Scanner:
    """Takes the text after the header, in pieces that end with a line break.

    `mark` is where in the piece the line is that a ValueError would be about, or -1 if it is
    in an earlier piece.
    """

    def __init__(self, line_end: i64, expected_variables: i64) -> None:
        self._line_end = line_end  # a progress bar leaves carriage returns inside comments
        self._text = b""
        self._end: i64 = 0
        self._at: i64 = 0
        self._state: i64 = _IN_PREFIX
        self._is_universal = False
        self._level: i64 = 0
        # One more than the level.
        self._level_of = VariableTable(min(expected_variables, _DENSE) + 1024)
        self.mark: i64 = -1
        self.quantified = vec[i32]()
        self.levels = vec[i32]()
        self.literals = vec[i32]()
        self.clause_count: i64 = 0
        self.largest: i64 = 0
        self.unterminated = False

    def feed(self, text: bytes) -> None:
        assert text.endswith((b"\n", b"\r")), "the line break stops the hot loop"
        self._text, self._end, self._at, self.mark = text, len(text), 0, -1
        if self._state == _IN_TRAILER and not self._is_trailer():
            raise ValueError("expected a literal, found '%'")
        due: i64 = _POLL_BYTES
        while self._state != _IN_TRAILER and self._next_token():
            if self._at > due:
                due = self._at + _POLL_BYTES
                poll_signals()
            if self._state == _IN_BLOCK:
                self._take_variable()
            elif self._state == _IN_PREFIX and self._is_quantifier():
                self._is_universal = self._byte(self._at) | _LOWER_CASE == _A
                self._state, self.mark = _IN_BLOCK, self._at
                self._at += 1
            else:
                self._state = _IN_MATRIX
                self._take_literal()
                self._take_plain_literals()

    def finish(self) -> None:
        if self._state == _IN_BLOCK:
            raise ValueError(_UNCLOSED)
        if len(self.literals) and self.literals[-1] != 0:
            self.literals = append(self.literals, 0)
            self.clause_count += 1
            self.unterminated = True

    def _take_literal(self) -> None:
        literal = self._integer()
        self.literals = append(self.literals, i32(literal))
        if literal == 0:
            self.clause_count += 1

    def _take_plain_literals(self) -> None:
        """The hot loop. It stops before anything but a plain literal and a single separator."""
        text, at, end = self._text, self._at + 1, self._end
        if end > at + _POLL_BYTES:
            end = at + _POLL_BYTES
        literals, largest, clauses = self.literals, self.largest, self.clause_count
        self.literals = vec[i32]()  # so that the array has one owner, and grows in place
        while at < end:
            is_negative = text[at] == _MINUS
            digit = first = at + 1 if is_negative else at
            value: i64 = 0
            byte: i64 = text[digit]
            while _ZERO <= byte <= _NINE and digit - first < _SAFE_DIGITS:
                value = value * 10 + byte - _ZERO
                digit += 1
                byte = text[digit]
            if digit == first or (byte != _SPACE and byte != _NEWLINE):
                break
            if value == 0:
                if is_negative:
                    break
                clauses += 1
            elif value > largest:
                largest = value
            literals = append(literals, i32(-value if is_negative else value))
            at = digit + 1
        self.literals, self.largest, self.clause_count, self._at = literals, largest, clauses, at

    def _byte(self, at: i64) -> i64:
        return self._text[at] if 0 <= at < self._end else _NEWLINE

    def _next_token(self) -> bool:
        """Skip spaces and comments; tell whether anything is left."""
        while self._at < self._end:
            byte = self._byte(self._at)
            if _is_space(byte):
                self._at += 1
            elif byte | _LOWER_CASE == _C and self._is_comment():
                while self._byte(self._at) != _NEWLINE and self._byte(self._at) != self._line_end:
                    self._at += 1
            elif byte in (_PERCENT, _END_OF_TEXT) and self._is_trailer():
                if self._state == _IN_BLOCK:
                    raise ValueError(_UNCLOSED)
                self._state, self.mark = _IN_TRAILER, self._at
                return False
            else:
                return True
        return False

    def _is_comment(self) -> bool:
        """A `c` opens a comment as a word of its own, or as the first letter of a line."""
        before = self._at - 1
        while self._byte(before) != _NEWLINE and self._byte(before) != _RETURN:
            if not _is_space(self._byte(before)):
                return _is_space(self._byte(self._at + 1))
            before -= 1
        return True

    def _is_trailer(self) -> bool:
        """SATLIB's files close with `%` and `0`. Anything more must not be dropped unseen."""
        return not self._text[self._at :].strip(b"%0\x1a \t\r\n")

    def _is_quantifier(self) -> bool:
        letter = self._byte(self._at) | _LOWER_CASE
        after = self._byte(self._at + 1)
        return letter in (_A, _E) and (_is_space(after) or _ZERO <= after <= _NINE)

    def _take_variable(self) -> None:
        if self._is_quantifier():
            raise ValueError(_UNCLOSED)
        start = self._at
        variable = self._integer()
        if variable == 0:
            self._state = _IN_PREFIX
            return
        if variable < 0:
            raise self._fault(start, f"the prefix takes variables, not the literal {variable}")
        if (self._level & 1 == 1) != self._is_universal:
            self._level += 1
        known = self._level_of.get(variable)
        if known == 0:
            self._level_of.set(variable, self._level + 1)
            self.quantified = append(self.quantified, i32(variable))
            self.levels = append(self.levels, i32(self._level))
        elif known != self._level + 1:
            raise self._fault(start, f"variable {variable} is in two different blocks")

    def _fault(self, at: i64, cause: str) -> ValueError:
        self.mark = at
        return ValueError(cause)

    def _integer(self) -> i64:
        at = self._at
        sign = self._byte(at)
        if sign in (_MINUS, _PLUS):
            at += 1
        first = at
        value: i64 = 0
        byte = self._byte(at)
        while _ZERO <= byte <= _NINE:
            value = value * 10 + byte - _ZERO
            if value > _LARGEST:
                raise self._fault(at, f"the number is above the largest variable, {_LARGEST}")
            at += 1
            byte = self._byte(at)
        if at == first or not _is_space(byte) or (value == 0 and first != self._at):
            raise self._fault(self._at, self._complaint())
        self._at = at
        if value > self.largest:
            self.largest = value
        return -value if sign == _MINUS else value

    def _complaint(self) -> str:
        if self._is_quantifier():
            return "a prefix line after a clause"
        if _is_space(self._byte(self._at + 1)):
            letter = self._byte(self._at) | _LOWER_CASE
            if letter == _D:
                return "a `d` line: this is DQDIMACS, and only QDIMACS and QCIR are read"
            if letter == _P:
                return "a second header"
        word = self._text[self._at : self._at + 30].split()[0]
        return f"expected a literal, found {word.decode('utf-8', 'replace')!r}"
