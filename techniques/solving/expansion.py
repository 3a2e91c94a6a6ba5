"""Partial expansion: the matrix under some universal assignments, and its refutation in QRAT.

The trace follows Kiesl and Seidl's simulation of ∀Exp+Res: define the copies as equal to
their originals; add the clauses over the copies, universals and all; `d` everything else;
`u` the universals, innermost first; add the solver's lemmas. Deleting the formula is a step
in one direction only, which is all that a refutation needs.
"""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from qbfpre.core.scratch import Buffer, Marks, ordered_by
from qbfpre.core.store import Store
from techniques.solving.annotations import Annotations
from techniques.solving.oracle import Oracle, spelled


@final
class PartialExpansion:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._clauses = store.clauses()
        self._sources = Buffer()  # for each clause of the solver, the store's
        self._literals = Buffer()
        self._names = vec[i32]()  # by copy, its literal in the store
        self._defined = Buffer()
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
        if refutation is None or not store.variables.has_room(len(self.copies.originals)):
            return
        core, lemmas = refutation
        self._names = vec[i32]([0] * len(self.copies.originals))
        for lemma in lemmas:
            self._name_all(lemma, self._literals)
        axioms = vec[Buffer]()
        for index, instance in core.items():
            axioms = append(axioms, self._add_axiom(self._sources.at(index), instance))
        for clause in self._clauses:
            store.remove(i64(clause))
        for k in range(self._defined.size):
            copy, original = i64(self._names[self._defined.at(k)]), self._original(k)
            store.drop_lemma(self._literals.holding(copy, original ^ 1))
            store.drop_lemma(self._literals.holding(copy ^ 1, original))
        self._reduce(axioms)
        for lemma in lemmas:
            store.add_lemma(self._name_all(lemma, self._literals))
        store.refute()

    def _original(self, k: i64) -> i64:
        return i64(self.copies.originals[self._defined.at(k)])

    def _name_all(self, clause: list[int], into: Buffer) -> Buffer:
        spelled(clause, into)
        for k in range(into.size):
            into.put(k, self._name(into.at(k) >> 1) ^ (into.at(k) & 1))
        return into

    def _name(self, copy: i64) -> i64:
        """The copy's literal in the trace, defined on first use. Level 0 needs no copies."""
        store, original = self._store, i64(self.copies.originals[copy])
        if store.level(original) == 0:
            return original
        if self._names[copy] == 0:
            fresh = store.fresh_for_lemmas()
            self._names[copy] = i32(fresh)
            self._defined.push(copy)
            store.add_lemma(Buffer().holding(fresh, original ^ 1))
            store.add_lemma(Buffer().holding(fresh ^ 1, original))
        return i64(self._names[copy])

    def _add_axiom(self, clause: i64, instance: list[int]) -> Buffer:
        store, axiom = self._store, self._name_all(instance, Buffer())
        for slot in range(store.start(clause), store.end(clause)):
            if store.is_universal(store.at(slot)):
                axiom.push(store.at(slot))
        store.add_lemma(axiom)
        return axiom

    def _reduce(self, axioms: vec[Buffer]) -> None:
        store = self._store
        holders: dict[int, list[Buffer]] = {}
        for axiom in axioms:
            for k in range(axiom.size):
                if store.is_universal(axiom.at(k)):
                    holders.setdefault(axiom.at(k), []).append(axiom)
        literals = vec[i32]()
        heights = vec[i32]()
        for universal in sorted(holders):
            literals = append(literals, i32(universal))
            heights = append(heights, i32(store.variables.innermost - store.level(universal)))
        for literal in ordered_by(literals, heights):
            for axiom in holders[int(literal)]:
                store.reduce_lemma(axiom, i64(literal))
