"""Pure literal elimination, for the literals whose negation is in no clause.

An existential pure literal is made true, so its clauses go. A universal pure literal is made
false, so it leaves its clauses.

Trace: `d` each clause on the existential literal, or `u` the universal one.
"""

from typing import final

from mypy_extensions import i64

from qbfpre.pipeline.technique import Context, Technique
from techniques.searches.lengths import size_bound


@final
class PureLiterals:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._max_size: i64 = context.bounds["size"]
        self._touched = self._store.touched_literals()

    def run(self) -> None:
        store = self._store
        while store.working() and (touched := store.next_touched(self._touched)):
            if store.count(touched) == 0 and not store.is_frozen(touched):
                self._eliminate(touched ^ 1)

    def _eliminate(self, pure: i64) -> None:
        store = self._store
        for clause in store.occurrences(pure):
            if not store.is_universal(pure):
                store.remove(i64(clause), pure)
            elif store.size(i64(clause)) <= self._max_size:
                store.remove_universal(i64(clause), pure)


TECHNIQUE = Technique(
    "pure",
    "Eliminate pure literals, of both quantifiers",
    PureLiterals,
    (size_bound("leave universals in longer clauses"),),
    rate=1000,
)
