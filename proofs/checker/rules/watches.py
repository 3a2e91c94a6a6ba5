"""Unit propagation over watched literals.

A test assumes literals on top of the root assignment, propagates, and backtracks. In a
refutation, its conflict marks the clauses that it uses.

Soundness needs only that a literal is assigned when all others of its reason are false, and that
a conflict is a clause with all of them false. Both are read off the clause itself, so a stale or
missing watch can only lose a consequence, and make a valid step fail.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i8, i32, i64

from proofs.checker.database.arrays import Rows, Stack, padded
from proofs.checker.database.clauses import (
    COPIES,
    CURSOR,
    FALSIFIED,
    LITERALS,
    SIZE,
    TAUTOLOGY,
    USED,
    ClauseDatabase,
)

# A watch list of more words than this waits, and is then visited in slices, the newest first.
# A lemma mostly follows from recent clauses, so most tests end long before such a list does.
CROWDED: Final = 48
SLICE: Final = 16
# After so many lists, slices take turns with the lists of new literals.
HEAD_START: Final = 6
SHORT: Final = 4  # literals
# A watch: another literal of the clause, and the record.
BLOCKER: Final = 0
RECORD: Final = 1
WATCH: Final = 2


@final
class Propagator:
    def __init__(self, clauses: ClauseDatabase, marking: bool) -> None:
        self.clauses = clauses
        #: By literal: 1 true, -1 false, 0 unassigned.
        self.values = vec[i8]()
        #: By variable: the clause that implied its value, or 0 for an assumption.
        self.reasons = vec[i64]()
        #: The true literals above the root.
        self.trail = Stack()
        #: With `marking`, the clauses that conflicts have used for the first time.
        self.newly_used = Stack()
        #: The clause that the last conflict falsified; 0 if two assumptions clashed.
        self.conflict: i64 = 0
        self._marking = marking
        self._watches = Rows(clauses.literal_counts(2, WATCH))
        self._explained = vec[i64]()  # equal to the epoch once all that it rests on is marked
        self._epoch: i64 = 1
        self._head: i64 = 0
        self._waiting = Stack()
        self._falsified = Stack()
        self._pending = Stack()

    def grow(self) -> None:
        """Make room for fresh variables."""
        count = self.clauses.variables.literal_count()
        self._watches.grow(count)
        while len(self.values) < count:
            self.values = append(self.values, 0)
        self.reasons = padded(self.reasons, count >> 1)
        self._explained = padded(self._explained, count >> 1)

    # The root assignment

    def rewatch(self, record: i64, is_new: bool) -> bool:
        """Watch two literals, false ones only if it must be. Is only the first not false?"""
        clauses, arena, values = self.clauses, self.clauses.arena, self.values
        if clauses.has(record, TAUTOLOGY):
            return False
        first, end = record + LITERALS, clauses.end(record)
        watched = first + 2 if end > first + 1 else first
        if is_new and 2 < end - first <= SHORT:
            self._newest_first(first, end)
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
            return False
        return end == first + 1 or values[i64(arena[first + 1])] < 0

    def _newest_first(self, first: i64, end: i64) -> None:
        """Of a short clause, watch the latest variables: the earliest have the crowded lists."""
        arena = self.clauses.arena
        for slot in range(first, first + 2):
            for index in range(slot + 1, end):
                if (literal := arena[index]) > arena[slot]:
                    arena[index] = arena[slot]
                    arena[slot] = literal

    def _watch(self, literal: i64, blocker: i64, record: i64) -> None:
        place = self._watches.extend(literal, WATCH)
        self._watches.pool[place + BLOCKER] = i32(blocker)
        self._watches.pool[place + RECORD] = i32(record)

    def change_reason(self, literal: i64, record: i64) -> None:
        self.reasons[literal >> 1] = record
        if self._explained[literal >> 1] == self._epoch:
            self._epoch += 1

    def _note_falsified(self, record: i64) -> None:
        if not self.clauses.has(record, FALSIFIED):
            self.clauses.flag(record, FALSIFIED)
            self._falsified.push(record)

    def propagate_root(self) -> None:
        """Go on past a falsified clause, because the next step may delete it."""
        self._propagate(True)

    def keep_trail(self) -> None:
        """Its literals join the root."""
        self.trail.size = 0
        self._head = 0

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
        assert self.values[literal] == 0, "a literal is assigned once"
        self.values[literal] = 1
        self.values[literal ^ 1] = -1
        self.reasons[literal >> 1] = reason
        self._explained[literal >> 1] = 0
        self.trail.push(literal)

    def falsify(self, literal: i64) -> bool:
        """Assume that the literal is false. Return whether that is a conflict already."""
        value = self.values[literal]
        if value == 0:
            self.assign(literal ^ 1, 0)
        elif value > 0:
            self.use(self.reasons[literal >> 1])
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
        """Return a falsified clause, or 0 once every false literal's list is visited to its end."""
        waiting = self._waiting  # pairs: a false literal, and the words of its list that are left
        waiting.size = 0
        served: i64 = 0
        turn: i64 = 0
        while True:
            turn += 1
            is_idle = self._head == self.trail.size
            if served < waiting.size and (is_idle or (turn > HEAD_START and turn & 1 == 1)):
                false, left = waiting.items[served], waiting.items[served + 1]
                later = max(left - SLICE, i64(0))
                served += 2
            elif is_idle:
                return 0
            else:
                false = self.trail.items[self._head] ^ 1
                left = self._watches.size(false)
                later = left if left > CROWDED else i64(0)
                self._head += 1
            conflict = self._visit_watchers(false, later, left, at_root)
            if conflict != 0:
                return conflict
            if later != 0:
                waiting.push(false)
                waiting.push(later)

    def _visit_watchers(self, false: i64, low: i64, high: i64, at_root: bool) -> i64:
        """Find another watch for each clause of a slice, or a unit. Return a falsified one, or 0.

        The walk goes down, and a gap is filled from the top. The list of a false literal gains
        no watch, so all that lies below the slice stays where it is.
        """
        values, watches = self.values, self._watches
        start = watches.start(false)
        position, end = start + high, start + watches.size(false)
        conflict: i64 = 0
        self.clauses.tick(high - low)
        while position > start + low and conflict == 0:
            position -= WATCH
            if values[i64(watches.pool[position + BLOCKER])] > 0:
                continue
            record = i64(watches.pool[position + RECORD])
            other = self._other_watched(record, false)
            if other == 0 or (values[other] <= 0 and self._moves_watch(record, false, other)):
                end -= WATCH
                watches.pool[position + BLOCKER] = watches.pool[end + BLOCKER]
                watches.pool[position + RECORD] = watches.pool[end + RECORD]
            elif values[other] > 0:
                watches.pool[position + BLOCKER] = i32(other)
            elif values[other] == 0:
                self.assign(other, record)
            elif at_root:
                self._note_falsified(record)
            else:
                conflict = record
        watches.shrink(false, end - start)
        return conflict

    def _other_watched(self, record: i64, literal: i64) -> i64:
        """0 if the clause is dead, or if a retraction has moved this watch."""
        arena = self.clauses.arena
        first, second = i64(arena[record + LITERALS]), i64(arena[record + LITERALS + 1])
        if arena[record + COPIES] == 0:
            return 0
        return second if first == literal else first if second == literal else i64(0)

    def _moves_watch(self, record: i64, false: i64, other: i64) -> bool:
        arena, first = self.clauses.arena, record + LITERALS
        index: i64 = self._replacement(record) if arena[record + SIZE] > 2 else i64(0)
        if index != 0:
            arena[first] = i32(other)
            arena[first + 1] = arena[index]
            arena[index] = i32(false)
            self._watch(i64(arena[first + 1]), other, record)
        return index != 0

    def _replacement(self, record: i64) -> i64:
        """The offset of an unwatched literal that is not false, or 0.

        The search goes round from where the last one ended, or a long clause would be read again
        for each literal that becomes false.
        """
        arena, values = self.clauses.arena, self.values
        first, end = record + LITERALS + 2, self.clauses.end(record)
        index = start = first + i64(arena[record + CURSOR])
        self.clauses.tick((end - first) >> 4)
        while values[i64(arena[index])] < 0:
            index = index + 1 if index + 1 < end else first
            if index == start:
                return 0
        arena[record + CURSOR] = i32(index - first)
        return index

    def use(self, conflict: i64) -> None:
        """When marking, mark this clause and the reasons for the values of its literals."""
        self.conflict = conflict
        if not self._marking or conflict == 0:
            return
        clauses, arena = self.clauses, self.clauses.arena
        self._pending.push(conflict)
        while self._pending.size != 0:
            record = self._pending.pop()
            clauses.tick_for(record)
            if not clauses.has(record, USED):
                clauses.flag(record, USED)
                self.newly_used.push(record)
            for index in range(record + LITERALS, clauses.end(record)):
                literal = i64(arena[index])
                variable = literal >> 1
                if self.values[literal] < 0 and self._explained[variable] != self._epoch:
                    self._explained[variable] = self._epoch
                    if self.reasons[variable] != 0:
                        self._pending.push(self.reasons[variable])
