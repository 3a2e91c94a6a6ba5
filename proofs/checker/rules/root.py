"""What the formula's own units imply, kept from step to step while the formula changes.

When a clause that implied a root literal goes, only that literal and what rests on it are
retracted. Root literals are ranked so that a reason's other literals rank lower, which lets
a literal change to another reason without a cycle.

New consequences are drawn only before a test, since most steps of a refutation need none.

Invariant: each root-level unit has a live reason whose other literals are false and rank lower.
So the live clauses imply it, and no test rests on a clause that has gone.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from proofs.checker.database.arrays import Stack, padded
from proofs.checker.database.clauses import (
    FALSIFIED,
    LITERALS,
    REDUCIBLE,
    SIZE,
    TAUTOLOGY,
    ClauseDatabase,
)
from proofs.checker.database.occurrences import Occurrences
from proofs.checker.rules.abstraction import Abstraction
from proofs.checker.rules.watches import Propagator
from proofs.formats.polling import POLL_MASK, poll_signals


@final
class RootUnits:
    """Indexes the live clauses, and hears of each one that comes or goes."""

    def __init__(self, clauses: ClauseDatabase, marking: bool) -> None:
        self.occurrences = Occurrences(clauses)
        self.propagator = Propagator(clauses, marking)
        self.abstraction = Abstraction(self.propagator, self.occurrences)
        self._clauses = clauses
        self._ranks = vec[i64]()
        self._lowest_rank: i64 = 0
        self._highest_rank: i64 = 0
        self._orphans = Stack()
        self._freed = Stack()  # retracted literals whose clauses are yet to be revisited
        self._unit_clauses = Stack()  # clauses that are yet to propagate
        self.grow()
        live = clauses.records()
        for position in range(len(live)):
            if position & POLL_MASK == 0:
                poll_signals()
            clauses.unflag(live[position], FALSIFIED | REDUCIBLE)
            self.enter(live[position])

    def grow(self) -> None:
        """Make room for fresh variables."""
        self.occurrences.grow()
        self.propagator.grow()
        self._ranks = padded(self._ranks, len(self.propagator.reasons))

    def enter(self, record: i64) -> None:
        """The record is new."""
        self.occurrences.enter(record)
        self.abstraction.enter(record)
        self._attach(record, True)

    def leave(self, record: i64) -> None:
        """The record has died."""
        assert self.propagator.trail.size == 0, "clauses come and go only at the root"
        self.occurrences.leave(record)
        implied = self.implied_by(record)
        if implied != 0:
            self._retract(implied)

    def settle(self) -> None:
        """Complete the root assignment."""
        while self._freed.size != 0:
            self._reattach_around(self._freed.pop())
        if self._unit_clauses.size == 0:
            return
        for index in range(self._unit_clauses.size):
            record = self._unit_clauses.items[index]
            if self._clauses.copies(record) != 0 and self._propagates(record, False):
                self.propagator.assign(i64(self._clauses.arena[record + LITERALS]), record)
        self._unit_clauses.size = 0
        self.propagator.propagate_root()
        trail = self.propagator.trail
        for index in range(trail.size):
            self._highest_rank += 1
            self._ranks[trail.items[index] >> 1] = self._highest_rank
            self.abstraction.note_false(trail.items[index] ^ 1)
        self.propagator.keep_trail()

    def _attach(self, record: i64, is_new: bool) -> None:
        if self._propagates(record, is_new):
            self._unit_clauses.push(record)

    def _propagates(self, record: i64, is_new: bool) -> bool:
        """Watch the clause. Does it imply its first literal, which has no value yet?"""
        if not self.propagator.rewatch(record, is_new):
            return False
        literal = i64(self._clauses.arena[record + LITERALS])
        if self.propagator.values[literal] == 0:
            return True
        if self._clauses.arena[record + SIZE] == 1:  # a unit is a better reason than any other
            self.propagator.change_reason(literal, record)
        return False

    def implied_by(self, record: i64) -> i64:
        """The true literal whose reason this is, or 0. A reason watches that literal."""
        arena, propagator = self._clauses.arena, self.propagator
        first, end = record + LITERALS, self._clauses.end(record)
        for index in range(first, first + 2 if end > first + 2 else end):
            literal = i64(arena[index])
            if propagator.values[literal] > 0:
                return literal if propagator.reasons[literal >> 1] == record else i64(0)
        return 0

    def _retract(self, orphan: i64) -> None:
        """Unassign a root literal that lost its reason, and all that has no other support."""
        values = self.propagator.values
        self._orphans.push(orphan)
        while self._orphans.size != 0:
            literal = self._orphans.pop()
            if values[literal] <= 0 or self._find_other_reason(literal):
                continue
            values[literal] = 0
            values[literal ^ 1] = 0
            self._freed.push(literal)
            position: i64 = 0
            while record := self.occurrences.at(literal ^ 1, position):
                implied = self.implied_by(record)
                if implied != 0:
                    self._orphans.push(implied)
                position += 1

    def _find_other_reason(self, literal: i64) -> bool:
        position: i64 = 0
        while record := self.occurrences.at(literal, position):
            if self._supports(record, literal):
                self.propagator.change_reason(literal, record)
                self._attach(record, False)
                return True
            position += 1
        return False

    def _supports(self, record: i64, literal: i64) -> bool:
        if self._clauses.has(record, TAUTOLOGY):
            return False
        arena, rank = self._clauses.arena, self._ranks[literal >> 1]
        for index in range(record + LITERALS, self._clauses.end(record)):
            other = i64(arena[index])
            if other != literal and not self._is_false_below(other, rank):
                return False
        return True

    def _is_false_below(self, literal: i64, rank: i64) -> bool:
        """What a unit clause implies rests on nothing, so its rank may fall as far as needed."""
        variable = literal >> 1
        if self.propagator.values[literal] >= 0:
            return False
        reason = self.propagator.reasons[variable]
        if self._ranks[variable] >= rank and self._clauses.arena[reason + SIZE] == 1:
            self._lowest_rank -= 1
            self._ranks[variable] = self._lowest_rank
        return self._ranks[variable] < rank

    def _reattach_around(self, freed: i64) -> None:
        """Revisit the clauses that the literal satisfied, and those that it helped falsify."""
        position: i64 = 0
        while record := self.occurrences.at(freed, position):
            self._attach(record, False)
            position += 1
        position = 0
        while record := self.occurrences.at(freed ^ 1, position):
            if self._clauses.has(record, FALSIFIED):
                self._attach(record, False)
            position += 1
