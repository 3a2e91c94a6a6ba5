"""From a netlist to prenex clauses, in one walk from the output.

A *scope* is an instance of a quantifier gate. A gate that rests on bound variables gets an
instance in each scope that reaches it, and one above a quantifier gate one for each polarity.

Each instance binds fresh variables, and lies below only `and` and `or` in a known polarity, since
the survey has rewritten the rest. So its quantifier, flipped under negation, may be pulled out to
the prefix. The gates are defined in both directions (Tseitin), and are innermost.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.flat import FlatQbf
from proofs.formats.polling import POLL_MASK, poll_signals
from qbfpre.core.scratch import ordered_by
from qbfpre.formats.qcir.netlist import EXISTS, FORALL, CircuitFault, Netlist
from qbfpre.formats.qcir.survey import QUANTIFIED, SCOPED, Survey
from qbfpre.formats.qcir.tseitin import Clauses

#: Variables keep their numbers if none is more than this above the count of names.
SPARSE: Final = 1_000_000
#: Instances may have this many words for each of the file's, and so many more.
GROWTH: Final = 8
SPARE_WORDS: Final = 2_000_000

# A frame of the walk, from the top of its stack down.
_PLACE: Final = 1
_POLARITY: Final = 2
_LITERAL: Final = 3
_FRAME: Final = 3


@final
class Prenexer:
    def __init__(self, netlist: Netlist, survey: Survey) -> None:
        self._netlist = netlist
        self._survey = survey
        self._clauses = Clauses()
        count = netlist.symbols.count() + 1
        self._numbers = vec[i32]([0] * count)  # outside every scope
        self._bindings = vec[i32]([0] * count)
        self._instances: dict[int, int] = {}
        self._words_left: i64 = GROWTH * len(netlist.words) + SPARE_WORDS
        self._frames = Buffer()
        self._values = Buffer()
        self._saved = Buffer()  # what entering a scope replaced
        self._scope: i64 = 0
        self._scopes: i64 = 0
        self._level: i64 = 0
        self._deepest: i64 = 0
        self._last = self._largest_kept()
        self._keeps_numbers = self._last > 0
        self._variables = vec[i32]()
        self._levels = vec[i32]()
        #: The gates' numbers, which rise, and their symbols.
        self.gates = vec[i32]()
        self.gate_symbols = vec[i32]()
        #: By number, the symbols of the variables: those of the prefix, and of quantifier gates.
        self.own: dict[int, int] = {}
        self.bound: dict[int, int] = {}
        #: The gates' inputs that nothing declares, binds or defines, each with a line.
        self.undeclared: dict[int, int] = {}
        self._ticks: i64 = 0

    def run(self) -> FlatQbf:
        netlist, frames = self._netlist, self._frames
        for symbol, level in netlist.declared.items():
            if not netlist.gate(symbol):
                self._number_own(symbol, level)
        self._level = self._deepest
        self._visit(netlist.output, 0)
        while frames.size:
            self._tick()
            place = frames.at(frames.size - _PLACE)
            gate = netlist.gate(frames.at(frames.size - _LITERAL) >> 1)
            if place < netlist.size(gate):
                frames.put(frames.size - _PLACE, place + 1)
                self._visit(netlist.literal(gate, place), frames.at(frames.size - _POLARITY))
            else:
                self._leave(gate)
        assert self._values.size == 1 and self._scope == 0
        self._clauses.unit(self._values.pop())
        return self._formula()

    def _largest_kept(self) -> i64:
        """The largest of the variables' names, or 0 unless they are all fit to be numbers."""
        netlist = self._netlist
        largest: i64 = 0
        for symbol in range(i64(1), netlist.symbols.count() + 1):
            if not netlist.gate(symbol):
                numeral = i64(netlist.symbols.numerals[symbol])
                if numeral == 0 or numeral > netlist.symbols.count() + SPARSE:
                    return 0
                largest = max(largest, numeral)
        return largest

    def _next_number(self) -> i64:
        self._last += 1
        return self._last

    def _tick(self) -> None:
        self._ticks += 1
        if self._ticks & POLL_MASK == 0:
            poll_signals()

    def _quantify(self, number: i64, level: i64) -> None:
        self._tick()
        self._variables = append(self._variables, i32(number))
        self._levels = append(self._levels, i32(level))
        self._deepest = max(self._deepest, level)

    def _number_own(self, symbol: i64, level: i64) -> i64:
        kept = i64(self._netlist.symbols.numerals[symbol])
        number = kept if self._keeps_numbers else self._next_number()
        self._numbers[symbol] = i32(number)
        self.own[number] = symbol
        self._quantify(number, level)
        return number

    def _number_undeclared(self, symbol: i64) -> i64:
        frames = self._frames
        if frames.size:
            gate = self._netlist.gate(frames.at(frames.size - _LITERAL) >> 1)
            self.undeclared[symbol] = self._netlist.line(gate)
        return self._number_own(symbol, 0)

    def _key(self, symbol: i64, polarity: i64) -> int:
        """Of the gate's instance here, or 0 if that is the one outside every scope."""
        is_quantified = self._survey.has(symbol, QUANTIFIED)
        if not is_quantified and not (self._scope and self._survey.has(symbol, SCOPED)):
            return 0
        return (2 * self._scope + (polarity if is_quantified else 0)) * len(self._numbers) + symbol

    def _visit(self, literal: i64, polarity: i64) -> None:
        """Push the literal's value, or else a frame that will."""
        symbol, gate = literal >> 1, self._netlist.gate(literal >> 1)
        polarity ^= literal & 1
        value = i64(self._numbers[symbol])
        if not gate:
            value = i64(self._bindings[symbol]) or value or self._number_undeclared(symbol)
        elif key := self._key(symbol, polarity):
            value = self._instances.get(key, 0)
            if value == 0:
                self._pay_for_instance(gate)
        if value:
            self._values.push(-value if literal & 1 else value)
            return
        self._frames.push(literal)
        self._frames.push(polarity)
        self._frames.push(self._netlist.first_operand(gate))
        if self._netlist.kind(gate) >= EXISTS:
            self._enter_scope(gate, polarity)

    def _pay_for_instance(self, gate: i64) -> None:
        self._words_left -= 3 + self._netlist.size(gate)
        if self._words_left < 0:
            raise CircuitFault(
                self._netlist.line(gate),
                f"prenexing would make the circuit over {GROWTH} times as large, which is the"
                " limit: nested quantifier gates share gates, or occur in both polarities",
            )

    def _enter_scope(self, gate: i64, polarity: i64) -> None:
        netlist, saved = self._netlist, self._saved
        saved.push(self._scope)
        saved.push(self._level)
        self._scopes += 1
        self._scope = self._scopes
        if netlist.first_operand(gate):
            self._level += (self._level ^ polarity ^ (1 if netlist.kind(gate) == FORALL else 0)) & 1
        for k in range(netlist.first_operand(gate)):
            symbol, number = netlist.literal(gate, k) >> 1, self._next_number()
            saved.push(i64(self._bindings[symbol]))
            self._bindings[symbol] = i32(number)
            self.bound[number] = symbol
            self._quantify(number, self._level)

    def _leave_scope(self, gate: i64) -> None:
        k = self._netlist.first_operand(gate)
        while k > 0:
            k -= 1
            self._bindings[self._netlist.literal(gate, k) >> 1] = i32(self._saved.pop())
        self._level = self._saved.pop()
        self._scope = self._saved.pop()

    def _leave(self, gate: i64) -> None:
        netlist, frames = self._netlist, self._frames
        literal, polarity = frames.at(frames.size - _LITERAL), frames.at(frames.size - _POLARITY)
        frames.size -= _FRAME
        if netlist.kind(gate) >= EXISTS:
            self._leave_scope(gate)
            value = self._values.pop()
        else:
            value = self._next_number()
            self.gates = append(self.gates, i32(value))
            self.gate_symbols = append(self.gate_symbols, i32(literal >> 1))
            self._clauses.define(value, netlist.kind(gate), self._values, netlist.size(gate))
        if key := self._key(literal >> 1, polarity):
            self._instances[key] = value
        else:
            self._numbers[literal >> 1] = i32(value)
        self._values.push(-value if literal & 1 else value)

    def _formula(self) -> FlatQbf:
        variables = ordered_by(self._variables, self._levels)
        levels = vec[i32](capacity=len(variables) + len(self.gates))
        level: i32 = 0
        for depth in ordered_by(self._levels, self._levels):
            level += (level ^ depth) & 1
            levels = append(levels, level)
        for number in self.gates:
            variables = append(variables, number)
            levels = append(levels, level + (level & 1))
        return FlatQbf(self._last, variables, levels, self._clauses.literals, self._clauses.count)
