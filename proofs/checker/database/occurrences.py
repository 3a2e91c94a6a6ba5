"""Where each literal occurs, and which levels of the prefix still occur at all."""

from typing import Final, final

from mypy_extensions import i32, i64

from proofs.checker.database.arrays import Rows
from proofs.checker.database.clauses import COPIES, LITERALS, SIZE, Clause, ClauseDatabase
from proofs.checker.database.levels import Levels
from proofs.formats import limits

# A clause that is longer than this may be quicker to find in a few lists than to read.
LONG: Final = 64


@final
class Occurrences:
    """Dead records stay listed until a reader meets them."""

    def __init__(self, clauses: ClauseDatabase) -> None:
        self._clauses = clauses
        self._variables = clauses.variables
        self._lists = Rows(clauses.literal_counts(limits.WORDS, 1))
        self._levels = Levels(self._variables.innermost)

    def grow(self) -> None:
        self._lists.grow(self._variables.literal_count())

    def enter(self, record: i64) -> None:
        arena, levels = self._clauses.arena, self._variables.levels
        for index in range(record + LITERALS, self._clauses.end(record)):
            literal = i64(arena[index])
            place = self._lists.extend(literal, 1)
            self._lists.pool[place] = i32(record)
            self._levels.enter(levels[literal >> 1])

    def leave(self, record: i64) -> None:
        arena, levels = self._clauses.arena, self._variables.levels
        for index in range(record + LITERALS, self._clauses.end(record)):
            self._levels.leave(levels[i64(arena[index]) >> 1])

    def at(self, literal: i64, position: i64) -> i64:
        """The live record at this place in the literal's list, or 0 past its end."""
        lists = self._lists
        start, size = lists.start(literal), lists.size(literal)
        while position < size:
            record = i64(lists.pool[start + position])
            if self._clauses.arena[record + COPIES] != 0:
                self._clauses.tick_for(record)
                return record
            size -= 1
            lists.pool[start + position] = lists.pool[start + size]
            lists.shrink(literal, size)
        return 0

    def move_to_front(self, literal: i64, position: i64) -> None:
        pool, start = self._lists.pool, self._lists.start(literal)
        pool[start], pool[start + position] = pool[start + position], pool[start]

    def block_end(self, level: i64, clause: Clause) -> i64:
        """The deepest level of this one's block, ignoring levels in no clause, nor in this one."""
        beyond = self._levels.first_from(level + 1)
        if beyond > level + 1:
            for index in range(clause.size):
                own = self._variables.level(clause.literals[index])
                if level < own < beyond and (own ^ level) & 1:
                    beyond = own
        return beyond - 1

    def clash(self, clause: Clause, candidate: i64, end: i64) -> bool:
        """Has the candidate the opposite of a literal up to level `end`, besides the pivot?"""
        arena, levels = self._clauses.arena, self._variables.levels
        size = i64(arena[candidate + SIZE])
        if size > LONG + clause.size and self._opposite_occurrences(clause) < size:
            return self._clash_by_lists(clause, candidate, end)
        pivot = clause.literals[0]
        for index in range(candidate + LITERALS, candidate + LITERALS + size):
            literal = i64(arena[index]) ^ 1
            if clause.holds(literal) and literal != pivot and levels[literal >> 1] <= end:
                return True
        return False

    def _opposite_occurrences(self, clause: Clause) -> i64:
        total: i64 = 0
        for index in range(1, clause.size):
            total += self._lists.size(clause.literals[index] ^ 1)
        return total

    def _clash_by_lists(self, clause: Clause, candidate: i64, end: i64) -> bool:
        for index in range(1, clause.size):
            literal = clause.literals[index]
            position: i64 = 0
            while record := self.at(literal ^ 1, position):
                if record == candidate and self._variables.level(literal) <= end:
                    return True
                position += 1
        return False

    def outer_clauses(self, literal: i64, end: i64) -> list[list[int]]:
        """Of each clause with this literal, the others at levels up to `end`."""
        found: list[list[int]] = []
        while record := self.at(literal, len(found)):
            found.append(self.outer_clause(record, literal, end))
        return found

    def outer_clause(self, record: i64, literal: i64, end: i64) -> list[int]:
        literals = self._clauses.literals(record)
        return [k for k in literals if k != literal and self._variables.level(k) <= end]
