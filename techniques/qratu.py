"""QRATU+: a universal literal leaves a clause that has QRAT+ on it.

Unlike an existential pivot, the literal is not itself made false in the test, which would
be unsound. With `--no-qup` this is the rule QRATU.

Trace: `u` the literal.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.pipeline.technique import SEARCH_CEILING, Context, Technique
from techniques.searches.outer_resolvents import BOUNDS, OuterResolvents


@final
class RedundantUniversals:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._test = OuterResolvents(context, universal=True)

    def run(self) -> None:
        self._test.synchronize()
        while clause := self._test.next_clause():
            self._try(clause)

    def _try(self, clause: i64) -> None:
        store, test = self._store, self._test
        for slot in range(store.start(clause), store.end(clause)):
            if not test.is_open(slot) or store.budget.interrupted() or not test.begin(clause):
                continue
            if test.is_implied(clause, store.at(slot)) or test.all_implied(slot):
                store.remove_universal(clause, store.at(slot))
                return


TECHNIQUE = Technique(
    "qratu",
    "Remove universal literals that have QRAT+",
    RedundantUniversals,
    BOUNDS,
    ceiling=SEARCH_CEILING,
)
