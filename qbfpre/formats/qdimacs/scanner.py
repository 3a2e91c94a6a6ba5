"""The prefix and the clauses of a QDIMACS text, a byte at a time."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.flat import MAX_VARIABLE
from proofs.formats.pulse import QUIET, pulse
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


def _is_space(byte: i64) -> bool:
    return byte == _SPACE or 9 <= byte <= _RETURN


@final
class Scanner:
    """Reads from just after the header. After a ValueError, `token` is where the fault is."""

    def __init__(self, text: bytes, start: i64, line_end: i64) -> None:
        self._line_end = line_end  # a progress bar leaves carriage returns inside comments
        self._text = text
        self._end: i64 = len(text)
        self._at = start
        self._max_variable: i64 = MAX_VARIABLE
        self._level: i64 = 0
        self._level_of = VariableTable(self._end)  # one more than the level
        self.token = start
        self.quantified = vec[i32]()
        self.levels = vec[i32]()
        self.literals = vec[i32]()
        self.clause_count: i64 = 0
        self.largest: i64 = 0
        self.unterminated = False

    def scan(self) -> None:
        while self._next_token() and self._is_quantifier():
            universal = self._byte(self._at) | _LOWER_CASE == _A
            self._at += 1
            self._block(universal)
        literals = vec[i32]()
        while self._next_token():
            literal = self._integer()
            literals = append(literals, i32(literal))
            if literal == 0:
                self.clause_count += 1
                if self.clause_count & QUIET == 0:
                    pulse()
        if len(literals) and literals[-1] != 0:
            literals = append(literals, 0)
            self.clause_count += 1
            self.unterminated = True
        self.literals = literals

    def _byte(self, at: i64) -> i64:
        return self._text[at] if at < self._end else _NEWLINE

    def _next_token(self) -> bool:
        """Skip spaces and comments; tell whether anything is left."""
        while self._at < self._end:
            byte = self._byte(self._at)
            if _is_space(byte):
                self._at += 1
            elif byte | _LOWER_CASE == _C and self._is_comment():
                while self._byte(self._at) != _NEWLINE and self._byte(self._at) != self._line_end:
                    self._at += 1
            else:
                self.token = self._at
                return not ((byte in (_PERCENT, _END_OF_TEXT)) and self._is_trailer())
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

    def _block(self, universal: bool) -> None:
        opening = self.token
        while self._next_token() and not self._is_quantifier():
            variable = self._integer()
            if variable == 0:
                return
            if variable < 0:
                raise ValueError(f"the prefix takes variables, not the literal {variable}")
            if (self._level & 1 == 1) != universal:
                self._level += 1
            known = self._level_of.get(variable)
            if known == 0:
                self._level_of.set(variable, self._level + 1)
                self.quantified = append(self.quantified, i32(variable))
                self.levels = append(self.levels, i32(self._level))
            elif known != self._level + 1:
                raise ValueError(f"variable {variable} is in two different blocks")
        self.token = opening
        raise ValueError("the prefix line has no closing 0")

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
            if value > self._max_variable:
                raise ValueError(f"the number is above the largest variable, {MAX_VARIABLE}")
            at += 1
            byte = self._byte(at)
        if at == first or not _is_space(byte) or (value == 0 and first != self._at):
            raise ValueError(self._complaint())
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
                return "a `d` line: this is DQDIMACS, and only QDIMACS is read"
            if letter == _P:
                return "a second header"
        word = self._text[self._at : self._at + 30].split()[0]
        return f"expected a literal, found {word.decode('utf-8', 'replace')!r}"
