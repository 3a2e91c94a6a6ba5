"""QRATE+: a clause goes if it has QAT, or QRAT+ on an existential literal.

It has QRAT+ if every outer resolvent is a quantified asymmetric tautology (QAT): making it false
leads to a conflict by QBF unit propagation (QUP), which reduces the universals deeper than the
whole clause. With `--no-qup` nothing is reduced, and these are the rules ATE and QRATE.

Trace: `d` the clause, on the pivot if it needs one.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.pipeline.technique import SEARCH_CEILING, Context, Technique
from techniques.searches.outer_resolvents import BOUNDS, OuterResolvents


@final
class RedundantClauses:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._test = OuterResolvents(context, universal=False)

    def run(self) -> None:
        test = self._test
        test.synchronize()
        while clause := test.next_clause():
            if (test.is_first_visit(clause) or self._has_open_pivot(clause)) and test.begin(clause):
                self._try(clause)

    def _has_open_pivot(self, clause: i64) -> bool:
        for slot in range(self._store.start(clause), self._store.end(clause)):
            if self._test.is_open(slot):
                return True
        return False

    def _try(self, clause: i64) -> None:
        store, test = self._store, self._test
        if test.is_implied(clause, 0):
            store.remove(clause)
            return
        for slot in range(store.start(clause), store.end(clause)):
            if store.budget.interrupted():
                return
            if test.is_open(slot) and test.all_implied(slot):
                store.remove(clause, store.at(slot))
                return


TECHNIQUE = Technique(
    "qrate",
    "Remove clauses that have QAT or QRAT+",
    RedundantClauses,
    BOUNDS,
    ceiling=SEARCH_CEILING,
)
