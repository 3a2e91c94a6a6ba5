"""Resolution paths, the test behind extended universal reduction (EUR).

A path leaves a clause by an existential literal deeper than the pivot, enters a clause that
has the opposite literal, and leaves that by another. The pivot may go if no path reaches a
clause with the opposite of the pivot.

The literals that a successful search has passed are safe: no path from them gets there.
They stay safe, for both signs of the pivot, until a new clause leads out of the set. So a run
of reductions on one variable walks the formula once.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from proofs.checker.database.arrays import Stack, padded
from proofs.checker.database.clauses import LITERALS, Clause, ClauseDatabase
from proofs.checker.database.occurrences import Occurrences
from proofs.formats.polling import POLL_MASK, poll_signals


@final
class Paths:
    """The safe literals for one pivot at a time."""

    def __init__(self, clauses: ClauseDatabase) -> None:
        self._clauses = clauses
        self._variables = clauses.variables
        self._pivot: i64 = 0
        self._safe = vec[i64]()  # equal to the stamp
        self._stamp: i64 = 0
        self._queue = Stack()
        self._visits: i64 = 0

    def lead_nowhere(self, clause: Clause, occurrences: Occurrences) -> bool:
        pivot = clause.literals[0]
        if pivot != self._pivot:
            self._pivot = pivot
            self._stamp += 1
        self._grow()
        self._queue.size = 0
        for index in range(clause.size):
            self._reach(clause.literals[index])
        head: i64 = 0
        while head < self._queue.size:
            if not self._follow(self._queue.items[head] ^ 1, occurrences):
                for index in range(self._queue.size):
                    self._safe[self._queue.items[index]] = 0
                return False
            head += 1
            self._visits += 1
            if self._visits & POLL_MASK == 0:
                poll_signals()
        return True

    def note(self, record: i64) -> None:
        """A clause is new: forget the safe literals if a path from one now gets further."""
        if self._pivot == 0:
            return
        self._grow()
        arena = self._clauses.arena
        entries: i64 = 0
        exits: i64 = 0
        both: i64 = 0
        for index in range(record + LITERALS, self._clauses.end(record)):
            literal = i64(arena[index])
            enters = self._safe[literal ^ 1] == self._stamp
            leaves = literal == self._pivot ^ 1 or self._is_unexplored(literal)
            entries += 1 if enters else 0
            exits += 1 if leaves else 0
            both += 1 if enters and leaves else 0
        if entries * exits > both:  # some entry differs from some exit
            self._pivot = 0

    def _grow(self) -> None:
        if len(self._safe) < self._variables.literal_count():
            self._safe = padded(self._safe, self._variables.literal_count())

    def _follow(self, entry: i64, occurrences: Occurrences) -> bool:
        arena = self._clauses.arena
        position: i64 = 0
        while record := occurrences.at(entry, position):
            for index in range(record + LITERALS, self._clauses.end(record)):
                literal = i64(arena[index])
                if literal == self._pivot ^ 1:
                    return False
                if literal != entry:
                    self._reach(literal)
            position += 1
        return True

    def _is_unexplored(self, literal: i64) -> bool:
        if self._safe[literal] == self._stamp:
            return False
        level = self._variables.level(literal)
        return level & 1 == 0 and level > self._variables.level(self._pivot)

    def _reach(self, literal: i64) -> None:
        if self._is_unexplored(literal):
            self._safe[literal] = self._stamp
            self._queue.push(literal)
