"""Hidden tautology elimination (HTE): a clause goes if its hidden literals make it a tautology.

Hidden literals come from clauses of any length, so this is asymmetric tautology elimination (ATE):
the clause has AT, or RUP. The prefix plays no part. Trace: `d` the clause.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.pipeline.technique import SEARCH_CEILING, Context, Technique
from techniques.searches.hidden import BOUNDS, HiddenLiterals


@final
class HiddenTautologies:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._hidden = HiddenLiterals(context)
        self._new = self._store.new_clauses()

    def run(self) -> None:
        self._propagator.synchronize()
        while clause := self._next_clause():
            self._hidden.reveal(clause)

    def _next_clause(self) -> i64:
        return self._store.next_clause(self._new) if self._store.working() else 0


TECHNIQUE = Technique(
    "hte", "Remove hidden tautologies (ATE)", HiddenTautologies, BOUNDS, ceiling=SEARCH_CEILING
)
