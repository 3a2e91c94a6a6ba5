"""The schedule of a redundancy test: which clauses it should look at next."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import ordered_by
from qbfpre.core.store import Store


@final
class Schedule:
    """Gives each new clause, and a clause again when it has lost a resolution candidate.

    Only literals of one quantifier count, and only those with few enough candidates to be
    tried as pivots. Longer clauses come first: where two make each other redundant, that
    leaves fewer literals.
    """

    def __init__(self, store: Store, universal: bool, max_candidates: i64) -> None:
        self._store = store
        self._universal = universal
        self._max_candidates = max_candidates
        self._queue = store.new_clauses()
        self._touched = store.touched_literals()
        self._found = Buffer()
        while store.next_touched(self._touched):
            pass  # every clause is new as yet

    def is_pivot(self, literal: i64) -> bool:
        store = self._store
        allowed = store.is_universal(literal) if self._universal else store.is_pivot(literal)
        return allowed and store.count(literal ^ 1) <= self._max_candidates

    def next(self) -> i64:
        """A clause, or 0 when there is none or the invocation is over."""
        store = self._store
        if not store.working():
            return 0
        pending = self._queue.pending
        while pending.size and not store.alive(pending.top()):
            pending.pop()
        if pending.size == 0:
            self._refill()
        return store.next_clause(self._queue)

    def _refill(self) -> None:
        store, found = self._store, self._found
        while clause := store.next_clause(self._queue):
            self._take(clause)
        while touched := store.next_touched(self._touched):
            if self.is_pivot(touched ^ 1):
                store.budget.spend(store.count(touched ^ 1))
                for entry in store.occurrences(touched ^ 1):
                    self._take(i64(entry))
        clauses = vec[i32](capacity=found.size)
        sizes = vec[i32](capacity=found.size)
        while found.size:
            store.set_tag(found.top(), 0)
            sizes = append(sizes, i32(store.size(found.top())))
            clauses = append(clauses, i32(found.pop()))
        found.trim()
        for entry in ordered_by(clauses, sizes):
            self._queue.pending.push(i64(entry))

    def _take(self, clause: i64) -> None:
        if self._store.tag(clause) == 0:
            self._store.set_tag(clause, 1)
            self._found.push(clause)
