"""Hidden blocked clause elimination: a clause goes if it is blocked, given its hidden literals.

The blocking literal is existential, and each clash is on a variable no deeper than it.
Trace: `d` the clause on the blocking literal.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.core.propagator import PLAIN
from qbfpre.technique import Context, Technique
from techniques.candidates import Candidates
from techniques.hidden import BOUNDS, PARTNERS, clashes, is_tautology


@final
class HiddenBlockedClauses:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._steps: i64 = context.bounds["steps"]
        self._max_size: i64 = context.bounds["size"]
        self._candidates = Candidates(self._store, False, context.bounds["occurrences"])

    def run(self) -> None:
        store, propagator = self._store, self._propagator
        propagator.open_turn()
        while clause := self._candidates.next():
            if store.size(clause) <= self._max_size and propagator.begin(
                clause, PLAIN, self._steps
            ):
                if is_tautology(propagator, clause, self._steps):
                    store.remove(clause)
                elif pivot := self._blocking_literal(clause):
                    store.remove(clause, pivot)

    def _blocking_literal(self, clause: i64) -> i64:
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            pivot = store.at(slot)
            if self._candidates.is_pivot(pivot) and self._blocks(pivot):
                return pivot
        return 0

    def _blocks(self, pivot: i64) -> bool:
        for partner in self._store.occurrences(pivot ^ 1):
            if not clashes(self._store, self._propagator, i64(partner), pivot):
                return False
        return True


TECHNIQUE = Technique(
    "hbce", "Remove hidden blocked clauses", HiddenBlockedClauses, (*BOUNDS, PARTNERS)
)
