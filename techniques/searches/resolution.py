"""Resolvents on one variable, counted and added, for elimination and gate substitution."""

from typing import final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import ordered_by
from qbfpre.core.store import Store
from qbfpre.core.worklists import LiteralWorklist
from qbfpre.pipeline.technique import Bound, Context
from techniques.searches.lengths import size_bound


def resolution_bounds(excess: int, growth: int) -> tuple[Bound, ...]:
    return (
        Bound("excess", excess, "clauses that one elimination may add"),
        Bound("growth", growth, "literals that one elimination may add"),
        Bound("occurrences", 1024, "skip variables with more clauses of one sign"),
        size_bound("make no longer resolvent"),
    )


@final
class Resolver:
    """`allow` sets what an elimination may add; `fits` then draws on that."""

    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._excess: i64 = context.bounds["excess"]
        self._growth: i64 = context.bounds["growth"]
        self._max_size: i64 = context.bounds["size"]
        self._marks = context.store.scratch
        self._literals = Buffer()
        self._clauses_left: i64 = 0
        self._literals_left: i64 = 0

    def allow(self, pivot: i64) -> None:
        """Allow what the variable's own clauses have, and the bounds' excess and growth."""
        store = self._store
        self._clauses_left = self._excess + store.count(pivot) + store.count(pivot ^ 1)
        self._literals_left = self._growth
        for sign in range(i64(2)):
            for k in range(store.listed(pivot ^ sign)):
                self._literals_left += store.size(store.occurrence(pivot ^ sign, k))

    def fits(self, pivot: i64, positive: vec[i32], negative: vec[i32]) -> bool:
        """Whether the resolvents of these clauses with the pivot, and with its negation, do."""
        for clause in positive:
            if self._store.budget.interrupted():
                return False
            self._mark(i64(clause), pivot)
            for candidate in negative:
                extra = self._count_extra(i64(candidate), pivot)
                if extra >= 0:
                    size = self._store.size(i64(clause)) - 1 + extra
                    self._clauses_left -= 1
                    self._literals_left -= size
                    if size > self._max_size or self._clauses_left < 0 or self._literals_left < 0:
                        return False
        return True

    def add(self, pivot: i64, positive: vec[i32], negative: vec[i32]) -> bool:
        """Tell whether all went in before the run was interrupted. Each is implied on its own."""
        store, literals = self._store, self._literals
        for clause in positive:
            if store.budget.interrupted():
                return False
            self._mark(i64(clause), pivot)
            for entry in negative:
                candidate = i64(entry)
                if self._count_extra(candidate, pivot) >= 0:
                    store.copy(i64(clause), literals, pivot)
                    for slot in range(store.start(candidate), store.end(candidate)):
                        if store.at(slot) != pivot ^ 1 and not self._marks.has(store.at(slot)):
                            literals.push(store.at(slot))
                    store.add(literals)
        return True

    def _mark(self, clause: i64, pivot: i64) -> None:
        store = self._store
        store.budget.spend(store.size(clause))
        self._marks.reset(store.literal_bound())
        for slot in range(store.start(clause), store.end(clause)):
            self._marks.add(store.at(slot))
        self._marks.discard(pivot)

    def _count_extra(self, candidate: i64, pivot: i64) -> i64:
        """The literals that the candidate adds to the marked ones, or -1 for a tautology."""
        store = self._store
        store.budget.spend(store.size(candidate))
        extra: i64 = -1  # ¬pivot is not one
        for slot in range(store.start(candidate), store.end(candidate)):
            if self._marks.has(store.at(slot) ^ 1):
                return -1
            if not self._marks.has(store.at(slot)):
                extra += 1
        return extra


def cheapest_first(store: Store, worklist: LiteralWorklist, max_occurrences: i64) -> vec[i32]:
    """Empty the worklist: its existentials as positive literals, fewest pairs of clauses first."""
    pivots = vec[i32]()
    costs = vec[i32]()
    positive = LiteralWorklist()
    while touched := store.next_touched(worklist):
        if store.is_pivot(touched) and store.occurs(touched):
            positive.push(touched & ~1)
    while pivot := positive.pop():
        if max(store.count(pivot), store.count(pivot ^ 1)) <= max_occurrences:
            pivots = append(pivots, i32(pivot))
            costs = append(costs, i32(min(store.count(pivot) * store.count(pivot ^ 1), 65535)))
    return ordered_by(pivots, costs)
