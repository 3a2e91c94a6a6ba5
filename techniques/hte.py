"""Hidden tautology elimination: a clause goes if its hidden literals make it a tautology.

Hidden literals come from clauses of any length, so these are the asymmetric tautologies.
The prefix plays no part. Trace: `d` the clause.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.core.propagator import PLAIN
from qbfpre.technique import Context, Technique
from techniques.hidden import BOUNDS, is_tautology


@final
class HiddenTautologies:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._steps: i64 = context.bounds["steps"]
        self._max_size: i64 = context.bounds["size"]
        self._new = self._store.watch_clauses()

    def run(self) -> None:
        store, propagator = self._store, self._propagator
        propagator.open_turn()
        while store.working() and (clause := store.next_clause(self._new)):
            if (
                store.size(clause) <= self._max_size
                and propagator.begin(clause, PLAIN, self._steps)
                and is_tautology(propagator, clause, self._steps)
            ):
                store.remove(clause)


TECHNIQUE = Technique("hte", "Remove hidden tautologies", HiddenTautologies, BOUNDS)
