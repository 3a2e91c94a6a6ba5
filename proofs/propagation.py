"""Unit propagation over watched literals, on a formula that keeps changing.

What the formula's own units imply (the root assignment) stays assigned from step to step.
When a clause that implied a root literal goes, only that literal and what rests on it are
retracted. Root literals are ranked so that a reason's other literals rank lower, which lets
a literal change to another reason without a cycle. Propagation at the root goes on past a
falsified clause, because the next step may delete that clause.

New consequences are drawn only before a test, since most steps of a refutation need none.
A test assumes literals on top of the root assignment, propagates, and backtracks.
"""

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.arrays import Rows, Stack, padded
from proofs.clauses import (
    COPIES,
    CURSOR,
    FALSIFIED,
    LITERALS,
    QUANTIFIED,
    REDUCIBLE,
    SIZE,
    TAUTOLOGY,
    USED,
    ClauseSet,
)
from proofs.occurrences import Occurrences

# A watch list longer than this waits until the short ones are done: most tests end before.
CROWDED: Final = 96


@final
class Propagator:
    def __init__(self, clauses: ClauseSet, marking: bool) -> None:
        self.clauses = clauses
        self.occurrences = Occurrences(clauses)
        #: By literal: 1 true, -1 false, 0 unassigned.
        self.values = vec[i64]()
        #: The true literals above the root.
        self.trail = Stack()
        #: After `list_reducible`, every clause that universal reduction may make unit at the root.
        self.reducible = Stack()
        #: In the last test with reduction, pairs: a clause that it shortened, and its unit or 0.
        self.reduced = Stack()
        #: With `marking`, the clauses that conflicts have used for the first time.
        self.newly_used = Stack()
        self._marking = marking
        self._lists_reducible = False
        self._variables = clauses.variables
        self._watches = Rows()  # pairs: another literal of the clause, and the record
        self._reasons = vec[i64]()
        self._ranks = vec[i64]()
        self._lowest_rank: i64 = 0
        self._highest_rank: i64 = 0
        self._explained = vec[i64]()  # equal to the epoch once all that it rests on is marked
        self._epoch: i64 = 1
        self._head: i64 = 0
        self._waiting = Stack()
        self._falsified = Stack()
        self._pending = Stack()
        self._freed = Stack()  # retracted literals whose clauses are yet to be revisited
        self._unit_clauses = Stack()  # clauses that are yet to propagate
        self.grow()
        live = clauses.records()
        for position in range(len(live)):
            clauses.unflag(live[position], FALSIFIED | REDUCIBLE)
            self.occurrences.enter(live[position])
            self._attach(live[position], True)

    def grow(self) -> None:
        """Make room for fresh variables."""
        count = self._variables.literal_count()
        self.occurrences.grow()
        self._watches.grow(count)
        self.values = padded(self.values, count)
        self._reasons = padded(self._reasons, count >> 1)
        self._ranks = padded(self._ranks, count >> 1)
        self._explained = padded(self._explained, count >> 1)

    # Changes to the formula

    def enter(self, record: i64) -> None:
        """The record is new."""
        self.occurrences.enter(record)
        if self._lists_reducible:
            self._classify(record)
        self._attach(record, True)

    def leave(self, record: i64) -> None:
        """The record has died."""
        self.occurrences.leave(record)
        implied = self._implied_by(record)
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
            if self.clauses.copies(record) != 0 and self._rewatch(record, False):
                self._imply(record)
        self._unit_clauses.size = 0
        self._propagate_root()

    def _attach(self, record: i64, is_new: bool) -> None:
        if self._rewatch(record, is_new):
            self._unit_clauses.push(record)

    def _rewatch(self, record: i64, is_new: bool) -> bool:
        """Watch two literals, false ones only if it must be. Is the first the only one left?"""
        clauses, arena, values = self.clauses, self.clauses.arena, self.values
        if clauses.has(record, TAUTOLOGY):
            return False
        first, end = record + LITERALS, clauses.end(record)
        watched = first + 2 if end > first + 1 else first
        for slot in range(first, watched):
            index = slot
            while index < end and values[i64(arena[index])] < 0:
                index += 1
            if slot < index < end:
                literal = arena[index]
                arena[index] = arena[slot]
                arena[slot] = literal
                if not is_new:
                    self._watch(i64(literal), i64(literal), record)
        if is_new and watched > first:
            self._watch(i64(arena[first]), i64(arena[first + 1]), record)
            self._watch(i64(arena[first + 1]), i64(arena[first]), record)
        clauses.unflag(record, FALSIFIED)
        if end == first or values[i64(arena[first])] < 0:
            self._note_falsified(record)
        elif values[i64(arena[first])] == 0:
            return end == first + 1 or values[i64(arena[first + 1])] < 0
        elif end == first + 1:
            self._imply(record)  # a unit is a better reason than any other
        return False

    def _watch(self, literal: i64, blocker: i64, record: i64) -> None:
        self._watches.push(literal, blocker)
        self._watches.push(literal, record)

    def _imply(self, record: i64) -> None:
        """Make the clause the reason for its first literal."""
        literal = i64(self.clauses.arena[record + LITERALS])
        if self.values[literal] == 0:
            self.assign(literal, record)
        else:
            self._change_reason(literal, record)
        if self.clauses.arena[record + SIZE] == 1:
            self._lowest_rank -= 1
            self._ranks[literal >> 1] = self._lowest_rank

    def _change_reason(self, literal: i64, record: i64) -> None:
        self._reasons[literal >> 1] = record
        if self._explained[literal >> 1] == self._epoch:
            self._epoch += 1

    def _note_falsified(self, record: i64) -> None:
        if not self.clauses.has(record, FALSIFIED):
            self.clauses.flag(record, FALSIFIED)
            self._falsified.push(record)

    def _propagate_root(self) -> None:
        self._propagate(True)
        for index in range(self.trail.size):
            literal = self.trail.items[index]
            if self._ranks[literal >> 1] == 0:
                self._highest_rank += 1
                self._ranks[literal >> 1] = self._highest_rank
            position: i64 = 0
            while self._lists_reducible and (record := self.occurrences.at(literal ^ 1, position)):
                self._list_if_reducible(record)
                position += 1
        self.trail.size = 0
        self._head = 0

    def list_reducible(self) -> None:
        """From now on, keep what propagation with universal reduction needs. Call at the root."""
        if not self._lists_reducible:
            self._lists_reducible = True
            live = self.clauses.records()
            for position in range(len(live)):
                self._classify(live[position])

    def _classify(self, record: i64) -> None:
        clauses = self.clauses
        if clauses.has(record, TAUTOLOGY):
            return
        for index in range(record + LITERALS, clauses.end(record)):
            if self._variables.is_universal(i64(clauses.arena[index])):
                clauses.flag(record, QUANTIFIED)
                self._list_if_reducible(record)
                return

    def _list_if_reducible(self, record: i64) -> None:
        clauses = self.clauses
        is_candidate = clauses.has(record, QUANTIFIED) and not clauses.has(record, REDUCIBLE)
        if is_candidate and self.is_reducible(record):
            clauses.flag(record, REDUCIBLE)
            self.reducible.push(record)

    def is_reducible(self, record: i64) -> bool:
        """Has it a universal beyond its existentials, of which at most one is not false?"""
        arena, levels = self.clauses.arena, self._variables.levels
        existential: i64 = -1
        universal: i64 = -1
        for index in range(record + LITERALS, self.clauses.end(record)):
            literal = i64(arena[index])
            level = levels[literal >> 1]
            if level & 1:
                universal = level if level > universal else universal
            elif self.values[literal] >= 0:
                if existential >= 0:
                    return False
                existential = level
        return universal > existential

    def _implied_by(self, record: i64) -> i64:
        """The true literal whose reason this is, or 0. A reason watches that literal."""
        arena = self.clauses.arena
        first, end = record + LITERALS, self.clauses.end(record)
        for index in range(first, first + 2 if end > first + 2 else end):
            literal = i64(arena[index])
            if self.values[literal] > 0:
                return literal if self._reasons[literal >> 1] == record else 0
        return 0

    def _retract(self, orphan: i64) -> None:
        """Unassign a root literal that lost its reason, and all that has no other support."""
        self._pending.push(orphan)
        while self._pending.size != 0:
            literal = self._pending.pop()
            if self.values[literal] <= 0 or self._find_other_reason(literal):
                continue
            self.values[literal] = 0
            self.values[literal ^ 1] = 0
            self._ranks[literal >> 1] = 0
            self._freed.push(literal)
            position: i64 = 0
            while record := self.occurrences.at(literal ^ 1, position):
                implied = self._implied_by(record)
                if implied != 0:
                    self._pending.push(implied)
                position += 1

    def _find_other_reason(self, literal: i64) -> bool:
        arena, rank = self.clauses.arena, self._ranks[literal >> 1]
        position: i64 = 0
        while record := self.occurrences.at(literal, position):
            index, end = record + LITERALS, self.clauses.end(record)
            while index < end:
                other = i64(arena[index])
                if other != literal and (
                    self.values[other] >= 0 or self._ranks[other >> 1] >= rank
                ):
                    break
                index += 1
            if index == end:
                self._change_reason(literal, record)
                self._attach(record, False)
                return True
            position += 1
        return False

    def _reattach_around(self, freed: i64) -> None:
        """Revisit the clauses that the literal satisfied, and those that it helped falsify."""
        position: i64 = 0
        while record := self.occurrences.at(freed, position):
            self._attach(record, False)
            position += 1
        position = 0
        while record := self.occurrences.at(freed ^ 1, position):
            if self.clauses.has(record, FALSIFIED):
                self._attach(record, False)
            position += 1

    # Tests

    def is_inconsistent(self) -> bool:
        """Do the formula's own units falsify a clause?"""
        while self._falsified.size != 0:
            record = self._falsified.items[self._falsified.size - 1]
            if self.clauses.copies(record) != 0 and self.clauses.has(record, FALSIFIED):
                self.use(record)
                return True
            self._falsified.size -= 1
        return False

    def assign(self, literal: i64, reason: i64) -> None:
        self.values[literal] = 1
        self.values[literal ^ 1] = -1
        self._reasons[literal >> 1] = reason
        self._explained[literal >> 1] = 0
        self.trail.push(literal)

    def falsify(self, literal: i64) -> bool:
        """Assume that the literal is false. Return whether that is a conflict already."""
        value = self.values[literal]
        if value == 0:
            self.assign(literal ^ 1, 0)
        elif value > 0 and self._marking and self._reasons[literal >> 1] != 0:
            self.use(self._reasons[literal >> 1])
        return value > 0

    def propagate(self) -> bool:
        """Propagate the assumptions. After a conflict, which returns True, one must backtrack."""
        conflict = self._propagate(False)
        if conflict != 0:
            self.use(conflict)
        return conflict != 0

    def backtrack(self, size: i64) -> None:
        """Return to a trail of this size, which was fully propagated."""
        values, trail = self.values, self.trail.items
        for index in range(size, self.trail.size):
            values[trail[index]] = 0
            values[trail[index] ^ 1] = 0
        self.trail.size = size
        self._head = size

    def _propagate(self, at_root: bool) -> i64:
        waiting = self._waiting
        waiting.size = 0
        served: i64 = 0
        while True:
            if self._head < self.trail.size:
                false = self.trail.items[self._head] ^ 1
                self._head += 1
                if self._watches.sizes[false] > CROWDED:
                    waiting.push(false)
                    continue
            elif served < waiting.size:
                false = waiting.items[served]
                served += 1
            else:
                return 0
            if self._watches.sizes[false] != 0:
                conflict = self._visit_watchers(false, at_root)
                if conflict != 0:
                    return conflict

    def _visit_watchers(self, false: i64, at_root: bool) -> i64:
        """Find another watch for each clause, or a unit. Return a falsified clause, or 0."""
        arena, values = self.clauses.arena, self.values
        row, size = self._watches.rows[false], self._watches.sizes[false]
        conflict: i64 = 0
        position: i64 = 0
        while position < size:
            if values[i64(row[position])] > 0:
                position += 2
                continue
            record = i64(row[position + 1])
            first = record + LITERALS
            other = i64(arena[first])
            if other == false:
                other = i64(arena[first + 1])
            elif i64(arena[first + 1]) != false:
                other = 0  # the watch was moved by a retraction
            if other != 0 and arena[record + COPIES] != 0:
                if values[other] > 0:
                    row[position] = i32(other)
                    position += 2
                    continue
                index = self._replacement(record) if arena[record + SIZE] > 2 else 0
                if index == 0:
                    if values[other] == 0:
                        self.assign(other, record)
                    elif at_root:
                        self._note_falsified(record)
                    else:
                        conflict = record
                        break
                    position += 2
                    continue
                arena[first] = i32(other)
                arena[first + 1] = arena[index]
                arena[index] = i32(false)
                self._watch(i64(arena[first + 1]), other, record)
            size -= 2
            row[position] = row[size]
            row[position + 1] = row[size + 1]
        self._watches.sizes[false] = size
        return conflict

    def _replacement(self, record: i64) -> i64:
        """The offset of an unwatched literal that is not false, or 0.

        The search goes round from where the last one ended, or a long clause would be read again
        for each literal that becomes false.
        """
        arena, values = self.clauses.arena, self.values
        first, end = record + LITERALS + 2, self.clauses.end(record)
        index = start = first + i64(arena[record + CURSOR])
        while values[i64(arena[index])] < 0:
            index = index + 1 if index + 1 < end else first
            if index == start:
                return 0
        arena[record + CURSOR] = i32(index - first)
        return index

    def use(self, conflict: i64) -> None:
        """When marking, mark this clause and the reasons for the values of its literals."""
        if not self._marking:
            return
        clauses, arena = self.clauses, self.clauses.arena
        self._pending.push(conflict)
        while self._pending.size != 0:
            record = self._pending.pop()
            if not clauses.has(record, USED):
                clauses.flag(record, USED)
                self.newly_used.push(record)
            for index in range(record + LITERALS, clauses.end(record)):
                literal = i64(arena[index])
                variable = literal >> 1
                if self.values[literal] < 0 and self._explained[variable] != self._epoch:
                    self._explained[variable] = self._epoch
                    if self._reasons[variable] != 0:
                        self._pending.push(self._reasons[variable])
