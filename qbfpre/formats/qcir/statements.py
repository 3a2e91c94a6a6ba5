"""The statements of a QCIR text, a byte at a time."""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from proofs.formats.polling import POLL_MASK, poll_signals
from qbfpre.formats.qcir.netlist import AND, EXISTS, FORALL, ITE, OR, XOR, CircuitFault, Netlist

_TAB: Final = 9
_NEWLINE: Final = 10
_RETURN: Final = 13
_SPACE: Final = 32
_BANG: Final = 33
_HASH: Final = 35
_OPEN: Final = 40
_CLOSE: Final = 41
_PLUS: Final = 43
_COMMA: Final = 44
_MINUS: Final = 45
_SEMICOLON: Final = 59
_EQUALS: Final = 61
_TILDE: Final = 126
_DELETE: Final = 127
_LOWER_CASE: Final = 32

_OPERATORS: Final = {b"xor": XOR, b"ite": ITE, b"exists": EXISTS, b"forall": FORALL}


def _is_in_name(byte: i64) -> bool:
    if byte <= _SPACE or byte == _DELETE:
        return False
    return byte not in (_HASH, _OPEN, _CLOSE, _COMMA, _SEMICOLON, _EQUALS)


@final
class StatementReader:
    """Takes the text in pieces that end with a line break. Raises CircuitFault."""

    def __init__(self) -> None:
        self.netlist = Netlist()
        #: The first gate that was defined again in another way, that line, and how many were.
        self.redefined: i64 = 0
        self.redefined_at: i64 = 0
        self.redefinitions: i64 = 0
        self._text = b""
        self._at: i64 = 0
        self._line: i64 = 1
        self._level: i64 = 0
        self._literals = Buffer()

    def feed(self, text: bytes) -> None:
        assert text.endswith((b"\n", b"\r")), "the line break stops every inner loop"
        self._text, self._at = text, 0
        while self._at < len(text):
            if not self._is_at_end():
                self._statement()
                if not self._is_at_end():
                    raise self._unexpected("the end of the line")
            self._leave_line()

    def last_line(self) -> i64:
        return self._line - 1

    def _peek(self) -> i64:
        """The next byte that is no blank."""
        byte: i64 = self._text[self._at]
        while byte in (_SPACE, _TAB):
            self._at += 1
            byte = self._text[self._at]
        return byte

    def _is_at_end(self) -> bool:
        return self._peek() in (_NEWLINE, _RETURN, _HASH)

    def _leave_line(self) -> None:
        text, at = self._text, self._at
        while text[at] != _NEWLINE and text[at] != _RETURN:
            at += 1
        if text[at] == _RETURN and at + 1 < len(text) and text[at + 1] == _NEWLINE:
            at += 1
        self._at = at + 1
        self._line += 1

    def _skips(self, byte: i64) -> bool:
        found = self._peek() == byte
        if found:
            self._at += 1
        return found

    def _expect(self, byte: i64) -> None:
        if not self._skips(byte):
            raise self._unexpected(f"`{chr(byte)}`")

    def _unexpected(self, expected: str) -> CircuitFault:
        found = "the end of the line"
        if not self._is_at_end():
            rest = self._text[self._at : self._at + 30].splitlines()[0]
            found = repr(rest.decode("utf-8", "replace"))
        return CircuitFault(self._line, f"expected {expected}, found {found}")

    def _word(self) -> i64:
        """Go past a name or keyword, and return where it starts.

        Other formats negate with `!` or `~`, which must not pass for the name of a free variable.
        """
        byte = self._peek()
        if not _is_in_name(byte) or byte in (_MINUS, _PLUS, _BANG, _TILDE):
            raise self._unexpected("a name")
        start = at = self._at
        while _is_in_name(self._text[at]):
            at += 1
        self._at = at
        return start

    def _statement(self) -> None:
        start = self._word()
        end = self._at
        if self._skips(_EQUALS):
            self._gate(self.netlist.symbols.find(self._text, start, end))
            return
        keyword = self._text[start:end].lower()
        if keyword == b"depend":
            cause = "a `depend` line: this is DQCIR, a DQBF, and only QDIMACS and QCIR are read"
            raise CircuitFault(self._line, cause)
        if keyword not in (b"output", b"free", b"exists", b"forall"):
            self._at = start
            raise self._unexpected("a gate, a prefix line or the output")
        self._expect(_OPEN)
        literals = self._list(_CLOSE, keyword == b"output")
        if keyword != b"output":
            self._declare(keyword, literals)
        elif self.netlist.output or literals.size != 1:
            raise CircuitFault(self._line, "a circuit has one output")
        else:
            self.netlist.output = literals.at(0)

    def _declare(self, keyword: bytes, literals: Buffer) -> None:
        netlist, is_free = self.netlist, keyword == b"free"
        if literals.size and not is_free and (self._level & 1 == 1) != (keyword == b"forall"):
            self._level += 1
        level = 0 if is_free else int(self._level)
        for k in range(literals.size):
            if k & POLL_MASK == POLL_MASK:
                poll_signals()
            symbol = literals.at(k) >> 1
            if netlist.declared.setdefault(symbol, level) != level:
                cause = f"variable {netlist.shown(symbol)} is in two different blocks"
                raise CircuitFault(self._line, cause)

    def _list(self, closing: i64, is_signed: bool) -> Buffer:
        literals = self._literals
        literals.clear()
        if self._skips(closing):
            return literals
        literals.push(self._literal(is_signed))
        while self._skips(_COMMA):
            if literals.size & POLL_MASK == 0:
                poll_signals()
            literals.push(self._literal(is_signed))
        if not self._skips(closing):
            raise self._unexpected(f"`,` or `{chr(closing)}`")
        return literals

    def _literal(self, is_signed: bool) -> i64:
        sign: i64 = 1 if is_signed and self._skips(_MINUS) else 0
        start = self._word()
        return 2 * self.netlist.symbols.find(self._text, start, self._at) + sign

    def _gate(self, symbol: i64) -> None:
        netlist, kind = self.netlist, self._operator()
        self._expect(_OPEN)
        literals = self._list(_SEMICOLON if kind >= EXISTS else _CLOSE, kind < EXISTS)
        if kind >= EXISTS:
            literals.push(self._literal(True))
            self._expect(_CLOSE)
        if (kind == XOR and literals.size != 2) or (kind == ITE and literals.size != 3):
            raise CircuitFault(self._line, "`xor` takes two inputs, and `ite` three")
        if known := netlist.gate(symbol):
            if netlist.is_defined_as(known, kind, literals):
                return
            if self.redefinitions == 0:
                self.redefined, self.redefined_at = symbol, self._line
            self.redefinitions += 1
        netlist.define(symbol, kind, self._line, literals)

    def _operator(self) -> i64:
        start = self._word()
        if self._is_keyword(start, b"and"):
            return AND
        if self._is_keyword(start, b"or"):
            return OR
        kind = _OPERATORS.get(self._text[start : self._at].lower())
        if kind is None:
            self._at = start
            raise self._unexpected("and, or, xor, ite, exists or forall")
        return kind

    def _is_keyword(self, start: i64, keyword: bytes) -> bool:
        if self._at - start != len(keyword):
            return False
        for k in range(i64(len(keyword))):
            if self._text[start + k] | _LOWER_CASE != keyword[k]:
                return False
        return True
