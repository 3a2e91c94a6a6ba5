"""Which clauses a redundancy test should look at next."""

from typing import final

from mypy_extensions import i64

from qbfpre.core.scratch import Buffer
from qbfpre.core.store import Store


@final
class Candidates:
    """Gives each new clause, and a clause again when a literal of it has lost a partner.

    Only literals of one quantifier count, and only those with few enough partners to be
    tried as pivots.
    """

    def __init__(self, store: Store, universal: bool, max_partners: i64) -> None:
        self._store = store
        self._universal = universal
        self._max_partners = max_partners
        self._queue = store.watch_clauses()
        self._losses = store.watch_losses()
        self._found = Buffer()
        while store.next_loss(self._losses):
            pass  # every clause is new as yet

    def is_pivot(self, literal: i64) -> bool:
        store = self._store
        allowed = store.is_universal(literal) if self._universal else store.is_pivot(literal)
        return allowed and store.count(literal ^ 1) <= self._max_partners

    def next(self) -> i64:
        """A clause, or 0 when there is none or the turn is over."""
        store = self._store
        if not store.working():
            return 0
        clause = store.next_clause(self._queue)
        if clause == 0:
            self._refill()
            clause = store.next_clause(self._queue)
        return clause

    def _refill(self) -> None:
        store = self._store
        while lost := store.next_loss(self._losses):
            if self.is_pivot(lost ^ 1):
                store.budget.spend(store.count(lost ^ 1))
                for clause in store.occurrences(lost ^ 1):
                    if store.tag(i64(clause)) == 0:
                        store.set_tag(i64(clause), 1)
                        self._found.push(i64(clause))
        while self._found.size:
            store.set_tag(self._found.top(), 0)
            self._queue.pending.push(self._found.pop())
