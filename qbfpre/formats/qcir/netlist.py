"""A QCIR file's statements, as flat arrays over its symbols.

Symbol s has the literals 2s and 2s + 1. A gate is named by its offset in `words`.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.formats.qcir.symbols import Symbols

AND: Final = 0
OR: Final = 1
XOR: Final = 2
ITE: Final = 3
EXISTS: Final = 4
FORALL: Final = 5

# A gate is these three words, then its literals. Those of a quantifier gate are its variables,
# and last its operand.
_KIND: Final = 0
_LINE: Final = 1
_SIZE: Final = 2
_HEAD: Final = 3


class CircuitFault(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        #: 0 if no one line is at fault.
        self.line = line


@final
class Netlist:
    def __init__(self) -> None:
        self.symbols = Symbols()
        self.words = vec[i32]([0])
        self._gates = vec[i32]()
        #: The symbols of the prefix, free ones too, as they were declared; and their levels.
        self.declared: dict[int, int] = {}
        self.output: i64 = 0

    def gate(self, symbol: i64) -> i64:
        """Its definition, or 0 for a variable."""
        return i64(self._gates[symbol]) if symbol < len(self._gates) else 0

    def define(self, symbol: i64, kind: i64, line: i64, literals: Buffer) -> None:
        while len(self._gates) <= symbol:
            self._gates = append(self._gates, 0)
        self._gates[symbol] = i32(len(self.words))
        words = append(append(append(self.words, i32(kind)), i32(line)), i32(literals.size))
        for k in range(literals.size):
            words = append(words, i32(literals.at(k)))
        self.words = words

    def is_defined_as(self, gate: i64, kind: i64, literals: Buffer) -> bool:
        if self.kind(gate) != kind or self.size(gate) != literals.size:
            return False
        for k in range(literals.size):
            if self.literal(gate, k) != literals.at(k):
                return False
        return True

    def kind(self, gate: i64) -> i64:
        return i64(self.words[gate + _KIND])

    def line(self, gate: i64) -> i64:
        return i64(self.words[gate + _LINE])

    def size(self, gate: i64) -> i64:
        return i64(self.words[gate + _SIZE])

    def literal(self, gate: i64, k: i64) -> i64:
        return i64(self.words[gate + _HEAD + k])

    def first_operand(self, gate: i64) -> i64:
        """The literals before this place are the variables that the gate binds."""
        return self.size(gate) - 1 if self.kind(gate) >= EXISTS else 0

    def first_line(self, symbol: i64) -> i64:
        """Of a gate that has this symbol among its literals, or 0."""
        gate: i64 = 1
        while gate < len(self.words):
            for k in range(self.size(gate)):
                if self.literal(gate, k) >> 1 == symbol:
                    return self.line(gate)
            gate += _HEAD + self.size(gate)
        return 0

    def shown(self, symbol: i64) -> str:
        return repr(self.symbols.spelling(symbol)[:60])
