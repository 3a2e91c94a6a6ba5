"""Hidden literals, which `hte`, `hbce` and `cce` share.

Make a clause false and propagate over the others. Each literal that turns false is hidden
in the clause: adding it would change no model. A checker finds them again the same way,
so they never appear in the trace.
"""

from typing import Final

from mypy_extensions import i64

from qbfpre.core.propagator import PLAIN, Propagator
from qbfpre.core.store import Store
from qbfpre.technique import Bound

BOUNDS: Final = (
    Bound("steps", 200, "steps of propagation for one clause"),
    Bound("size", 1024, "skip longer clauses"),
)
PARTNERS: Final = Bound("occurrences", 64, "skip literals whose negation has more clauses")


def clashes(store: Store, propagator: Propagator, partner: i64, pivot: i64) -> bool:
    """Whether the partner has a true literal, besides ¬pivot, that is no deeper than the pivot."""
    store.budget.spend(store.size(partner))
    for slot in range(store.start(partner), store.end(partner)):
        literal = store.at(slot)
        if propagator.is_true(literal) and literal != pivot ^ 1:  # noqa: SIM102
            if store.level(literal) <= store.level(pivot):
                return True
    return False


def is_tautology(propagator: Propagator, clause: i64, steps: i64) -> bool:
    """Make the clause false, and tell whether propagation ends in a conflict."""
    return propagator.falsify(clause, 0, PLAIN) or propagator.propagate(steps)
