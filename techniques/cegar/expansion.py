"""Partial expansion: the matrix under some universal assignments, and its refutation in QRAT.

A refutation of it is one in ∀Exp+Res, which QRAT simulates (Kiesl and Seidl).

Trace: the steps of `proofs/translators/from_expansion.py`, then the solver's lemmas. They delete
the formula, which is a step in one direction only, and all that a refutation needs.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from proofs.translators.from_expansion import Instances
from qbfpre.core.scratch import Marks
from qbfpre.core.store import Store
from techniques.cegar.annotations import Annotations
from techniques.oracle.oracle import Oracle, from_signed, signed, unsigned


@final
class PartialExpansion:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._clauses = store.clauses()
        self._sources = Buffer()  # for each clause of the solver, the store's
        self._literals = Buffer()
        self.copies = Annotations(store, universal=False)
        self.oracle = Oracle(store.budget)

    def add(self, true: Marks) -> bool:
        """Expand by the assignment in which these literals are true; tell whether it is new."""
        store = self._store
        first_new_level = self.copies.select(true)
        if first_new_level < 0:
            return False
        store.budget.spend(store.literal_count)
        for entry in self._clauses:
            clause = i64(entry)
            if store.depth(clause) >= first_new_level and self._instantiate(clause, true):
                self.oracle.add(self._literals)
                self._sources.push(clause)
        return True

    def _instantiate(self, clause: i64, true: Marks) -> bool:
        store = self._store
        self._literals.clear()
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            if not store.is_universal(literal):
                self._literals.push(self.copies.copy(literal))
            elif true.has(literal):
                return False
        return True

    def refute(self) -> None:
        """After the solver found no model. The store stays as it is if the proof fails."""
        store = self._store
        refutation = self.oracle.refutation(Buffer())
        if refutation is None or not store.variables.has_free_numbers(len(self.copies.originals)):
            return
        core, lemmas = refutation
        store.begin_refutation()
        sources = {self._sources.at(index) for index in core}
        for clause in self._clauses:  # qrat-trim reads the whole formula for each definition
            if i64(clause) not in sources:
                store.remove(i64(clause))
        instances = Instances(_ProofClauses(store, store.uncounted_clauses(), self.copies))
        named = [instances.named(lemma) for lemma in lemmas]
        for index, instance in core.items():
            instances.add(instance, self._universals(self._sources.at(index)))
        instances.detach()
        for lemma in named:
            store.add_proof_clause(from_signed(lemma, self._literals))
        store.refute()

    def _universals(self, clause: i64) -> list[int]:
        store = self._store
        slots = range(store.start(clause), store.end(clause))
        return [signed(store.at(slot)) for slot in slots if store.is_universal(store.at(slot))]


@final
class _ProofClauses:
    """The store, as the target of the instances' steps."""

    def __init__(self, store: Store, clauses: vec[i32], copies: Annotations) -> None:
        self._store = store
        self._clauses = clauses
        self._copies = copies
        self._literals = Buffer()

    def copy_of(self, copy: int) -> tuple[int, int]:
        """Level 0 needs no copies."""
        store, original = self._store, i64(self._copies.originals[i64(copy)])
        fresh = store.extension_variable() if store.level(original) else original
        return signed(fresh), signed(original)

    def level(self, literal: int) -> int:
        return self._store.level(unsigned(literal))

    def add(self, literals: list[int]) -> None:
        self._store.add_proof_clause(from_signed(literals, self._literals))

    def delete(self, literals: list[int]) -> None:
        self._store.delete_proof_clause(from_signed(literals, self._literals))

    def reduce(self, literals: list[int], universal: int) -> None:
        self._store.reduce_proof_clause(from_signed(literals, self._literals), unsigned(universal))

    def delete_formula(self) -> None:
        for clause in self._clauses:
            self._store.remove(i64(clause))
