"""The search that subsumption and strengthening share: pairs of clauses, one within the other.

Each new clause is compared with the older ones in both directions. Backward, the longer
clause is among the occurrences of the new one's rarest variable. Forward, each older clause
is indexed under one literal only, beside its signature, so that most are never touched.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import preallocated
from qbfpre.core.scratch import grown
from qbfpre.core.store import FIRST
from qbfpre.pipeline.technique import Bound, Context
from techniques.searches.lengths import size_bound

BOUNDS: Final = (
    Bound("occurrences", 1024, "skip literals with more clauses"),
    size_bound(),
)
_NO_MATCH: Final = -1
# An entry of the index: the next entry, and then these.
_SIGNATURE: Final = 1
_CLAUSE: Final = 2
_ENTRY: Final = 3


@final
class Subsumption:
    """With `strengthens`, exactly one literal of the shorter clause is negated in the longer."""

    def __init__(self, context: Context, strengthens: bool) -> None:
        self._store = context.store
        self._strengthens = strengthens
        self._max_occurrences: i64 = context.bounds["occurrences"]
        self._max_size: i64 = context.bounds["size"]
        self._new = self._store.new_clauses()
        self._marks = context.marks
        # A linked list for each literal, newest first, in one array; 0 ends a list.
        self._heads = vec[i32]()
        self._entries = self._no_entries()
        self._generation: i64 = self._store.generation

    def run(self) -> None:
        store = self._store
        self._refresh_index()
        while store.working() and (clause := store.next_clause(self._new)):
            if store.size(clause) > self._max_size:
                continue
            self._marks.reset(store.literal_bound())
            for slot in range(store.start(clause), store.end(clause)):
                self._marks.add(store.at(slot))
            if not self._forward(clause):
                rarest = self._rarest(clause)
                self._backward(clause, rarest)
                if self._strengthens:
                    self._backward(clause, rarest ^ 1)
                self._enter(clause, rarest)

    def _refresh_index(self) -> None:
        store = self._store
        moved = self._generation != store.generation
        if moved:
            self._generation = store.generation
            self._heads = vec[i32]()
            self._entries = self._no_entries()
        self._heads = grown(self._heads, store.literal_bound())
        clause: i64 = FIRST
        while moved and clause < self._new.cursor:
            if 0 < store.size(clause) <= self._max_size:
                self._enter(clause, self._rarest(clause))
            clause = store.end(clause)

    def _no_entries(self) -> vec[i32]:
        return append(preallocated(_ENTRY * self._store.clause_count), 0)

    def _enter(self, clause: i64, literal: i64) -> None:
        entry = i32(len(self._entries))
        entries = append(self._entries, self._heads[literal])
        self._entries = append(append(entries, i32(self._store.signature(clause))), i32(clause))
        self._heads[literal] = entry

    def _rarest(self, clause: i64) -> i64:
        store = self._store
        rarest: i64 = 0
        fewest: i64 = 0
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            count = store.count(literal) + (
                store.count(literal ^ 1) if self._strengthens else i64(0)
            )
            if rarest == 0 or count < fewest:
                rarest, fewest = literal, count
        store.budget.spend(store.size(clause))
        return rarest

    def _forward(self, clause: i64) -> bool:
        """Let an older clause act on this one; tell whether one did."""
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            if store.budget.interrupted():
                break
            if self._forward_from(clause, store.at(slot)):
                return True
            if self._strengthens and self._forward_from(clause, store.at(slot) ^ 1):
                return True
        return False

    def _forward_from(self, clause: i64, literal: i64) -> bool:
        store = self._store
        entries, entry = self._entries, i64(self._heads[literal])
        outside = ~store.signature(clause)
        clash: i64 = _NO_MATCH
        visited: i64 = 0
        while entry and clash == _NO_MATCH and visited < self._max_occurrences:
            other = i64(entries[entry + _CLAUSE])
            may_fit = i64(entries[entry + _SIGNATURE]) & outside == 0
            if may_fit and 0 < store.size(other) <= store.size(clause):
                clash = self._match(other, 0)
            entry = i64(entries[entry])
            visited += 1
        store.budget.spend(1 + (visited >> 2))
        if clash != _NO_MATCH:
            self._apply(clause, clash ^ 1)
        return clash != _NO_MATCH

    def _backward(self, clause: i64, literal: i64) -> None:
        store = self._store
        if store.count(literal) > self._max_occurrences:
            return
        signature, size = store.signature(clause), store.size(clause)
        for k in range(store.listed(literal)):
            other = store.occurrence(literal, k)
            if other >= clause:
                break
            store.budget.spend(1)
            may_fit = signature & ~store.signature(other) == 0
            if may_fit and size <= store.size(other) <= self._max_size:
                clash = self._match(other, store.size(other) - size)
                if clash != _NO_MATCH:
                    self._apply(other, clash)

    def _match(self, other: i64, spare: i64) -> i64:
        """Compare with the marked clause, outside which `spare` literals of `other` may be.

        Returns the literal of `other` that clashes, or 0 if none is wanted, or _NO_MATCH.
        """
        store = self._store
        store.budget.spend(2 + (store.size(other) >> 3))
        clash: i64 = 0
        for slot in range(store.start(other), store.end(other)):
            literal = store.at(slot)
            if self._marks.has(literal):
                continue
            if self._marks.has(literal ^ 1):
                if clash or not self._strengthens:
                    return _NO_MATCH
                clash = literal
            elif spare == 0:
                return _NO_MATCH
            else:
                spare -= 1
        return i64(_NO_MATCH) if self._strengthens and clash == 0 else clash

    def _apply(self, longer: i64, literal: i64) -> None:
        if self._strengthens:
            self._store.strengthen(longer, literal)
        else:
            self._store.remove(longer)
