"""The search for blocking literals, which `bce` and `ble` share.

A literal blocks its clause if every clause with its negation clashes with that clause on
another variable, in the literal's own block or an outer one.
"""

from typing import Final, final

from mypy_extensions import i64

from qbfpre.pipeline.technique import Bound, Context
from techniques.searches.lengths import size_bound

BOUNDS: Final = (
    Bound("occurrences", 1024, "skip literals whose negation has more clauses"),
    size_bound(),
)


@final
class Blocking:
    """Tries the pivots of one quantifier: in new clauses, and where the negation lost a clause."""

    def __init__(self, context: Context, universal: bool) -> None:
        self._store = context.store
        self._universal = universal
        self._max_occurrences: i64 = context.bounds["occurrences"]
        self._max_size: i64 = context.bounds["size"]
        self._touched = self._store.touched_literals()
        self._new = self._store.new_clauses(only_new=True)
        self._marks = context.marks
        self._witness: i64 = 0  # the candidate that stopped the last clause tends to stop the next

    def run(self) -> None:
        store = self._store
        while store.working():
            if touched := store.next_touched(self._touched):
                self._try_pivot(touched ^ 1)
            elif clause := store.next_clause(self._new):
                self._try_clause(clause)
            else:
                return

    def _try_pivot(self, pivot: i64) -> None:
        if self._is_candidate(pivot):
            self._witness = 0
            for clause in self._store.occurrences(pivot):
                if self._store.budget.interrupted():
                    return
                if self._mark(i64(clause)):
                    self._try(i64(clause), pivot)

    def _try_clause(self, clause: i64) -> None:
        store = self._store
        if self._mark(clause):
            for slot in range(store.start(clause), store.end(clause)):
                self._witness = 0
                if store.budget.interrupted():
                    return
                if self._is_candidate(store.at(slot)) and self._try(clause, store.at(slot)):
                    return

    def _is_candidate(self, pivot: i64) -> bool:
        store = self._store
        allowed = store.is_universal(pivot) if self._universal else store.is_pivot(pivot)
        return allowed and store.count(pivot ^ 1) <= self._max_occurrences

    def _mark(self, clause: i64) -> bool:
        store = self._store
        if store.size(clause) > self._max_size:
            return False
        store.budget.spend(store.size(clause))
        self._marks.reset(store.literal_bound())
        for slot in range(store.start(clause), store.end(clause)):
            self._marks.add(store.at(slot))
        return True

    def _try(self, clause: i64, pivot: i64) -> bool:
        store = self._store
        if self._witness and not self._is_outer_tautology(self._witness, pivot):
            return False
        for k in range(store.listed(pivot ^ 1)):
            candidate = store.occurrence(pivot ^ 1, k)
            if not self._is_outer_tautology(candidate, pivot):
                self._witness = candidate
                return False
        if self._universal:
            store.remove_universal(clause, pivot)
        else:
            store.remove(clause, pivot)
        return True

    def _is_outer_tautology(self, candidate: i64, pivot: i64) -> bool:
        store = self._store
        if store.size(candidate) > self._max_size:
            return False
        store.budget.spend(store.size(candidate))
        for slot in range(store.start(candidate), store.end(candidate)):
            negated = store.at(slot) ^ 1
            if self._marks.has(negated) and negated != pivot:  # noqa: SIM102
                if store.level(negated) <= store.level(pivot):
                    return True
        return False
