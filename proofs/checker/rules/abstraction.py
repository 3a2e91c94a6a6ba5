"""Propagation with universal reduction, the test behind QAT.

Levels up to a given one count as existential. Deeper universals take no value; a clause
drops those that are deeper than its other unassigned literals. That is sound because
the universal player can make them all false without changing what has been assigned so far. It
would not be for a universal that an assumed literal may depend on, hence the abstraction.
"""

from typing import final

from mypy_extensions import i64

from proofs.checker.database.arrays import Stack
from proofs.checker.database.clauses import LITERALS, QUANTIFIED, REDUCIBLE, TAUTOLOGY
from proofs.checker.database.occurrences import Occurrences
from proofs.checker.rules.watches import Propagator


@final
class Abstraction:
    def __init__(self, propagator: Propagator, occurrences: Occurrences) -> None:
        #: In the last test, pairs: a clause that reduction shortened, and its unit or 0.
        self.reduced = Stack()
        self._propagator = propagator
        self._occurrences = occurrences
        self._clauses = propagator.clauses
        self._variables = propagator.clauses.variables
        self._is_started = False
        self._reducible = Stack()  # every clause that reduction may make unit at the root

    def start(self) -> None:
        """From now on, keep what a test needs. Call at the root."""
        if not self._is_started:
            self._is_started = True
            live = self._clauses.records()
            for position in range(len(live)):
                self.enter(live[position])

    def enter(self, record: i64) -> None:
        """The record is new."""
        clauses = self._clauses
        if not self._is_started or clauses.has(record, TAUTOLOGY):
            return
        for index in range(record + LITERALS, clauses.end(record)):
            if self._variables.is_universal(i64(clauses.arena[index])):
                clauses.flag(record, QUANTIFIED)
                self._list_if_reducible(record)
                return

    def note_false(self, literal: i64) -> None:
        """The literal has become false at the root."""
        position: i64 = 0
        while self._is_started and (record := self._occurrences.at(literal, position)):
            self._list_if_reducible(record)
            position += 1

    def _list_if_reducible(self, record: i64) -> None:
        clauses = self._clauses
        is_candidate = clauses.has(record, QUANTIFIED) and not clauses.has(record, REDUCIBLE)
        if is_candidate and self._is_reducible(record):
            clauses.flag(record, REDUCIBLE)
            self._reducible.push(record)

    def _is_reducible(self, record: i64) -> bool:
        """Has it a universal beyond its existentials, of which at most one is not false?"""
        arena, levels = self._clauses.arena, self._variables.levels
        existential: i64 = -1
        universal: i64 = -1
        for index in range(record + LITERALS, self._clauses.end(record)):
            literal = i64(arena[index])
            level = levels[literal >> 1]
            if level & 1:
                universal = level if level > universal else universal
            elif self._propagator.values[literal] >= 0:
                if existential >= 0:
                    return False
                existential = level
        return universal > existential

    def conflicts(self, abstracted: i64) -> bool:
        """Go on from where plain propagation stopped. The caller backtracks."""
        self.reduced.size = 0
        abstracted = max(abstracted, self._variables.abstracted_level)
        innermost = self._variables.innermost
        if abstracted >= innermost - 1 + (innermost & 1):
            return False  # no universal is deeper
        return self._reduce_listed(abstracted) or self._reduce_along_trail(abstracted)

    def _reduce_listed(self, abstracted: i64) -> bool:
        listed = self._reducible
        position: i64 = 0
        while position < listed.size:
            record = listed.items[position]
            # Assumptions only make a clause more reducible, so this drops none that the root needs.
            if self._clauses.copies(record) == 0 or not self._is_reducible(record):
                self._clauses.unflag(record, REDUCIBLE)
                listed.items[position] = listed.items[listed.size - 1]
                listed.size -= 1
            elif self._reduce(record, abstracted):
                return True
            else:
                position += 1
        return False

    def _reduce_along_trail(self, abstracted: i64) -> bool:
        trail = self._propagator.trail
        head: i64 = 0
        while head < trail.size:
            position: i64 = 0
            while record := self._occurrences.at(trail.items[head] ^ 1, position):
                if self._reduce(record, abstracted):
                    return True
                position += 1
            head += 1
        return False

    def _reduce(self, record: i64, abstracted: i64) -> bool:
        """Propagate the clause if reduction makes it unit. Return whether a conflict follows."""
        clauses, propagator = self._clauses, self._propagator
        if not clauses.has(record, QUANTIFIED):
            return False
        arena, levels, values = clauses.arena, self._variables.levels, propagator.values
        unit: i64 = 0
        outermost_universal = self._variables.innermost + 2
        for index in range(record + LITERALS, clauses.end(record)):
            literal = i64(arena[index])
            level = levels[literal >> 1]
            if level & 1 and level > abstracted:
                if level < outermost_universal:
                    outermost_universal = level
            elif values[literal] > 0 or (values[literal] == 0 and unit != 0):
                return False
            elif values[literal] == 0:
                unit = literal
        if unit != 0 and levels[unit >> 1] > outermost_universal:
            return False
        self.reduced.push(record)
        self.reduced.push(unit)
        if unit == 0:
            propagator.use(record)
            return True
        propagator.assign(unit, record)
        return propagator.propagate()
