"""The Tseitin clauses of a gate, over signed numbers. Stored traces depend on every detail."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.formats.polling import POLL_MASK, poll_signals
from qbfpre.formats.qcir.netlist import AND, OR, XOR


@final
class Clauses:
    """A repeated literal is written once, and a tautology not at all."""

    def __init__(self) -> None:
        self.literals = vec[i32]()
        self.count: i64 = 0
        self._marks = vec[i32]()  # by variable: the gate that last had it, with its sign
        self._inputs = Buffer()

    def define(self, output: i64, kind: i64, stack: Buffer, size: i64) -> None:
        """Its inputs are the top of the stack, and leave it."""
        assert size <= stack.size
        stack.size -= size
        if kind in (AND, OR):
            self._conjunction(output, 1 if kind == AND else -1, stack, size)
            return
        condition, last = stack.at(stack.size), stack.at(stack.size + size - 1)
        then = -last if kind == XOR else stack.at(stack.size + 1)
        self._ternary(-output, -condition, then)
        self._ternary(-output, condition, last)
        self._ternary(output, -condition, -then)
        self._ternary(output, condition, -last)

    def unit(self, literal: i64) -> None:
        self._push(literal)
        self._close()

    def _conjunction(self, output: i64, sign: i64, stack: Buffer, size: i64) -> None:
        while len(self._marks) <= output:
            self._marks = append(self._marks, 0)
        inputs, is_constant = self._inputs, False
        inputs.clear()
        for k in range(stack.size, stack.size + size):
            literal = sign * stack.at(k)
            mark, seen = output if literal > 0 else -output, i64(self._marks[abs(literal)])
            if seen == 0 or abs(seen) != output:
                self._marks[abs(literal)] = i32(mark)
                inputs.push(literal)
            elif seen != mark:
                is_constant = True
        if is_constant:
            self.unit(-sign * output)
            return
        for k in range(inputs.size):
            self._push(-sign * output)
            self.unit(inputs.at(k))
        self._push(sign * output)
        for k in range(inputs.size):
            self._push(-inputs.at(k))
        self._close()

    def _ternary(self, output: i64, first: i64, second: i64) -> None:
        if first != -second:
            self._push(output)
            if first != second:
                self._push(first)
            self.unit(second)

    def _push(self, literal: i64) -> None:
        self.literals = append(self.literals, i32(literal))
        if len(self.literals) & POLL_MASK == 0:
            poll_signals()

    def _close(self) -> None:
        self._push(0)
        self.count += 1
