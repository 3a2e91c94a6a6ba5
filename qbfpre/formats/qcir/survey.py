"""What prenexing must know of each gate, found in one walk that also refuses cycles."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.formats.polling import POLL_MASK, poll_signals
from qbfpre.formats.qcir.netlist import AND, EXISTS, ITE, OR, XOR, CircuitFault, Netlist

#: A quantifier gate is at or below it, so its meaning in prenex form depends on its polarity.
QUANTIFIED: Final = 1
#: It is, or rests on, a variable that some quantifier gate binds.
SCOPED: Final = 2
_INHERITED: Final = QUANTIFIED | SCOPED
_ENTERED: Final = 4
_LEFT: Final = 8


@final
class Survey:
    """Also rewrites each `xor` and `ite` above a quantifier gate, so that polarities are plain."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist = netlist
        self._literals = Buffer()
        self._ticks: i64 = 0
        count = netlist.symbols.count()
        self._flags = vec[i32]([0] * (count + 1))
        #: A gate that is also declared as a variable, or 0.
        self.clash: i64 = 0
        for declared in netlist.declared:
            self.clash = declared if netlist.gate(declared) else self.clash
        for symbol in range(i64(1), count + 1):
            self._tick()
            if gate := netlist.gate(symbol):
                self._note_bound(gate)
        stack = Buffer()
        for symbol in range(i64(1), count + 1):
            if netlist.gate(symbol) and not self.has(symbol, _ENTERED):
                self._walk(symbol, stack)

    def has(self, symbol: i64, flags: i64) -> bool:
        return i64(self._flags[symbol]) & flags != 0

    def _flag(self, symbol: i64, flags: i64) -> None:
        self._flags[symbol] = self._flags[symbol] | i32(flags)

    def _tick(self) -> None:
        self._ticks += 1
        if self._ticks & POLL_MASK == 0:
            poll_signals()

    def _note_bound(self, gate: i64) -> None:
        for k in range(self._netlist.first_operand(gate)):
            self._tick()
            symbol = self._netlist.literal(gate, k) >> 1
            self._flag(symbol, SCOPED)
            self.clash = symbol if self._netlist.gate(symbol) else self.clash

    def _enter(self, symbol: i64, stack: Buffer) -> None:
        self._flag(symbol, _ENTERED)
        stack.push(symbol)
        stack.push(self._netlist.first_operand(self._netlist.gate(symbol)))

    def _walk(self, root: i64, stack: Buffer) -> None:
        netlist = self._netlist
        self._enter(root, stack)
        while stack.size:
            self._tick()
            place, symbol = stack.top(), stack.at(stack.size - 2)
            gate = netlist.gate(symbol)
            if place == netlist.size(gate):
                stack.size -= 2
                self._leave(symbol, gate)
                continue
            operand = netlist.literal(gate, place) >> 1
            if not netlist.gate(operand) or self.has(operand, _LEFT):
                self._flag(symbol, i64(self._flags[operand]) & _INHERITED)
                stack.put(stack.size - 1, place + 1)
            elif self.has(operand, _ENTERED):
                cause = f"gate {netlist.shown(operand)} depends on itself"
                raise CircuitFault(netlist.line(gate), cause)
            else:
                self._enter(operand, stack)

    def _leave(self, symbol: i64, gate: i64) -> None:
        netlist, kind = self._netlist, self._netlist.kind(gate)
        self._flag(symbol, _LEFT | (_INHERITED if kind >= EXISTS else 0))
        if kind in (XOR, ITE) and self.has(symbol, QUANTIFIED):
            condition, last = (
                netlist.literal(gate, 0),
                netlist.literal(gate, netlist.size(gate) - 1),
            )
            then = last ^ 1 if kind == XOR else netlist.literal(gate, 1)
            first = self._both(condition, then, netlist.line(gate))
            second = self._both(condition ^ 1, last, netlist.line(gate))
            netlist.define(symbol, OR, netlist.line(gate), self._literals.holding(first, second))

    def _both(self, left: i64, right: i64, line: i64) -> i64:
        symbol = self._netlist.symbols.anonymous()
        self._netlist.define(symbol, AND, line, self._literals.holding(left, right))
        self._flags = append(self._flags, self._flags[left >> 1] | self._flags[right >> 1])
        return 2 * symbol
