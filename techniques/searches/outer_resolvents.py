"""The QRAT+ test of a pivot, which `qrate` and `qratu` share.

The redundancy property behind it is QIOR, quantified implied outer resolvents. Removing such a
clause leaves a satisfiability-equivalent formula, though not a logically equivalent one.

The clause's literals are made false and propagated once; each resolution candidate then adds its
outer clause on top. The abstraction level is that of the clause's deepest literal, which no
outer resolvent exceeds.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from proofs.intmap import IntMap
from qbfpre.core.propagator import PLAIN
from qbfpre.pipeline.technique import Bound, Context
from techniques.searches.hidden import is_outer_tautology
from techniques.searches.lengths import size_bound
from techniques.searches.schedule import Schedule

BOUNDS: Final = (
    Bound("steps", 20000, "ticks of one propagation"),
    Bound("occurrences", 1024, "skip literals whose negation has more clauses"),
    size_bound(),
)


@final
class OuterResolvents:
    """Remembers for each pivot the candidate that stopped it, and waits until that one is gone."""

    def __init__(self, context: Context, universal: bool) -> None:
        self._store = context.store
        self._propagator = context.propagator
        self._qup = context.qup
        self._ticks: i64 = context.bounds["steps"]
        self._max_size: i64 = context.bounds["size"]
        self._schedule = Schedule(self._store, universal, context.bounds["occurrences"])
        # For each clause that had a visit: 1 once it was tested, and the witness of each literal.
        self._notes = Buffer()
        self._places = IntMap()  # by clause, where its witnesses start
        self._shift: i64 = 0  # from a slot of the current clause to its note
        self._generation: i64 = self._store.generation

    def synchronize(self) -> None:
        self._propagator.synchronize()
        if self._generation != self._store.generation:
            self._generation = self._store.generation
            self._notes, self._places = Buffer(), IntMap()

    def next_clause(self) -> i64:
        while clause := self._schedule.next():
            if self._store.size(clause) <= self._max_size:
                self._find_notes(clause)
                self._store.budget.spend(self._store.size(clause))
                return clause
        return 0

    def _find_notes(self, clause: i64) -> None:
        place = self._places.get(clause)
        if place == 0:
            place = self._notes.size + 1
            self._places.set(clause, place)
            for _ in range(1 + self._store.size(clause)):
                self._notes.push(0)
        self._shift = place - self._store.start(clause)

    def is_first_visit(self, clause: i64) -> bool:
        place = self._shift + self._store.start(clause) - 1
        first = self._notes.at(place) == 0
        self._notes.put(place, 1)
        return first

    def is_open(self, slot: i64) -> bool:
        """Whether the literal in this slot is worth trying as a pivot."""
        witness = self._notes.at(self._shift + slot)
        if witness and self._store.alive(witness):
            return False
        return self._schedule.is_pivot(self._store.at(slot))

    def begin(self, clause: i64) -> bool:
        abstraction = self._store.depth(clause) if self._qup else i64(PLAIN)
        return self._propagator.begin(clause, abstraction, self._ticks)

    def is_implied(self, clause: i64, spared: i64) -> bool:
        """Make the clause false, but for one literal or 0; tell whether that is a conflict."""
        propagator = self._propagator
        return propagator.falsify(clause, spared, PLAIN) or propagator.propagate(self._ticks)

    def all_implied(self, slot: i64) -> bool:
        """After `is_implied` failed: whether every outer resolvent on this literal is."""
        store, propagator = self._store, self._propagator
        pivot = store.at(slot)
        height = propagator.trail.size
        for k in range(store.listed(pivot ^ 1)):
            candidate = store.occurrence(pivot ^ 1, k)
            if is_outer_tautology(store, propagator, candidate, pivot):
                continue
            propagator.falsify(candidate, pivot ^ 1, store.level(pivot))
            implied = propagator.propagate(self._ticks)
            propagator.backtrack(height)
            if not implied or store.budget.interrupted():
                self._notes.put(self._shift + slot, candidate)
                return False
        return True
