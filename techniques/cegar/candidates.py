"""Candidate Skolem functions of an existential block, each one a model generalized.

A defined variable follows its rules. A free one keeps the model's value unless a rule forces
the other. On the model's own outer assignment the functions satisfy the block's clauses, and they
often do on many more. Soundness does not rest on that: a candidate's *success* is a signal that
says where they do.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.circuit import FALSE, TRUE, Circuit
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from techniques.cegar.ordering import Ordering

_GROUP: Final = 64
_COMPARISONS: Final = 256  # for each literal of a variable's rules


@final
class CandidateFunctions:
    """What depends on no free variable is the same in every candidate, and is built once."""

    def __init__(
        self, store: Store, inner: Buffer, clauses: vec[i32], forcing: bool, is_last: bool
    ) -> None:
        """`clauses` are those that the block must satisfy: none reaches deeper."""
        self._store = store
        self.inner = inner
        self.clauses = clauses
        self._forcing = forcing
        level = store.level(inner.top())
        self._ordering = Ordering(store, inner, level, is_last)
        self._ordering.arrange(clauses)
        self._operands = Buffer()
        self._conjuncts = Buffer()
        self._marks = Marks()
        self._is_varying = vec[bool]([False] * (store.literal_bound() >> 1))
        self._checks = Buffer()
        self.circuit = Circuit(store.budget.charge)
        #: By variable: its function now, as a signal. An outer variable is a leaf.
        self.signals = vec[i32]([0] * (store.literal_bound() >> 1))
        #: A literal for each variable that differs between candidates, in order.
        self.varying = Buffer()
        #: By candidate: the signal for where it succeeds, and its varying functions.
        self.successes = Buffer()
        self.functions = vec[vec[i32]]()
        #: The outer variables that have a leaf so far, as positive literals.
        self.outer = Buffer()
        store.budget.spend(store.literal_bound())
        self._make_leaves(level)
        self._build_fixed()
        self._fixed_success = self._sort_clauses()

    def _make_leaves(self, level: i64) -> None:
        """For the outer variables of the clauses, in the order of their numbers."""
        store, outer = self._store, self._marks
        outer.reset(store.literal_bound())
        for clause in self.clauses:
            for slot in range(store.start(i64(clause)), store.end(i64(clause))):
                if store.level(store.at(slot)) < level:
                    outer.add(store.at(slot) & ~1)
        for variable in range(i64(1), store.literal_bound() >> 1):
            if outer.has(2 * variable):
                self.signal(2 * variable)

    def signal(self, literal: i64) -> i64:
        if self.signals[literal >> 1] == 0:
            self.signals[literal >> 1] = i32(self.circuit.leaf())
            self.outer.push(literal & ~1)
        return i64(self.signals[literal >> 1]) ^ (literal & 1)

    def is_varying(self, clause: i64) -> bool:
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            if self._is_varying[store.at(slot) >> 1]:
                return True
        return False

    def add(self, true: Marks, goal: Buffer) -> i64:
        """Generalize a model. Returns the signal for where that meets the clauses and the goal."""
        functions = vec[i32](capacity=self.varying.size)
        for k in range(self.varying.size):
            literal = self.varying.at(k)
            if self._ordering.defined[literal >> 1]:
                self._follow_rules(literal)
            elif self._forcing:
                self._follow_rules(literal if true.has(literal) else literal ^ 1)
            else:
                self.signals[literal >> 1] = TRUE if true.has(literal & ~1) else FALSE
            functions = append(functions, self.signals[literal >> 1])
        self.functions = append(self.functions, functions)
        reached = Buffer().holding(self._fixed_success)
        for k in range(goal.size):
            reached.push(self.signal(goal.at(k)))
        self.successes.push(self._all_hold(self._checks, self.circuit.conjunction(reached)))
        return self.successes.top()

    def _build_fixed(self) -> None:
        ordering = self._ordering
        for k in range(ordering.order.size):
            literal = ordering.order.at(k)
            varying = not ordering.defined[literal >> 1]
            for rule in ordering.rules[literal ^ 1]:
                varying = varying or self.is_varying(i64(rule))
            if varying:
                self._is_varying[literal >> 1] = True
                self.varying.push(literal)
            else:
                self._follow_rules(literal)

    def _sort_clauses(self) -> i64:
        """Find the clauses to check in each candidate; return the signal for the fixed ones."""
        store, ordering = self._store, self._ordering
        for k in range(ordering.order.size):
            literal = ordering.order.at(k)
            if ordering.defined[literal >> 1]:
                for rule in ordering.rules[literal ^ 1]:
                    store.set_tag(i64(rule), 1)
                if self._are_few_pairs(literal):
                    for rule in ordering.rules[literal]:
                        store.set_tag(i64(rule), 1 if self._is_respected(i64(rule), literal) else 0)
        fixed = Buffer()
        for entry in self.clauses:
            clause = i64(entry)
            if store.tag(clause):  # true by construction
                store.set_tag(clause, 0)
            elif self.is_varying(clause):
                self._checks.push(clause)
            else:
                fixed.push(clause)
        return self._all_hold(fixed, TRUE)

    def _all_hold(self, clauses: Buffer, also: i64) -> i64:
        """Clauses are joined in groups, which candidates can share, and no node gets very wide."""
        groups = Buffer().holding(also)
        self._conjuncts.clear()
        for k in range(clauses.size):
            self._conjoin(clauses.at(k), 0)
            if (k + 1) % _GROUP == 0 or k + 1 == clauses.size:
                groups.push(self.circuit.conjunction(self._conjuncts))
                self._conjuncts.clear()
        return self.circuit.conjunction(groups)

    def _are_few_pairs(self, literal: i64) -> bool:
        """Whether to compare the rules of the two signs. For a table that would be quadratic,
        and its rules are checked in each candidate instead, like any clause."""
        rules = self._ordering.rules
        own, opposite = self._size_of(rules[literal]), self._size_of(rules[literal ^ 1])
        return len(rules[literal]) * opposite <= _COMPARISONS * (own + opposite)

    def _size_of(self, clauses: vec[i32]) -> i64:
        total: i64 = 0
        for clause in clauses:
            total += self._store.size(i64(clause))
        return total

    def _is_respected(self, rule: i64, literal: i64) -> bool:
        """Whether, when this rule forces the literal, no rule can force its negation."""
        store = self._store
        self._marks.reset(store.literal_bound())
        for slot in range(store.start(rule), store.end(rule)):
            self._marks.add(store.at(slot) ^ 1)
        self._marks.discard(literal ^ 1)
        for opposite in self._ordering.rules[literal ^ 1]:
            slot, end = store.start(i64(opposite)), store.end(i64(opposite))
            while slot < end and not self._marks.has(store.at(slot)):
                slot += 1
            if slot == end:
                return False
            store.budget.hasten_poll(store.size(i64(opposite)))
            store.budget.abandon_if_interrupted()
        return True

    def _follow_rules(self, literal: i64) -> None:
        """Let the literal be true unless a rule forces it false."""
        self._conjuncts.clear()
        for rule in self._ordering.rules[literal ^ 1]:
            self._conjoin(i64(rule), literal ^ 1)
        self.signals[literal >> 1] = i32(self.circuit.conjunction(self._conjuncts) ^ (literal & 1))

    def _conjoin(self, clause: i64, without: i64) -> None:
        store, operands = self._store, self._operands
        store.budget.spend(store.size(clause))
        operands.clear()
        for slot in range(store.start(clause), store.end(clause)):
            signal = i64(FALSE) if store.at(slot) == without else self.signal(store.at(slot))
            if signal == TRUE:
                return
            if signal != FALSE:
                operands.push(signal)
        self._conjuncts.push(self.circuit.disjunction(operands))
