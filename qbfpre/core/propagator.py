"""QBF unit propagation (QUP) over the store's clauses, with watched literals.

Under the abstraction at a level, the universals up to that level count as existential, and deeper
ones are subject to universal reduction. A clause then watches two existential literals, or one
and a universal outer to it. A pair that is right for one level is right for every higher one, so
only a lower level calls for a repair.

A literal is implied, or a conflict reported, only after all of the clause has been read. So a
stale watch, or a propagation that is cut short, can only miss a consequence.

The propagator orders literals in an arena of its own. It learns of new clauses in `begin`,
and notices that a clause is gone when that clause is about to propagate.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i8, i32, i64

from proofs.buffer import Buffer
from proofs.intmap import IntMap
from qbfpre.core.lists import Lists
from qbfpre.core.scratch import grown
from qbfpre.core.store import FIRST, Store

#: The abstraction level of plain unit propagation: every variable is existential.
PLAIN: Final = 1 << 31

# A row of the arena: the size, the store's clause, the level of its deepest universal (or
# -1), whether it is in `_strained`, and the literals, of which the first two are watched.
_SIZE: Final = 0
_CLAUSE: Final = 1
_UNIVERSAL_DEPTH: Final = 2
_STRAINED: Final = 3
_LITERALS: Final = 4

# A watch: another literal of the clause, and its row; or, for a binary clause that never
# needs reduction, minus the store's clause.
_BLOCKER: Final = 0
_ROW: Final = 1
_WATCH: Final = 2

# What becomes of a watch when its literal turns false.
_KEPT: Final = 0
_MOVED: Final = 1
_CONFLICT: Final = 2


@final
class Propagator:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._generation: i64 = -1
        self._cursor: i64 = FIRST
        self._removed_at_build: i64 = 0
        self._rows = Buffer()
        self._watches = Lists(vec[i32]())  # by literal
        self._values = vec[i8]()
        self._units = Buffer()
        self._strained = Buffer()
        self._strained_under: i64 = -1
        self._abstraction: i64 = PLAIN
        self._ignored: i64 = 0
        self._head: i64 = 0
        #: How much of the trail the unit clauses imply. That stays from one test to the next.
        self.root: i64 = 0
        self._root_is_current = False
        self._root_cost: i64 = 0
        self._reasons = vec[i32]()
        #: The true literals, in the order in which they became so.
        self.trail = Buffer()

    def is_true(self, literal: i64) -> bool:
        return self._values[literal] > 0

    def is_false(self, literal: i64) -> bool:
        return self._values[literal] < 0

    def is_free(self, literal: i64) -> bool:
        return self._values[literal] == 0

    def synchronize(self) -> None:
        """Catch up with what other techniques did."""
        store = self._store
        self.backtrack(0)
        self.root = 0
        self._root_is_current = False
        stale = store.removed - self._removed_at_build > store.clause_count >> 1
        if stale or self._generation != store.generation:
            self._generation = store.generation
            self._removed_at_build = store.removed
            self._cursor = FIRST
            self._units.clear()
            self._strained.clear()
            self._watches = Lists(vec[i32]())

    def begin(self, ignored: i64, abstraction: i64, patience: i64) -> bool:
        """Start a test of the clause `ignored` (or 0), which takes no part in it.

        Returns False if there can be none: the units refute the formula, or they rest on
        that clause and doing without it would take more than `patience` ticks.
        """
        self.backtrack(self.root)
        self._ignored = 0
        self._abstraction = PLAIN
        if self._cursor < self._store.arena_end() or not self._root_is_current:
            self._catch_up()
        if self._store.refuted:
            return False
        self._ignored = ignored
        if ignored and self.root and self._is_root_reason(ignored):
            if self._root_cost > patience:
                return False
            self._rebuild_root()
            self._root_is_current = False
        # To a checker, frozen universals are still in level 1, with the rest of their block.
        self._abstraction = max(abstraction, i64(self._store.variables.frozen_universal))
        if self._abstraction < self._strained_under:
            self._repair()
        return True

    def assume(self, literal: i64) -> bool:
        """Make a literal true; tell whether that is a conflict at once."""
        if self.is_free(literal):
            self._assign(literal, 0)
        return self.is_false(literal)

    def falsify(self, clause: i64, spared: i64, level: i64) -> bool:
        """Make false the clause's literals up to a level, but one; tell of a conflict."""
        store = self._store
        store.budget.spend(store.size(clause))
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            if literal != spared and store.level(literal) <= level and self.assume(literal ^ 1):
                return True
        return False

    def propagate(self, reach: i64) -> bool:
        """Tell whether a conflict is found within about `reach` ticks, and before an interrupt."""
        budget = self._store.budget
        last_tick = budget.ticks + reach
        while self._head < self.trail.size and budget.ticks < last_tick:
            if budget.interrupted():
                break
            self._head += 1
            if self._visit_watches(self.trail.at(self._head - 1) ^ 1):
                return True
        return False

    def backtrack(self, height: i64) -> None:
        """Undo all but the first `height` literals of the trail."""
        trail = self.trail
        while trail.size > height:
            literal = trail.pop()
            self._values[literal] = 0
            self._values[literal ^ 1] = 0
        self._head = height

    def _assign(self, literal: i64, reason: i64) -> None:
        self._values[literal] = 1
        self._values[literal ^ 1] = -1
        self._reasons[literal >> 1] = i32(reason)
        self.trail.push(literal)

    def _imply(self, literal: i64, clause: i64) -> i64:
        """The clause has no other literal left (with 0, none at all)."""
        if clause == self._ignored:
            return _KEPT
        if not self._store.alive(clause):
            return _MOVED
        if literal == 0 or self.is_false(literal):
            return _CONFLICT
        self._assign(literal, clause)
        return _KEPT

    def _visit_watches(self, false: i64) -> bool:
        watches = self._watches
        k = kept = watches.start(false)
        end = watches.end(false)
        self._store.budget.spend(2 + (end - k >> 1))
        outcome: i64 = _KEPT
        while k < end:
            blocker, row = watches.at(k + _BLOCKER), watches.at(k + _ROW)
            k += _WATCH
            if outcome != _CONFLICT and not self.is_true(blocker):
                if row < 0:
                    outcome = self._imply(blocker, -row)
                else:
                    outcome = self._visit(row, false)
                    blocker = self._rows.at(row + _LITERALS)
                if outcome == _MOVED:
                    continue
            watches.put(kept + _BLOCKER, blocker)
            watches.put(kept + _ROW, row)
            kept += _WATCH
        watches.cut(false, kept)
        return outcome == _CONFLICT

    def _visit(self, row: i64, false: i64) -> i64:
        rows = self._rows
        first = row + _LITERALS
        if rows.at(first) == false:
            rows.put(first, rows.at(first + 1))
            rows.put(first + 1, false)
        elif rows.at(first + 1) != false:
            return _MOVED  # left behind when both watches changed at once
        other = rows.at(first)
        self._store.budget.spend(2 + (rows.at(row + _SIZE) >> 2))
        if self.is_true(other):
            return _KEPT
        if rows.at(row + _UNIVERSAL_DEPTH) > self._abstraction:
            return self._visit_reducing(row)
        for slot in range(first + 2, first + rows.at(row + _SIZE)):
            literal = rows.at(slot)
            if not self.is_false(literal):
                rows.put(first + 1, literal)
                rows.put(slot, false)
                self._watch(literal, other, row)
                self._strain(row)
                return _MOVED
        return self._imply(other, rows.at(row + _CLAUSE))

    def _visit_reducing(self, row: i64) -> i64:
        """The same for a clause with universals that are not existential."""
        rows = self._rows
        first = row + _LITERALS
        for slot in range(first, first + rows.at(row + _SIZE)):
            if self.is_true(rows.at(slot)):
                return _KEPT
        existential = self._find_existential(row, self._abstraction)
        if existential == 0:
            return self._imply(0, rows.at(row + _CLAUSE))
        if self._rewatch(row, existential, self._abstraction):
            self._strain(row)
            return _MOVED
        return self._imply(existential, rows.at(row + _CLAUSE))

    def _find_existential(self, row: i64, abstraction: i64) -> i64:
        """An existential literal that is not false, or 0."""
        for slot in range(row + _LITERALS, row + _LITERALS + self._rows.at(row + _SIZE)):
            literal = self._rows.at(slot)
            level = self._store.level(literal)
            if not self.is_false(literal) and (level & 1 == 0 or level <= abstraction):
                return literal
        return 0

    def _rewatch(self, row: i64, existential: i64, abstraction: i64) -> bool:
        """Watch `existential` and a literal that keeps it from being unit, if there is one."""
        rows = self._rows
        first = row + _LITERALS
        outer = max(abstraction, self._store.level(existential))
        for slot in range(first, first + rows.at(row + _SIZE)):
            literal = rows.at(slot)
            level = self._store.level(literal)
            if literal == existential or self.is_false(literal) or (level & 1 and level > outer):
                continue
            old, older = rows.at(first), rows.at(first + 1)
            self._bring_to(row, first, existential)
            self._bring_to(row, first + 1, literal)
            if existential not in (old, older):
                self._watch(existential, literal, row)
            if literal not in (old, older):
                self._watch(literal, existential, row)
            return True
        return False

    def _bring_to(self, row: i64, place: i64, literal: i64) -> None:
        slot = row + _LITERALS
        while self._rows.at(slot) != literal:
            slot += 1
        self._rows.put(slot, self._rows.at(place))
        self._rows.put(place, literal)

    def _strain(self, row: i64) -> None:
        """Note a clause whose watches may be wrong under a lower abstraction level."""
        rows = self._rows
        if rows.at(row + _UNIVERSAL_DEPTH) >= 0:
            self._strained_under = max(self._strained_under, self._abstraction)
            if not rows.at(row + _STRAINED):
                rows.put(row + _STRAINED, 1)
                self._strained.push(row)

    def _repair(self) -> None:
        while self._strained.size:
            row = self._strained.pop()
            self._rows.put(row + _STRAINED, 0)
            self._store.budget.spend(4)
            existential = self._find_existential(row, -1)
            if existential:
                self._rewatch(row, existential, -1)
        self._strained_under = -1

    def _watch(self, literal: i64, blocker: i64, row: i64) -> None:
        self._watches.push(literal, blocker)
        self._watches.push(literal, row)

    def _allocate(self) -> None:
        """For the whole formula, where each clause starts out watching its first two literals."""
        store = self._store
        capacities = vec[i32]([0] * store.literal_bound())
        for clause in store.uncounted_clauses():
            start = store.start(i64(clause))
            for slot in range(start, min(start + 2, store.end(i64(clause)))):
                capacities[store.at(slot)] += _WATCH
        self._watches = Lists(capacities)
        self._rows.renew(store.literal_count + _LITERALS * store.clause_count)

    def _catch_up(self) -> None:
        store = self._store
        if self._cursor == FIRST:
            self._allocate()
        while len(self._values) < store.literal_bound():
            self._values = append(self._values, 0)
        self._watches.grow(store.literal_bound())
        self._reasons = grown(self._reasons, store.literal_bound() >> 1)
        conflict = False
        while self._cursor < store.arena_end():
            if store.alive(self._cursor):
                conflict = self._attach(self._cursor) or conflict
            self._cursor = store.end(self._cursor)
        if self._root_is_current:
            conflict = conflict or self.propagate(PLAIN)
            self.root = self.trail.size
        else:
            conflict = self._rebuild_root()
            self._root_is_current = True
        if conflict:
            store.refute()

    def _fill_row(self, clause: i64) -> i64:
        """Append the clause's row, false literals last. Returns how many are not false."""
        store, rows = self._store, self._rows
        row = rows.size
        rows.push(store.size(clause))
        rows.push(clause)
        rows.push(-1)
        rows.push(0)
        first = row + _LITERALS
        open_literals: i64 = 0
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            rows.push(literal)
            if store.is_universal(literal):
                depth = max(rows.at(row + _UNIVERSAL_DEPTH), store.level(literal))
                rows.put(row + _UNIVERSAL_DEPTH, depth)
            if not self.is_false(literal):
                rows.put(rows.size - 1, rows.at(first + open_literals))
                rows.put(first + open_literals, literal)
                open_literals += 1
        return open_literals

    def _attach(self, clause: i64) -> bool:
        """Watch a clause, by literals that are not false if it can; tell of a conflict."""
        rows, size = self._rows, self._store.size(clause)
        self._store.budget.spend(2 * size)
        row = rows.size
        first = row + _LITERALS
        open_literals = self._fill_row(clause)
        head = rows.at(first)
        if size == 1:
            self._units.push(clause)
            rows.size = row
        elif size == 2 and rows.at(row + _UNIVERSAL_DEPTH) < 0:
            self._watch(head, rows.at(first + 1), -clause)
            self._watch(rows.at(first + 1), head, -clause)
            rows.size = row
        else:
            self._watch(head, rows.at(first + 1), row)
            self._watch(rows.at(first + 1), head, row)
            self._strain(row)
        if open_literals == 1 and self.is_free(head):
            self._assign(head, clause)
        return open_literals == 0

    def _rebuild_root(self) -> bool:
        """Propagate the unit clauses afresh; tell of a conflict."""
        store = self._store
        self.backtrack(0)
        before = store.budget.ticks
        store.budget.spend(self._units.size)
        conflict = False
        for k in range(self._units.size):
            clause = self._units.at(k)
            literal = store.at(store.start(clause))
            if not self.is_true(literal) and self._imply(literal, clause) == _CONFLICT:
                conflict = True
        conflict = conflict or self.propagate(PLAIN)
        self.root = self.trail.size
        self._root_cost = store.budget.ticks - before
        return conflict

    def unwatched_clause(self) -> i64:
        """For `invariants.py`: a clause that it knows and that lacks a watch, or 0."""
        store, rows, watches = self._store, self._rows, self._watches
        if self._cursor == FIRST or self._generation != store.generation:
            return 0
        watchers = IntMap()  # by clause: a bit for each of its two watched literals
        for literal in range(i64(2), i64(len(self._values))):
            for k in range(watches.start(literal), watches.end(literal), _WATCH):
                row = watches.at(k + _ROW)
                clause = -row if row < 0 else rows.at(row + _CLAUSE)
                for side in range(i64(2)):
                    if literal == (
                        store.at(store.start(clause) + side)
                        if row < 0
                        else rows.at(row + _LITERALS + side)
                    ):
                        watchers.set(clause, watchers.get(clause) | 1 << side)
        for entry in store.uncounted_clauses():
            clause = i64(entry)
            if clause < self._cursor and store.size(clause) > 1 and watchers.get(clause) != 3:
                return clause
        return 0

    def _is_root_reason(self, clause: i64) -> bool:
        store = self._store
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            if self.is_true(literal) and i64(self._reasons[literal >> 1]) == clause:
                return True
        return False
