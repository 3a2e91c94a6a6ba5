"""CEGAR for any prefix, after Bloem et al., "Expansion-Based QBF Solving Without Recursion".

One solver holds the matrix expanded by the universal assignments so far, and the verifier its
negation expanded by the existential ones. Each model gives the other side a new assignment.

Invariant: the first is satisfiable if the formula is true, and the second if it is false. While
both are, one of the two sets of assignments grows, so the loop ends. Only a refutation, in
∀Exp+Res, becomes a proof here. If the verifier fails, `game_solving.py` has to find one.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.circuit import Circuit
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from techniques.cegar.annotations import Annotations
from techniques.cegar.encoding import Encoding
from techniques.cegar.expansion import PartialExpansion
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, UNSATISFIABLE, Oracle, Pausing


@final
class NonRecursiveExpansion:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._clauses = store.clauses()
        self._existentials = Buffer()
        self._universals = Buffer()
        variables = matrix.occurring(store, 0, store.variables.innermost)
        for k in range(variables.size):
            side = self._universals if store.is_universal(variables.at(k)) else self._existentials
            side.push(variables.at(k))
        self._expansion = PartialExpansion(store)
        self._verifier = Oracle(store.budget)
        self._circuit = Circuit(store.budget.charge)
        self._encoding = Encoding(self._circuit, self._verifier)
        self._copies = Annotations(store, universal=True)
        self._leaves = vec[i32]([0])  # by copy of a universal, its signal
        self._universal_assignments = vec[vec[i32]]()
        self._existential_assignments = vec[vec[i32]]()
        self._seen: set[bytes] = set()
        self._true = Marks()

    def run(self) -> Pausing[None]:
        self._add_universal_assignment(matrix.weakest_universals(self._store).copy())
        store, expansion = self._store, self._expansion
        while store.working():
            result = yield from expansion.oracle.search(Buffer())
            if result == UNSATISFIABLE:
                expansion.refute()
            if result != SATISFIABLE:
                break
            self._next_existential_assignment()
            result = yield from self._verifier.search(Buffer())
            if result != SATISFIABLE:
                break
            self._next_universal_assignment()

    def _mark(self, literals: vec[i32]) -> Marks:
        self._true.reset(self._store.literal_bound())
        for literal in literals:
            self._true.add(i64(literal))
        return self._true

    def _add_universal_assignment(self, assignment: vec[i32]) -> bool:
        is_new = self._expansion.add(self._mark(assignment))
        if is_new:
            self._universal_assignments = append(self._universal_assignments, assignment)
        return is_new

    def _next_existential_assignment(self) -> None:
        """From the expansion's model, under the latest universal one that gives a new one."""
        expansion = self._expansion
        k: i64 = len(self._universal_assignments)
        while k > 0 and self._store.working():
            k -= 1
            expansion.copies.select(self._mark(self._universal_assignments[k]))
            assignment = vec[i32]()
            for j in range(self._existentials.size):
                y = self._existentials.at(j)
                is_true = expansion.oracle.is_true(expansion.copies.copy(y))
                assignment = append(assignment, i32(y if is_true else y ^ 1))
            if self._add_existential_assignment(assignment):
                return

    def _add_existential_assignment(self, assignment: vec[i32]) -> bool:
        key = bytes(memoryview(assignment))
        if key in self._seen:
            return False
        self._seen.add(key)
        self._existential_assignments = append(self._existential_assignments, assignment)
        self._copies.select(self._mark(assignment))
        while len(self._leaves) < len(self._copies.originals):
            self._leaves = append(self._leaves, i32(self._circuit.leaf()))
        store, conjuncts, operands = self._store, Buffer(), Buffer()
        store.budget.spend(store.literal_count)
        for clause in self._clauses:
            if self._is_open(i64(clause), operands):
                conjuncts.push(self._circuit.disjunction(operands))
        self._encoding.require(self._circuit.conjunction(conjuncts) ^ 1)
        return True

    def _is_open(self, clause: i64, universals: Buffer) -> bool:
        store = self._store
        universals.clear()
        for slot in range(store.start(clause), store.end(clause)):
            if self._true.has(store.at(slot)):
                return False
            if store.is_universal(store.at(slot)):
                universals.push(self._signal(store.at(slot)))
        return True

    def _signal(self, universal: i64) -> i64:
        return i64(self._leaves[self._copies.copy(universal) >> 1]) ^ (universal & 1)

    def _next_universal_assignment(self) -> None:
        """From the verifier's model, under the latest existential one that gives a new one."""
        k: i64 = len(self._existential_assignments)
        while k > 0 and self._store.working():
            k -= 1
            self._copies.select(self._mark(self._existential_assignments[k]))
            assignment = vec[i32]()
            for j in range(self._universals.size):
                x = self._universals.at(j)
                assignment = append(
                    assignment, i32(x if self._verifier.is_true(self._signal(x)) else x ^ 1)
                )
            if self._add_universal_assignment(assignment):
                return
