"""Bounded variable elimination (BVE): an existential's clauses give way to their resolvents.

The clauses of one sign must have no literal deeper than the variable.
Trace: add the resolvents; `d` the clauses of the other sign, then these, on the variable.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.pipeline.technique import Context, Technique
from techniques.searches.resolution import Resolver, cheapest_first, resolution_bounds


@final
class Elimination:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._max_occurrences: i64 = context.bounds["occurrences"]
        self._resolver = Resolver(context)
        self._touched = self._store.touched_literals()

    def run(self) -> None:
        store = self._store
        for entry in cheapest_first(store, self._touched, self._max_occurrences):
            pivot = i64(entry)
            if not store.working():
                self._touched.push(pivot)
            elif self._is_innermost(pivot):
                self._try(pivot)
            elif self._is_innermost(pivot ^ 1):
                self._try(pivot ^ 1)

    def _is_innermost(self, literal: i64) -> bool:
        store = self._store
        store.budget.spend(store.count(literal))
        for k in range(store.listed(literal)):
            clause = store.occurrence(literal, k)
            if store.depth(clause) > store.level(literal):
                return False
        return True

    def _try(self, pivot: i64) -> None:
        store, resolver = self._store, self._resolver
        positive, negative = store.occurrences(pivot), store.occurrences(pivot ^ 1)
        resolver.allow(pivot)
        if resolver.fits(pivot, positive, negative) and resolver.add(pivot, positive, negative):
            for clause in negative:
                store.remove(i64(clause), pivot ^ 1)
            for clause in positive:
                store.remove(i64(clause), pivot)


TECHNIQUE = Technique(
    "ve",
    "Eliminate existential variables by resolution (BVE)",
    Elimination,
    resolution_bounds(excess=8, growth=100),
    rate=300,
)
