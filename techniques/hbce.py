"""Hidden blocked clause elimination (HBCE), here in its asymmetric form (ABCE).

A clause goes if it is blocked, given its hidden literals.
The blocking literal is existential, and each clash is on a variable no deeper than it.
A hidden tautology met on the way goes too. Trace: `d` the clause, on the blocking literal.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.pipeline.technique import SEARCH_CEILING, Context, Technique
from techniques.searches.hidden import BOUNDS, CANDIDATES, HiddenLiterals, is_outer_tautology
from techniques.searches.schedule import Schedule


@final
class HiddenBlockedClauses:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._hidden = HiddenLiterals(context)
        self._schedule = Schedule(self._store, False, context.bounds["occurrences"])

    def run(self) -> None:
        self._propagator.synchronize()
        while clause := self._schedule.next():
            if self._hidden.reveal(clause) and (pivot := self._blocking_literal(clause)):
                self._store.remove(clause, pivot)

    def _blocking_literal(self, clause: i64) -> i64:
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            pivot = store.at(slot)
            if store.budget.interrupted():
                break
            if self._schedule.is_pivot(pivot) and self._blocks(pivot):
                return pivot
        return 0

    def _blocks(self, pivot: i64) -> bool:
        for k in range(self._store.listed(pivot ^ 1)):
            candidate = self._store.occurrence(pivot ^ 1, k)
            if not is_outer_tautology(self._store, self._propagator, candidate, pivot):
                return False
        return True


TECHNIQUE = Technique(
    "hbce",
    "Remove hidden blocked clauses (ABCE)",
    HiddenBlockedClauses,
    (*BOUNDS, CANDIDATES),
    ceiling=SEARCH_CEILING,
)
