"""Hidden blocked clause elimination: a clause goes if it is blocked, given its hidden literals.

The blocking literal is existential, and each clash is on a variable no deeper than it.
A hidden tautology met on the way goes too. Trace: `d` the clause, on the blocking literal.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.pipeline.technique import SEARCH_CEILING, Context, Technique
from techniques.searches.candidates import Candidates
from techniques.searches.hidden import BOUNDS, PARTNERS, HiddenLiterals, clashes


@final
class HiddenBlockedClauses:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._hidden = HiddenLiterals(context)
        self._candidates = Candidates(self._store, False, context.bounds["occurrences"])

    def run(self) -> None:
        self._propagator.open_turn()
        while clause := self._candidates.next():
            if self._hidden.reveal(clause) and (pivot := self._blocking_literal(clause)):
                self._store.remove(clause, pivot)

    def _blocking_literal(self, clause: i64) -> i64:
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            pivot = store.at(slot)
            if store.budget.interrupted():
                break
            if self._candidates.is_pivot(pivot) and self._blocks(pivot):
                return pivot
        return 0

    def _blocks(self, pivot: i64) -> bool:
        for k in range(self._store.listed(pivot ^ 1)):
            partner = self._store.occurrence(pivot ^ 1, k)
            if not clashes(self._store, self._propagator, partner, pivot):
                return False
        return True


TECHNIQUE = Technique(
    "hbce",
    "Remove hidden blocked clauses",
    HiddenBlockedClauses,
    (*BOUNDS, PARTNERS),
    ceiling=SEARCH_CEILING,
)
