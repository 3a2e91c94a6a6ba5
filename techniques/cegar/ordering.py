"""An order of one block's variables in which as many as possible follow from earlier ones.

A clause is a *rule* for the last of its variables in the order. A variable is *defined* if
its rules force a value whatever came before, as a gate's do, or if all its clauses of one
sign are rules. The others are free, and are taken by number when nothing is defined.

Clauses that reach deeper than the block are no rules. In an outer block only forced variables
count as defined, since what was learned of the deeper blocks rests on the others' values.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from qbfpre.core.worklists import LiteralWorklist

# Truth tables over five inputs.
_COLUMNS: Final = (0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000)
_ALL_ROWS: Final = 0xFFFFFFFF
_MAX_RULES: Final = 256


@final
class Ordering:
    def __init__(self, store: Store, inner: Buffer, depth: i64, is_last: bool) -> None:
        self._store = store
        self._depth = depth
        self._is_last = is_last
        self._inner = inner
        self._open = Marks()
        self._changed = LiteralWorklist()
        self._marks = Marks()
        self._inputs = Buffer()
        self._columns = vec[i64](_COLUMNS)
        #: A literal for each variable. If defined, it is true whenever its negation's rules allow.
        self.order = Buffer()
        self.defined = vec[bool]([False] * (store.literal_bound() >> 1))
        #: By literal, the rules that hold it.
        self.rules = vec[vec[i32]]()
        for _ in range(store.literal_bound()):
            self.rules = append(self.rules, vec[i32]())

    def arrange(self, clauses: vec[i32]) -> None:
        """While this works, a clause's tag counts its variables that have no place yet."""
        store, inner = self._store, self._inner
        self._open.reset(store.literal_bound())
        for k in range(inner.size):
            self._open.add(inner.at(k))
            self._count(inner.at(k), 1)
        for clause in clauses:
            if store.tag(i64(clause)) == 1:
                self._make_rule(i64(clause))
        for k in range(inner.size):
            self._place_defined()
            if self._open.has(inner.at(k)):
                self._place(inner.at(k))

    def _count(self, positive: i64, change: i64) -> None:
        store = self._store
        store.budget.abandon_if_interrupted()
        for sign in range(i64(2)):
            store.budget.spend(store.count(positive ^ sign))
            for entry in store.occurrences(positive ^ sign):
                if store.depth(i64(entry)) > self._depth:
                    continue
                store.set_tag(i64(entry), store.tag(i64(entry)) + change)
                if change < 0 and store.tag(i64(entry)) == 1:
                    self._make_rule(i64(entry))

    def _make_rule(self, clause: i64) -> None:
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            if self._open.has(literal & ~1):
                self.rules[literal] = append(self.rules[literal], i32(clause))
                self._changed.push(literal & ~1)

    def _place(self, literal: i64) -> None:
        self._open.discard(literal & ~1)
        self.order.push(literal)
        self._count(literal & ~1, -1)

    def _place_defined(self) -> None:
        while positive := self._changed.pop():
            if self._open.has(positive) and (literal := self._defined_literal(positive)):
                self.defined[positive >> 1] = True
                self._place(literal)

    def _defined_literal(self, positive: i64) -> i64:
        for sign in range(i64(2) if self._is_last else i64(0)):
            if len(self.rules[positive ^ sign]) == self._store.count(positive ^ sign):
                return positive ^ sign ^ 1
        rules: i64 = len(self.rules[positive]) + len(self.rules[positive ^ 1])
        if rules > _MAX_RULES:
            return 0
        self._store.budget.spend(4 * rules)
        for sign in range(i64(2)):
            if self._is_conjunction(positive ^ sign):
                return positive ^ sign
        return positive if self._is_always_forced(positive) else 0

    def _is_conjunction(self, output: i64) -> bool:
        store = self._store
        self._marks.reset(store.literal_bound())
        self._marks.add(output ^ 1)
        for rule in self.rules[output ^ 1]:
            if store.size(i64(rule)) == 2:
                self._marks.add(store.other_literal(i64(rule), output ^ 1))
        for rule in self.rules[output]:
            slot, end = store.start(i64(rule)), store.end(i64(rule))
            while slot < end and self._marks.has(store.at(slot) ^ 1):
                slot += 1
            if slot == end:
                return True
        return False

    def _is_always_forced(self, positive: i64) -> bool:
        """By truth table, over the rules whose inputs are among the first five."""
        store, inputs = self._store, self._inputs
        inputs.clear()
        unforced: i64 = _ALL_ROWS
        for sign in range(i64(2)):
            for rule in self.rules[positive ^ sign]:
                satisfied: i64 = 0
                for slot in range(store.start(i64(rule)), store.end(i64(rule))):
                    if store.at(slot) >> 1 != positive >> 1:
                        satisfied |= self._rows(store.at(slot))
                unforced &= satisfied
        return unforced == 0

    def _rows(self, literal: i64) -> i64:
        column = self._inputs.find(literal >> 1)
        if column < 0:
            column = self._inputs.size
            if column == len(self._columns):
                return _ALL_ROWS
            self._inputs.push(literal >> 1)
        return self._columns[column] ^ (_ALL_ROWS if literal & 1 else 0)
