"""Combinational AIGER, ASCII or binary, as its format report and version 1.9 define it."""

import re
from typing import BinaryIO, Final, NamedTuple, final

from mypy_extensions import i64

from proofs.formats import limits
from proofs.formats.lines import integers
from proofs.formats.polling import POLL_MASK, poll_signals
from proofs.rejection import Rejected, quoted

_BYTES_A_READ: Final = 1 << 20
_LONGEST_DELTA: Final = 63  # bits
_LINE: Final = re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")
_SYMBOL: Final = re.compile(rb"([io])([0-9]{1,18})[ \t]+(.+)")
_COMMENT: Final = re.compile(rb"c(?![0-9]+[ \t])")


class Port(NamedTuple):
    literal: int
    #: That of its symbol, if it has one. In a binary file, 0 after the gates.
    line: int
    symbol: str | None


class Gate(NamedTuple):
    left: int
    right: int
    line: int


class Aiger(NamedTuple):
    is_binary: bool
    inputs: list[Port]
    outputs: list[Port]
    #: By index, which is half the literal. Each comes after those that it reads.
    gates: dict[int, Gate]


def read_aiger(stream: BinaryIO, most_inputs: int) -> Aiger:
    """A binary file's inputs take no space in it, so the caller says how many there may be."""
    text = bytearray()
    while data := stream.read(_BYTES_A_READ):
        text += data
        if len(text) > limits.ANSWER_BYTES:
            raise limits.too_long_a_text(limits.ANSWER_BYTES)
    return _Reader(bytes(text).removeprefix(b"\xef\xbb\xbf")).read(most_inputs)


@final
class _Reader:
    def __init__(self, text: bytes) -> None:
        self._text = text
        self._at: i64 = 0
        self._line = 0
        self._largest = 0
        #: By index: the line that defines it.
        self._defined: dict[int, int] = {0: 0}

    def read(self, most_inputs: int) -> Aiger:
        is_binary, input_count, output_count, gate_count = self._header()
        if is_binary and input_count > most_inputs:
            raise Rejected(1, f"{input_count} inputs are more than the formula has variables")
        inputs = []
        for index in range(input_count):
            literal = 2 * index + 2 if is_binary else self._literals(1, "an input")[0]
            inputs.append(Port(self._define(literal), self._line, None))
        outputs = [
            Port(self._literals(1, "an output")[0], self._line, None) for _ in range(output_count)
        ]
        gates: dict[int, Gate] = {}
        for index in range(gate_count):
            if is_binary:
                literal, left, right = self._binary_gate(2 * (input_count + index + 1))
            else:
                literal, left, right = self._literals(3, "a gate")
            gates[self._define(literal) >> 1] = Gate(left, right, self._line)
        for port in outputs:
            self._require_defined(port.literal, port.line)
        self._symbols({b"i": inputs, b"o": outputs}, not (is_binary and gate_count))
        return Aiger(is_binary, inputs, outputs, gates if is_binary else self._sorted(gates))

    def _next_line(self) -> bytes | None:
        """The next that is not blank."""
        while self._at < len(self._text):
            match = _LINE.match(self._text, self._at)
            assert match, "the end of the text ends a line"
            self._at = match.end()
            self._line += 1
            if line := match[1].strip():
                return line
        return None

    def _header(self) -> tuple[bool, int, int, int]:
        words = (self._next_line() or b"").split()
        if not 6 <= len(words) <= 10 or words[0] not in (b"aag", b"aig"):
            raise Rejected(self._line, "the header must be `aag M I L O A`, or the same with `aig`")
        counts = integers(words[1:], self._line)
        if min(counts) < 0:
            raise Rejected(self._line, "a count in the header is negative")
        self._largest, inputs, latches, outputs, gates = counts[:5]
        if latches or any(counts[5:]):
            extra = "latches" if latches else "properties or constraints"
            raise Rejected(self._line, f"the circuit has {extra}, but a strategy is combinational")
        is_binary = words[0] == b"aig"
        if is_binary and self._largest != inputs + gates:
            raise Rejected(self._line, "in a binary file, M must be the sum of I, L and A")
        return is_binary, inputs, outputs, gates

    def _literals(self, count: int, what: str) -> list[int]:
        text = self._next_line()
        if text is None:
            raise Rejected(self._line, f"the header promises {what} more; is the file cut off?")
        words = text.split(maxsplit=count)
        if len(words) != count:
            form = "one literal" if count == 1 else "three literals"
            raise Rejected(self._line, f"expected {what}, which is {form}, not {quoted(text)}")
        literals = integers(words, self._line)
        for literal in literals:
            if not 0 <= literal <= 2 * self._largest + 1:
                bound = f"from 0 to {2 * self._largest + 1}, by the header"
                raise Rejected(self._line, f"{literal} is no literal: they run {bound}")
        return literals

    def _define(self, literal: int) -> int:
        if literal & 1 or literal == 0:
            raise Rejected(self._line, f"{literal} is constant or negated, and cannot be defined")
        if literal >> 1 in self._defined:
            earlier = self._defined[literal >> 1]
            raise Rejected(self._line, f"{literal} is defined again, after line {earlier}")
        self._defined[literal >> 1] = self._line
        if len(self._defined) & POLL_MASK == 0:
            poll_signals()
        return literal

    def _require_defined(self, literal: int, line: int) -> None:
        if literal >> 1 not in self._defined:
            raise Rejected(line, f"{literal} is neither an input nor a gate")

    def _binary_gate(self, literal: int) -> list[int]:
        start = self._at
        left = literal - self._delta()
        right = left - self._delta()
        if left == literal or right < 0:
            raise Rejected(0, f"at byte {start}, the gate {literal} reads no earlier literals")
        return [literal, left, right]

    def _delta(self) -> int:
        value = 0
        for shift in range(0, _LONGEST_DELTA, 7):
            if self._at == len(self._text):
                raise Rejected(0, f"at byte {self._at}, the gates break off; is the file cut off?")
            byte = self._text[self._at]
            self._at += 1
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                return value
        raise Rejected(0, f"at byte {self._at}, a number is too long")

    def _symbols(self, ports: dict[bytes, list[Port]], has_lines: bool) -> None:
        while (text := self._next_line()) is not None and not _COMMENT.match(text):
            line, match = self._line if has_lines else 0, _SYMBOL.fullmatch(text)
            if match is None:
                expected = "a symbol such as `i0 name`, or `c`; are the header's counts too low?"
                raise Rejected(line, f"{quoted(text)} is not {expected}")
            own, index = ports[match[1]], int(match[2])
            if index >= len(own) or own[index].symbol is not None:
                fault = "that the header does not count" if index >= len(own) else "a second time"
                raise Rejected(line, f"{quoted(text)} names a port {fault}")
            own[index] = Port(own[index].literal, line, match[3].decode(errors="replace"))

    def _sorted(self, gates: dict[int, Gate]) -> dict[int, Gate]:
        """An ASCII file may list them in any order."""
        done: dict[int, Gate] = {}
        entered: set[int] = set()
        path = list(reversed(gates))
        while path:
            index = path[-1]
            gate = gates[index]
            for literal in (gate.left, gate.right):
                self._require_defined(literal, gate.line)
                if literal >> 1 in gates and literal >> 1 not in done:
                    entered.add(index)
                    if literal >> 1 in entered:
                        raise Rejected(gate.line, f"the gate {2 * index} depends on itself")
                    path.append(literal >> 1)
                    break
            else:
                done[path.pop()] = gate
                if len(done) & POLL_MASK == 0:
                    poll_signals()
        return done
