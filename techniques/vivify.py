"""Vivification: make a clause's literals false one by one, and keep only those that matter.

A conflict or a true literal makes the rest needless, and a literal that turns false on its
own is needless too. Outer literals come first, so that inner ones tend to go, and with them
the universals that they shield. The matrix keeps its models.

Trace: add the shorter clause, `d` the longer.
"""

from typing import final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.core.propagator import PLAIN
from qbfpre.pipeline.technique import SEARCH_CEILING, Bound, Context, Technique


@final
class Vivifier:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._ticks: i64 = context.bounds["steps"]
        self._max_size: i64 = context.bounds["size"]
        self._new = self._store.new_clauses()
        self._left = Buffer()
        self._kept = Buffer()

    def run(self) -> None:
        store = self._store
        self._propagator.synchronize()
        while store.working() and (clause := store.next_clause(self._new)):
            if 2 < store.size(clause) <= self._max_size:  # noqa: SIM102
                if self._propagator.begin(clause, PLAIN, self._ticks):
                    self._vivify(clause)

    def _vivify(self, clause: i64) -> None:
        store, propagator, kept = self._store, self._propagator, self._kept
        store.copy(clause, self._left)
        kept.clear()
        while self._left.size:
            if store.budget.interrupted():
                return
            literal = self._take_next()
            if propagator.is_false(literal):
                continue
            kept.push(literal)
            if propagator.assume(literal ^ 1) or propagator.propagate(self._ticks):
                break
        if kept.size < store.size(clause):
            store.replace(clause, kept)

    def _take_next(self) -> i64:
        """A true literal if there is one; else the outermost, and of those the commonest."""
        store, left = self._store, self._left
        store.budget.spend(left.size)
        best = left.at(0)
        for k in range(left.size):
            literal = left.at(k)
            if self._propagator.is_true(literal):
                best = literal
                break
            lead = store.level(best) - store.level(literal)
            if lead > 0 or (lead == 0 and store.count(literal) > store.count(best)):
                best = literal
        left.discard(best)
        return best


TECHNIQUE = Technique(
    "vivify",
    "Shorten clauses by propagation",
    Vivifier,
    (Bound("steps", 1000, "ticks of one propagation"), Bound("size", 64, "skip longer clauses")),
    rate=60,
    ceiling=SEARCH_CEILING,
)
