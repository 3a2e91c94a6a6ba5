"""Refinement for any prefix, after Bloem et al., "Expansion-Based QBF Solving Without Recursion".

One solver holds the matrix expanded by the universal assignments so far, and the other its
negation expanded by the existential ones. Each model gives the other side new assignments.
Only a refutation becomes a proof here. If the second solver fails, `stages.py` has to find one.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.circuit import Circuit
from qbfpre.core.budget import UNLIMITED
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from techniques.oracle import matrix
from techniques.oracle.oracle import SATISFIABLE, UNSATISFIABLE, Oracle
from techniques.refinement.annotations import Annotations
from techniques.refinement.encoding import Encoding
from techniques.refinement.expansion import PartialExpansion


@final
class ManyBlocks:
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
        self._challenger = Oracle(store.budget)
        self._circuit = Circuit(store.budget.charge)
        self._encoding = Encoding(self._circuit, self._challenger)
        self._copies = Annotations(store, universal=True)
        self._leaves = vec[i32]([0])  # by copy of a universal, its signal
        self._plays = vec[vec[i32]]()
        self._answers = vec[vec[i32]]()
        self._seen: set[bytes] = set()
        self._true = Marks()
        self.is_true = False

    def run(self) -> None:
        self._add_play(matrix.weakest_universals(self._store).copy())
        store, expansion = self._store, self._expansion
        while store.working():
            result = expansion.oracle.solve(Buffer(), UNLIMITED)
            if result == UNSATISFIABLE:
                expansion.refute()
            if result != SATISFIABLE:
                break
            self._find_answer()
            result = self._challenger.solve(Buffer(), UNLIMITED)
            self.is_true = result == UNSATISFIABLE
            if result != SATISFIABLE:
                break
            self._find_play()

    def _mark(self, literals: vec[i32]) -> Marks:
        self._true.reset(self._store.literal_bound())
        for literal in literals:
            self._true.add(i64(literal))
        return self._true

    def _add_play(self, play: vec[i32]) -> bool:
        is_new = self._expansion.add(self._mark(play))
        if is_new:
            self._plays = append(self._plays, play)
        return is_new

    def _find_answer(self) -> None:
        """From the expansion's model, the answer to the latest play that has a new one."""
        expansion = self._expansion
        k: i64 = len(self._plays)
        while k > 0 and self._store.working():
            k -= 1
            expansion.copies.select(self._mark(self._plays[k]))
            answer = vec[i32]()
            for j in range(self._existentials.size):
                y = self._existentials.at(j)
                is_true = expansion.oracle.is_true(expansion.copies.copy(y))
                answer = append(answer, i32(y if is_true else y ^ 1))
            if self._add_answer(answer):
                return

    def _add_answer(self, answer: vec[i32]) -> bool:
        key = bytes(memoryview(answer))
        if key in self._seen:
            return False
        self._seen.add(key)
        self._answers = append(self._answers, answer)
        self._copies.select(self._mark(answer))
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

    def _find_play(self) -> None:
        """From the challenger's model, the play against the latest answer that has a new one."""
        k: i64 = len(self._answers)
        while k > 0 and self._store.working():
            k -= 1
            self._copies.select(self._mark(self._answers[k]))
            play = vec[i32]()
            for j in range(self._universals.size):
                x = self._universals.at(j)
                play = append(play, i32(x if self._challenger.is_true(self._signal(x)) else x ^ 1))
            if self._add_play(play):
                return
