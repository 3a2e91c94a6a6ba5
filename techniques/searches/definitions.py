"""Finding the gate that defines a variable, for `gates`, `move` and `inward`."""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.store import Store

_MAX_TERNARY: Final = 24  # the search for if-then-else is quadratic in these


@final
class GateFinder:
    """Finds `output` = a ∧ b ∧ …, or `output` = if s then t else e.

    OR is AND with the output negated, and XOR is if-then-else with e = ¬t.
    """

    def __init__(self, store: Store) -> None:
        self._store = store
        self._marks = store.scratch
        self._ternary = Buffer()  # pairs: the other two literals of a clause with ¬output
        self.output: i64 = 0
        #: The conjuncts; or s, t and e.
        self.inputs = Buffer()
        #: s, or 0 for AND.
        self.selector: i64 = 0
        #: The gate's clauses with the output, and with its negation.
        self.positive = vec[i32]()
        self.negative = vec[i32]()

    def find(self, literal: i64, max_level: i64) -> bool:
        """Look for a gate on this variable whose inputs are no deeper than a level."""
        self._store.budget.spend(self._store.count(literal) + self._store.count(literal ^ 1))
        return (
            self._find_and(literal, max_level)
            or self._find_and(literal ^ 1, max_level)
            or self._find_ite(literal, max_level)
        )

    def others(self, literal: i64, own: vec[i32]) -> vec[i32]:
        """The literal's clauses but these."""
        store, others = self._store, vec[i32]()
        for clause in own:
            store.set_tag(i64(clause), 1)
        for clause in store.occurrences(literal):
            if store.tag(i64(clause)) == 0:
                others = append(others, clause)
            store.set_tag(i64(clause), 0)
        return others

    def _find_and(self, output: i64, max_level: i64) -> bool:
        store = self._store
        self._marks.reset(store.literal_bound())
        implied: i64 = 0
        for k in range(store.listed(output ^ 1)):
            clause = store.occurrence(output ^ 1, k)
            if store.size(clause) == 2:
                conjunct = store.other_literal(clause, output ^ 1)
                if store.level(conjunct) <= max_level:
                    self._marks.add(conjunct)
                    implied += 1
        if implied:
            for k in range(store.listed(output)):
                clause = store.occurrence(output, k)
                if 1 < store.size(clause) <= implied + 1 and self._is_base(clause, output):
                    self._take_and(clause, output)
                    return True
        return False

    def _is_base(self, clause: i64, output: i64) -> bool:
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            if store.at(slot) != output and not self._marks.has(store.at(slot) ^ 1):
                return False
        return True

    def _take_and(self, base: i64, output: i64) -> None:
        store = self._store
        self.output, self.selector = output, 0
        store.copy(base, self.inputs, output)
        self._marks.reset(store.literal_bound())
        for k in range(self.inputs.size):
            self.inputs.put(k, self.inputs.at(k) ^ 1)
            self._marks.add(self.inputs.at(k))
        self.positive = vec[i32]([i32(base)])
        self.negative = vec[i32]()
        for k in range(store.listed(output ^ 1)):
            clause = store.occurrence(output ^ 1, k)
            if store.size(clause) == 2 and self._marks.has(store.other_literal(clause, output ^ 1)):
                self._marks.discard(store.other_literal(clause, output ^ 1))
                self.negative = append(self.negative, i32(clause))

    def _find_ite(self, output: i64, max_level: i64) -> bool:
        store, pairs = self._store, self._ternary
        pairs.clear()
        for k in range(store.listed(output ^ 1)):
            clause = store.occurrence(output ^ 1, k)
            if store.size(clause) == 3 and pairs.size < 4 * _MAX_TERNARY:
                store.copy(clause, self.inputs, output ^ 1)
                a, b = self.inputs.at(0), self.inputs.at(1)
                if max(store.level(a), store.level(b)) <= max_level:
                    pairs.push(a)
                    pairs.push(b)
                    pairs.push(b)
                    pairs.push(a)
        count = pairs.size >> 1
        store.budget.spend(count * count >> 2)
        for i in range(count):
            for j in range(i):
                s, e, t = pairs.at(2 * i), pairs.at(2 * i + 1), pairs.at(2 * j + 1)
                if pairs.at(2 * j) == s ^ 1 and t != e and self._take_ite(output, s, t, e):
                    return True
        return False

    def _take_ite(self, output: i64, s: i64, t: i64, e: i64) -> bool:
        when_true = self._lookup(output, s ^ 1, t ^ 1)
        when_false = self._lookup(output, s, e ^ 1) if when_true else 0
        if when_false == 0:
            return False
        self.output, self.selector = output, s
        self.inputs.holding(s, t, e)
        self.positive = vec[i32]([i32(when_true), i32(when_false)])
        first, second = self._lookup(output ^ 1, s ^ 1, t), self._lookup(output ^ 1, s, e)
        self.negative = vec[i32]([i32(first), i32(second)])
        return True

    def _lookup(self, first: i64, a: i64, b: i64) -> i64:
        store = self._store
        store.budget.spend(store.count(first))
        for k in range(store.listed(first)):
            clause = store.occurrence(first, k)
            if store.size(clause) == 3 and store.contains(clause, a) and store.contains(clause, b):
                return clause
        return 0
