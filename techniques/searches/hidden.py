"""Asymmetric literal addition (ALA), which `hte`, `hbce` and `cce` share.

Make a clause false and propagate over the others. Each literal that turns false is *hidden*
in the clause: adding it would change no model. Hidden literal addition (HLA) uses only binary
clauses for this, and ALA any. A checker finds the literals again the same way, so they never
appear in the trace.
"""

from typing import Final, final

from mypy_extensions import i64

from qbfpre.core.propagator import PLAIN, Propagator
from qbfpre.core.store import Store
from qbfpre.pipeline.technique import Bound, Context
from techniques.searches.lengths import size_bound

BOUNDS: Final = (
    Bound("steps", 200, "ticks of propagation for one clause"),
    size_bound(),
)
CANDIDATES: Final = Bound("occurrences", 64, "skip literals whose negation has more clauses")


def is_outer_tautology(store: Store, propagator: Propagator, candidate: i64, pivot: i64) -> bool:
    """Whether the resolution candidate has a true outer literal besides ¬pivot."""
    store.budget.spend(store.size(candidate))
    for slot in range(store.start(candidate), store.end(candidate)):
        literal = store.at(slot)
        if propagator.is_true(literal) and literal != pivot ^ 1:  # noqa: SIM102
            if store.level(literal) <= store.level(pivot):
                return True
    return False


@final
class HiddenLiterals:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._ticks: i64 = context.bounds["steps"]
        self._max_size: i64 = context.bounds["size"]

    def reveal(self, clause: i64) -> bool:
        """Leave the clause and its hidden literals false, and tell whether that was done.

        A clause that they make a tautology is removed instead.
        """
        store, propagator = self._store, self._propagator
        if store.size(clause) > self._max_size or not propagator.begin(clause, PLAIN, self._ticks):
            return False
        if propagator.falsify(clause, 0, PLAIN) or self.make_tautology():
            store.remove(clause)
            return False
        return True

    def make_tautology(self) -> bool:
        """Go on from the literals made false since; tell whether that ends in a conflict."""
        return self._propagator.propagate(self._ticks)
