"""Covered clause elimination (QCCE), here in its asymmetric form (ACCE).

Covered literal addition (CLA): an existential pivot covers the outer literals that all its
resolution candidates share, leaving aside those whose outer resolvent is a tautology. Covered
literals, and the hidden ones that follow, extend the clause until it is blocked or a tautology;
then it goes. With `--cce-steps=0` no hidden literals are used.

Trace, written only on success: for each extension, add the longer clause and `d` the
shorter on the covering pivot; `d` the last one on its blocking literal.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.pipeline.technique import SEARCH_CEILING, Context, Technique
from techniques.searches.hidden import BOUNDS, CANDIDATES, HiddenLiterals, is_outer_tautology
from techniques.searches.schedule import Schedule

_MAX_COVERED: Final = 64  # the trace grows with the square of this


@final
class CoveredClauses:
    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._hidden = HiddenLiterals(context)
        self._schedule = Schedule(self._store, False, context.bounds["occurrences"])
        self._extended = Buffer()
        self._extensions = Buffer()  # pairs: the covering pivot, and the size it led to
        self._shared = Buffer()
        self._marks = context.marks

    def run(self) -> None:
        self._propagator.synchronize()
        while clause := self._schedule.next():
            if self._hidden.reveal(clause):
                self._extend(clause)

    def _extend(self, clause: i64) -> None:
        """Try the pivots round and round, until none has added anything for a whole round."""
        extended = self._store.copy(clause, self._extended)
        max_size = extended.size + _MAX_COVERED
        self._extensions.clear()
        k: i64 = 0
        idle: i64 = 0
        while idle < extended.size <= max_size and not self._store.budget.interrupted():
            pivot = extended.at(k)
            idle += 1
            if self._schedule.is_pivot(pivot):
                if not self._intersect_candidates(pivot):
                    self._eliminate(clause, pivot)
                    return
                if self._shared.size:
                    idle = 0
                    if self._cover(pivot):
                        self._eliminate(clause, 0)
                        return
            k = k + 1 if k + 1 < extended.size else i64(0)

    def _intersect_candidates(self, pivot: i64) -> bool:
        """Find the new literals that the pivot covers; return False if it blocks instead."""
        store, shared = self._store, self._shared
        found = False
        for k in range(store.listed(pivot ^ 1)):
            candidate = store.occurrence(pivot ^ 1, k)
            if is_outer_tautology(store, self._propagator, candidate, pivot):
                continue
            self._marks.reset(store.literal_bound())
            while found and shared.size:
                self._marks.add(shared.pop())
            shared.clear()
            for slot in range(store.start(candidate), store.end(candidate)):
                literal = store.at(slot)
                if self._marks.has(literal) if found else self._is_coverable(literal, pivot):
                    shared.push(literal)
            found = True
            if shared.size == 0:
                break
        return found

    def _is_coverable(self, literal: i64, pivot: i64) -> bool:
        store = self._store
        return self._propagator.is_free(literal) and store.level(literal) <= store.level(pivot)

    def _cover(self, pivot: i64) -> bool:
        """Add the shared literals; tell whether the clause is now a hidden tautology."""
        while self._shared.size:
            self._extended.push(self._shared.pop())
            self._propagator.assume(self._extended.top() ^ 1)
        self._extensions.push(pivot)
        self._extensions.push(self._extended.size)
        return self._hidden.make_tautology()

    def _eliminate(self, clause: i64, blocking: i64) -> None:
        store, extended = self._store, self._extended
        size = store.size(clause)
        store.detach(clause)
        for k in range(self._extensions.size >> 1):
            longer = self._extensions.at(2 * k + 1)
            extended.size = longer
            store.add_proof_clause(extended)
            extended.size = size
            store.delete_proof_clause(extended, self._extensions.at(2 * k))
            size = longer
        extended.size = size
        store.delete_proof_clause(extended, blocking)


TECHNIQUE = Technique(
    "cce",
    "Remove covered clauses (ACCE)",
    CoveredClauses,
    (*BOUNDS, CANDIDATES),
    ceiling=SEARCH_CEILING,
)
