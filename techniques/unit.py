"""Unit propagation, or unit literal elimination.

A unit clause fixes its literal: clauses with it go, and its negation leaves the others.
Clauses are reduced, so the literal is never universal. A frozen variable keeps its unit.

Trace: add each implied unit; add each shorter clause and delete the longer; delete the
satisfied clauses; delete the unit last, on its literal.
"""

from typing import final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.pipeline.technique import Context, Technique


@final
class Units:
    """Finds all implied units first, so that a long clause is rewritten once, not once a unit."""

    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._new = self._store.new_clauses()
        self._true = context.marks
        self._units = Buffer()
        self._shortened = Buffer()  # each is tagged with its number of false literals
        self._literals = Buffer()

    def run(self) -> None:
        while self._store.working() and self._collect():
            self._propagate()
            if not self._store.refuted:
                self._rewrite()

    def _collect(self) -> bool:
        store = self._store
        self._true.reset(store.literal_bound())
        self._units.clear()
        while clause := store.next_clause(self._new):
            if store.size(clause) == 1:
                self._fix(clause)
        return self._units.size > 0

    def _fix(self, unit: i64) -> None:
        literal = self._store.at(self._store.start(unit))
        if self._true.has(literal ^ 1):
            self._store.refute()
        elif not self._true.has(literal):
            self._true.add(literal)
            self._units.push(unit)

    def _propagate(self) -> None:
        store = self._store
        done: i64 = 0
        while done < self._units.size and not store.refuted:
            false = store.at(store.start(self._units.at(done))) ^ 1
            done += 1
            for entry in store.occurrences(false):
                clause = i64(entry)
                if store.tag(clause) == 0:
                    self._shortened.push(clause)
                store.set_tag(clause, store.tag(clause) + 1)
                if store.tag(clause) == store.size(clause) - 1 and self._shorten(clause):
                    unit = store.add(self._literals)
                    if unit:
                        self._fix(unit)

    def _shorten(self, clause: i64) -> bool:
        """Gather the literals that are not false; tell whether the clause is still needed."""
        store = self._store
        self._literals.clear()
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            if self._true.has(literal):
                return False
            if not self._true.has(literal ^ 1):
                self._literals.push(literal)
        return True

    def _rewrite(self) -> None:
        store = self._store
        while self._shortened.size:
            clause = self._shortened.pop()
            store.set_tag(clause, 0)
            if self._shorten(clause):
                store.add(self._literals)
            store.remove(clause)
        for k in range(self._units.size):
            unit = self._units.at(k)
            literal = store.at(store.start(unit))
            for entry in store.occurrences(literal):
                if i64(entry) != unit:
                    store.remove(i64(entry))
            if not store.is_frozen(literal):
                store.remove(unit, literal)


TECHNIQUE = Technique("unit", "Propagate unit clauses", Units, rate=1000)
