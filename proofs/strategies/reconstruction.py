"""The backward walks of solution reconstruction.

Each step is undone, last first, and may change the value of its pivot. This is the rule that builds
Skolem and Herbrand functions from a QRAT proof (Heule, Seidl and Biere), applied to values; for
the existential player it is the witness flip of a SAT solver's reconstruction stack.

Invariant: with the values up to some level, the horizon, the winner wins the formula as it stands
after the step to be undone. An answer gives values only for the outermost block of the formula
that was solved, so the horizon starts at the end of that block. It only moves outward, and does so
when a step's condition would read a value beyond it.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from proofs.checker.checking.replay import Replay
from proofs.checker.database.clauses import LITERALS, TAUTOLOGY, Clause
from proofs.checker.database.occurrences import Occurrences
from proofs.checker.database.steps import ADD, DELETE, REDUCE, Batch
from proofs.checker.rules.redundancy import IMPLIED, INNERMOST, INVALID, Rules
from proofs.formats.polling import POLL_MASK, poll_signals


def universal_clause(end: Replay) -> i64:
    """A clause that the universal player falsifies alone, or 0."""
    clauses, variables, live = end.clauses, end.clauses.variables, end.clauses.records()
    for position in range(i64(len(live))):
        if position & POLL_MASK == 0:
            poll_signals()
        record = live[position]
        index = record + LITERALS
        while index < clauses.end(record) and variables.level(i64(clauses.arena[index])) & 1:
            index += 1
        if index == clauses.end(record) and not clauses.has(record, TAUTOLOGY):
            return record
    return 0


@final
class Assignment:
    """Values for all variables, false unless set."""

    def __init__(self, end: Replay) -> None:
        self._clauses = end.clauses
        self._levels = end.clauses.variables.levels
        self._values = vec[i64]([0] * len(self._levels))
        self._ticks: i64 = 0

    def set(self, literal: i64) -> None:
        self._values[literal >> 1] = 1 - (literal & 1)

    def holds(self, literal: i64) -> bool:
        return self._values[literal >> 1] != literal & 1

    def satisfies(self, record: i64, block_end: i64, ignored: i64) -> bool:
        arena = self._clauses.arena
        for index in range(record + LITERALS, self._clauses.end(record)):
            self._ticks += 1
            if self._ticks & POLL_MASK == 0:
                poll_signals()
            literal = i64(arena[index])
            if self._levels[literal >> 1] <= block_end and literal != ignored:  # noqa: SIM102
                if self.holds(literal):
                    return True
        return False

    def satisfies_clause(self, clause: Clause, block_end: i64) -> bool:
        for index in range(clause.size):
            literal = clause.literals[index]
            if self._levels[literal >> 1] <= block_end and self.holds(literal):
                return True
        return False

    def can_spare(self, literal: i64, block_end: i64, occurrences: Occurrences) -> bool:
        """Do the block's other literals satisfy every clause that has this one?"""
        position: i64 = 0
        while record := occurrences.at(literal, position):
            if not self.satisfies(record, block_end, literal):
                occurrences.move_to_front(literal, position)
                return False
            position += 1
        return True


@final
class ExistentialWalk:
    """For a true formula: the existentials' values in one fixed play of the universals."""

    def __init__(self, end: Replay, assignment: Assignment) -> None:
        self._end = end
        self._assignment = assignment
        self._clause = Clause(end.clauses.variables)
        self._occurrences = _index(end)
        #: Falls below 0 only if the trace brings back a universal level that had vanished.
        self.horizon = self._occurrences.block_end(0, self._clause)

    def retreat(self, batch: Batch) -> None:
        if self._end.clauses.is_wasteful():
            self._end.clauses.compact()
            self._occurrences = _index(self._end)
        steps = self._end.taken(batch)
        for index in range(len(steps)):
            self._undo(batch, steps[index])

    def _undo(self, batch: Batch, step: i64) -> None:
        clauses, clause, kind = self._end.clauses, self._clause, batch.kind(step)
        if kind != DELETE:
            clause.load_made(batch, step)
            made = clauses.find(clause)
            assert made, "the replay has added it"
            clauses.remove(made)
            if clauses.copies(made) == 0:
                self._occurrences.leave(made)
        if kind != ADD:
            clause.load(batch, step)
            if kind == DELETE:
                self._repair()
            record = clauses.add(clause)
            if clauses.copies(record) == 1:
                self._occurrences.enter(record)

    def _repair(self) -> None:
        clause, assignment = self._clause, self._assignment
        if clause.size == 0:
            return
        pivot = clause.literals[0]
        level = self._end.clauses.variables.level(pivot)
        if level & 1 or level > self.horizon:
            return
        end = self._occurrences.block_end(level, clause)
        known = end if end < self.horizon else self.horizon
        if assignment.satisfies_clause(clause, known):
            return
        if assignment.can_spare(pivot ^ 1, known, self._occurrences):
            assignment.set(pivot)
        elif known < end:
            self.horizon = level - 1


def _index(end: Replay) -> Occurrences:
    occurrences, live = Occurrences(end.clauses), end.clauses.records()
    for position in range(i64(len(live))):
        if position & POLL_MASK == 0:
            poll_signals()
        occurrences.enter(live[position])
    return occurrences


@final
class UniversalWalk:
    """For a false formula: the values of the outermost universal block, if the trace tells them.

    It does not once a universal of that block has gone by EUR or QAT, or an existential has
    appeared to the left of it.
    """

    def __init__(self, end: Replay, assignment: Assignment, has_values: bool) -> None:
        self.is_known = True
        self._end = end
        self._assignment = assignment
        self._rules = Rules(end.clauses, False, False, False)
        self._rules.variables.abstracted_level = 1
        #: Deeper universals join the block while the existentials between them do not occur.
        self._horizon = self._rules.root.occurrences.block_end(1, self._rules.clause)
        if not has_values:
            self._horizon = 1

    def retreat(self, batch: Batch) -> None:
        self._rules.collect_garbage()
        steps = self._end.taken(batch)
        for index in range(len(steps)):
            if self.is_known:
                self._undo(batch, steps[index])

    def _undo(self, batch: Batch, step: i64) -> None:
        rules, clause = self._rules, self._rules.clause
        kind = batch.kind(step)
        if kind != DELETE:
            clause.load_made(batch, step)
            rules.remove(rules.clauses.find(clause))
        clause.load(batch, step)
        end = rules.root.occurrences.block_end(1, clause)
        if end < self._horizon:
            self._horizon = end
        if kind == REDUCE and rules.variables.level(clause.literals[0]) <= self._horizon:
            self._repair(end)
        elif kind == ADD and clause.size <= 1 and rules.justify(ADD) == INVALID:
            # An empty resolvent would let QAT reduce the block's own universals.
            self._lose_deeper_values(rules.holds_in_plus(ADD))
        for position in range(clause.size):
            if rules.variables.level(clause.literals[position]) == 0:
                self.is_known = False
        if kind != ADD:
            rules.add()

    def _lose_deeper_values(self, spares_first_level: bool) -> None:
        self._horizon = 1
        self.is_known = self.is_known and spares_first_level

    def _repair(self, end: i64) -> None:
        rules, clause = self._rules, self._rules.clause
        rule = rules.justify(REDUCE)
        if rule == INVALID or end > self._horizon:
            self._lose_deeper_values(rules.variables.level(clause.literals[0]) > 1)
        elif rule == INNERMOST:
            for position in range(clause.size):
                self._assignment.set(clause.literals[position] ^ 1)
        elif rule != IMPLIED:
            opposite = clause.literals[0] ^ 1
            if self._assignment.can_spare(opposite, end, rules.root.occurrences):
                self._assignment.set(opposite)
