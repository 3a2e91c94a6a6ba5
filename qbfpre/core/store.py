"""The formula under work. Every change goes through here, and writes its own trace line.

A clause is its offset in one flat arena: three header words, then its literals. Clauses
never change: a shorter one is a new clause at the arena's end. Offsets hold until
`collect_garbage`, which runs only between two invocations of passes.

A *proof-only clause* is in the trace but not in the store. `attach` makes it a clause of the
store and `detach` does the reverse, with no trace line. So the trace's formula is always the
store's clauses and the proof-only ones, and a pass leaves none of those behind.

`invariants.py` lists and checks what else holds; docs/internals/store.md has the contract.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer, preallocated
from proofs.formats.line_writer import ADD, DELETE
from proofs.intmap import IntMap
from qbfpre.core.budget import Budget
from qbfpre.core.lists import Lists
from qbfpre.core.scratch import Marks
from qbfpre.core.trace import Trace
from qbfpre.core.variables import Variables
from qbfpre.core.worklists import ClauseWorklist, LiteralWorklist
from qbfpre.errors import InputError

# The header: the size (negative once removed), a bit set of the variables, and a spare word.
_SIGNATURE: Final = 1
_TAG: Final = 2
HEADER: Final = 3
#: The first clause's offset; 0 is no clause.
FIRST: Final = 1
MAX_WORDS: Final = 2**31 - 1
_SIGNATURE_MIX: Final = 0x9E3779B1
# Ticks are earned by inflow. Rewriting a huge clause must cost more of them than it brings.
_MAX_INFLOW: Final = 100
_FEW_LITERALS: Final = 50_000


def signature_bit(literal: i64) -> i64:
    return 1 << ((literal >> 1) * _SIGNATURE_MIX >> 16) % 31


@final
class Store:
    """`counts` has the occurrences to expect of each literal, and `words` the arena's size."""

    def __init__(
        self, variables: Variables, trace: Trace, budget: Budget, counts: vec[i32], words: i64
    ) -> None:
        self.variables = variables
        self.budget = budget
        self.trace = trace
        self._arena = append(preallocated(words), 0)
        self._lists = Lists(counts)
        self._counts = vec[i32]([0] * len(counts))
        self._touched = LiteralWorklist()
        self._literal_worklists = vec[LiteralWorklist]()
        self._clause_worklists = vec[ClauseWorklist]()
        self._units = IntMap()  # by literal, its newest unit clause, which may be gone
        self._copy = Buffer()
        self._garbage: i64 = 0
        self._universal_vanished = True
        self._next_merge: i64 = 0
        self.refuted = False
        self.clause_count: i64 = 0
        self.literal_count: i64 = 0
        #: Totals since the start: clauses added and removed, and literals added.
        self.added: i64 = 0
        self.removed: i64 = 0
        self.inflow: i64 = 0
        #: Rises whenever clauses move.
        self.generation: i64 = 0
        #: For a search that is done with it before another begins.
        self.scratch = Marks()

    # Literals

    def literal_bound(self) -> i64:
        """Literals run from 2 up to, but not including, this."""
        return len(self._counts)

    def level(self, literal: i64) -> i64:
        return i64(self.variables.levels[literal >> 1])

    def is_universal(self, literal: i64) -> bool:
        return self.level(literal) & 1 == 1

    def is_frozen(self, literal: i64) -> bool:
        return self.variables.frozen[literal >> 1]

    def is_pivot(self, literal: i64) -> bool:
        """Whether a clause may be added or removed on this literal."""
        return not self.is_universal(literal) and not self.is_frozen(literal)

    def count(self, literal: i64) -> i64:
        return i64(self._counts[literal])

    def occurs(self, literal: i64) -> bool:
        """Whether the literal's variable is in any clause."""
        return self.count(literal) + self.count(literal ^ 1) > 0

    def occurrences(self, literal: i64) -> vec[i32]:
        """The clauses that hold the literal now, oldest first. Later changes leave it as it is."""
        self.listed(literal)
        return self._lists.copy(literal)

    def listed(self, literal: i64) -> i64:
        """Their number. A loop that needs no copy takes `occurrence` from 0 up to this, which
        holds until the same literal is listed again after a change."""
        if self._lists.end(literal) - self._lists.start(literal) != self.count(literal):
            self._purge(literal)
        return self.count(literal)

    def occurrence(self, literal: i64, k: i64) -> i64:
        return self._lists.at(self._lists.start(literal) + k)

    def listed_as_stored(self, literal: i64) -> vec[i32]:
        """For `invariants.py`: the list with its removed clauses, at no cost in ticks."""
        return self._lists.copy(literal)

    def _purge(self, literal: i64) -> None:
        lists = self._lists
        kept, end = lists.start(literal), lists.end(literal)
        self.budget.spend(end - kept)
        for place in range(lists.start(literal), end):
            if self.alive(lists.at(place)):
                lists.put(kept, lists.at(place))
                kept += 1
        lists.cut(literal, kept)

    # Clauses

    def alive(self, clause: i64) -> bool:
        return self._arena[clause] > 0

    def size(self, clause: i64) -> i64:
        return i64(self._arena[clause])

    def start(self, clause: i64) -> i64:
        """The literals are `at(k)` for k from `start` up to `end`."""
        return clause + HEADER

    def end(self, clause: i64) -> i64:
        """This is also the next clause's offset."""
        return clause + HEADER + abs(self.size(clause))

    def at(self, slot: i64) -> i64:
        return i64(self._arena[slot])

    def depth(self, clause: i64) -> i64:
        """The level of the deepest literal."""
        return self.level(self.at(self.end(clause) - 1))

    def signature(self, clause: i64) -> i64:
        """If one clause's variables are among another's, so are the bits of its signature."""
        return i64(self._arena[clause + _SIGNATURE])

    def tag(self, clause: i64) -> i64:
        """A word for a technique's own use, which it sets back to 0."""
        return i64(self._arena[clause + _TAG])

    def set_tag(self, clause: i64, tag: i64) -> None:
        self._arena[clause + _TAG] = i32(tag)

    def contains(self, clause: i64, literal: i64) -> bool:
        for slot in range(self.start(clause), self.end(clause)):
            if self.at(slot) == literal:
                return True
        return False

    def other_literal(self, binary: i64, literal: i64) -> i64:
        """The other literal of a binary clause."""
        return self.at(binary + HEADER) ^ self.at(binary + HEADER + 1) ^ literal

    def copy(self, clause: i64, into: Buffer, without: i64 = 0) -> Buffer:
        into.clear()
        for slot in range(self.start(clause), self.end(clause)):
            if self.at(slot) != without:
                into.push(self.at(slot))
        return into

    def arena_end(self) -> i64:
        return len(self._arena)

    def clauses(self) -> vec[i32]:
        """Every clause, oldest first."""
        self.budget.spend(self.clause_count)
        return self.uncounted_clauses()

    def uncounted_clauses(self) -> vec[i32]:
        """The same, for a caller whose ticks cover this already."""
        found = vec[i32](capacity=self.clause_count)
        clause: i64 = FIRST
        while clause < self.arena_end():
            if self.alive(clause):
                found = append(found, i32(clause))
            clause = self.end(clause)
        return found

    # Changes

    def add(self, literals: Buffer, pivot: i64 = 0) -> i64:
        """Add a clause that is implied, or has QRAT on the pivot (QRATA). See `attach`.

        A unit is never added twice, since qrat-trim has room for only one a variable.
        """
        if literals.size == 1 and (unit := self.find_unit(literals.at(0))):
            return unit
        if literals.size:
            self.trace.step(ADD, literals, pivot)
        return self.attach(literals)

    def remove(self, clause: i64, pivot: i64 = 0) -> None:
        """Remove a clause that is implied by the rest, or has QRAT on the pivot (QRATE)."""
        assert pivot == 0 or self.is_pivot(pivot), "QRATE needs an existential, unfrozen pivot"
        if self.trace.enabled:
            self.trace.step(DELETE, self.copy(clause, self._copy), pivot)
        self.detach(clause)

    def replace(self, clause: i64, literals: Buffer) -> i64:
        """Swap a clause for one that it implies and is implied by, given the rest."""
        added = self.add(literals)
        self.remove(clause)
        return added

    def strengthen(self, clause: i64, literal: i64) -> i64:
        """Remove a literal without which the clause is still implied."""
        return self.replace(clause, self.copy(clause, self._copy, literal))

    def remove_universal(self, clause: i64, literal: i64) -> i64:
        """Remove a universal literal by QRATU or extended universal reduction."""
        assert self.is_universal(literal), "only a universal leaves a clause that is not implied"
        literals = self.copy(clause, self._copy)
        self.detach(clause)
        self.reduce_proof_clause(literals, literal)
        return self.attach(literals)

    def refute(self) -> None:
        """Add the empty clause, which unit propagation must imply."""
        self.refuted = True
        self.trace.conclude()

    def begin_refutation(self) -> None:
        """The lines from here on end in the empty clause, which allows shorter ones."""
        self.trace.expect_refutation()

    def fresh(self, level: i64) -> i64:
        """The positive literal of a new existential variable.

        A checker reads the level off the trace: the first line with this variable must hold
        a literal of that level, or of the universal level just before, and none deeper.
        """
        assert level & 1 == 0, "a fresh variable is existential"
        variable = self.variables.declare(self.variables.max_name + 1, level, False)
        self._grow()
        self._touched.push(2 * variable)
        self._touched.push(2 * variable + 1)
        return 2 * variable

    def extension_variable(self) -> i64:
        """The same for a proof that decides the formula, as in extended resolution. It enters no
        clause of the store, so its level here means nothing: a checker takes its definition's.
        """
        return 2 * self.variables.declare(self.variables.max_name + 1, 0, False)

    def is_traced(self) -> bool:
        """If not, a deciding move may skip the work that only its trace needs."""
        return self.trace.enabled

    def add_proof_clause(self, literals: Buffer, pivot: i64 = 0) -> None:
        self.trace.step(ADD, literals, pivot)

    def delete_proof_clause(self, literals: Buffer, pivot: i64 = 0) -> None:
        self.trace.step(DELETE, literals, pivot)

    def reduce_proof_clause(self, literals: Buffer, universal: i64) -> None:
        """Remove a universal literal from a proof-only clause, and from the buffer."""
        self.trace.reduce(literals, universal)
        literals.discard(universal)

    def attach(self, literals: Buffer) -> i64:
        """Take in a proof-only clause, reduced. Returns it, or 0 if it is empty: a refutation."""
        self._reduce(literals)
        size = literals.size
        if size == 0:
            self.refute()
            return 0
        assert not self.is_universal(literals.top()), "a reduced clause ends in an existential"
        clause = self.arena_end()
        if clause + HEADER + size > MAX_WORDS:
            raise InputError(f"the formula outgrows the limit of {MAX_WORDS} words")
        arena = append(append(append(self._arena, i32(size)), 0), 0)
        signature: i64 = 0
        for k in range(size):
            literal = literals.at(k)
            arena = append(arena, i32(literal))
            signature |= signature_bit(literal)
            self._lists.push(literal, clause)
            self._counts[literal] += 1
        arena[clause + _SIGNATURE] = i32(signature)
        self._arena = arena
        if size == 1:
            self._units.set(literals.at(0), clause)
        self.clause_count += 1
        self.literal_count += size
        self.added += 1
        self.inflow += min(size, _MAX_INFLOW)
        self.budget.spend(4 * size)
        return clause

    def detach(self, clause: i64) -> None:
        """Make a clause proof-only. Its literals stay readable until the invocation ends."""
        size = self.size(clause)
        assert size > 0, "the clause is gone already"
        for slot in range(self.start(clause), self.end(clause)):
            literal = self.at(slot)
            self._counts[literal] -= 1
            self._touched.push(literal)
            if self._counts[literal] == 0 and self.is_universal(literal):
                self._universal_vanished = True
        self._arena[clause] = i32(-size)
        self._garbage += HEADER + size
        self.clause_count -= 1
        self.literal_count -= size
        self.removed += 1
        self.budget.spend(size)

    def _reduce(self, literals: Buffer) -> None:
        """Drop the universals deeper than every existential, and put the deepest literal last."""
        depth: i64 = -1
        deepest: i64 = 0
        deepest_universal: i64 = -1
        for k in range(literals.size):
            level = self.level(literals.at(k))
            if level & 1:
                deepest_universal = max(deepest_universal, level)
            elif level >= depth:
                depth, deepest = level, literals.at(k)
        k = literals.size if deepest_universal > depth else i64(0)
        is_written = k > 0 and self.trace.abridge_reduction(literals, depth)
        while k > 0:
            k -= 1
            if self.level(literals.at(k)) > depth:
                if not is_written:
                    self.trace.reduce(literals, literals.at(k))
                literals.put(k, literals.pop())
        if deepest and literals.top() != deepest:
            literals.discard(deepest)
            literals.push(deepest)

    def find_unit(self, literal: i64) -> i64:
        newest, lists = self._units.get(literal), self._lists
        if newest == 0 or self.alive(newest):
            return newest
        for place in range(lists.end(literal) - 1, lists.start(literal) - 1, -1):
            if self.size(lists.at(place)) == 1:
                self._units.set(literal, lists.at(place))
                return lists.at(place)
        return 0

    def _grow(self) -> None:
        while self.literal_bound() < 2 * len(self.variables.names):
            self._counts = append(self._counts, 0)
        self._lists.grow(self.literal_bound())

    # Between passes

    def working(self) -> bool:
        """Whether the current technique may go on."""
        return not self.refuted and not self.budget.exhausted()

    def touched_literals(self) -> LiteralWorklist:
        """A worklist for `next_touched`, which starts with every literal."""
        worklist = LiteralWorklist(self.literal_bound())
        self._literal_worklists = append(self._literal_worklists, worklist)
        return worklist

    def next_touched(self, worklist: LiteralWorklist) -> i64:
        """A literal that lost a clause or changed its block since it was last given, or 0."""
        if worklist.is_empty():
            while not self._touched.is_empty():
                literal = self._touched.pop()
                for each in self._literal_worklists:
                    each.push(literal)
        self.budget.spend(1)
        return worklist.pop()

    def new_clauses(self, only_new: bool = False) -> ClauseWorklist:
        """A worklist for `next_clause`."""
        worklist = ClauseWorklist(self.arena_end() if only_new else FIRST)
        self._clause_worklists = append(self._clause_worklists, worklist)
        return worklist

    def next_clause(self, worklist: ClauseWorklist) -> i64:
        """A pending clause, or else the oldest that this worklist has not given yet, or 0."""
        while worklist.pending.size:
            clause = worklist.pending.pop()
            if self.alive(clause):
                return clause
        while worklist.cursor < self.arena_end():
            clause = worklist.cursor
            worklist.cursor = self.end(clause)
            if self.alive(clause):
                self.budget.spend(1)
                return clause
        return 0

    def collect_garbage(self, thorough: bool = True) -> None:
        """Between invocations: merge blocks, and reclaim the space of removed clauses.

        Merging reads every variable. Unless `thorough`, it waits until as much work has been done.
        """
        is_due = thorough or self.budget.ticks >= self._next_merge
        if self._universal_vanished and is_due:
            self._universal_vanished = False
            self.budget.spend(len(self.variables.universals))
            self._next_merge = self.budget.ticks + self.literal_bound() - _FEW_LITERALS
            for variable in self.variables.merge_blocks(self._counts):
                for sign in range(i64(2)):
                    if self.count(2 * i64(variable) + sign):
                        self._touched.push(2 * i64(variable) + sign)
        if 2 * self._garbage > self.arena_end() + self.literal_bound():
            self._compact()

    def _compact(self) -> None:
        self._lists = Lists(vec[i32]())  # so that the old and the new are never held together
        self._units = IntMap()
        lists = Lists(self._counts)
        arena = append(preallocated(self.arena_end() - self._garbage), 0)
        clause: i64 = FIRST
        while clause < self.arena_end():
            assert self.tag(clause) == 0, "a pass has left a tag behind"
            moved: i64 = len(arena)
            if self.alive(clause):
                for slot in range(clause, self.end(clause)):
                    arena = append(arena, self._arena[slot])
                for slot in range(self.start(clause), self.end(clause)):
                    lists.push(self.at(slot), moved)
                if self.size(clause) == 1:
                    self._units.set(self.at(self.start(clause)), moved)
            self.set_tag(clause, moved)
            clause = self.end(clause)
        for worklist in self._clause_worklists:
            at_end = worklist.cursor == self.arena_end()
            worklist.cursor = len(arena) if at_end else self.tag(worklist.cursor)
            pending = worklist.pending.copy()
            worklist.pending.clear()
            for waiting in pending:
                if self.alive(i64(waiting)):
                    worklist.pending.push(self.tag(i64(waiting)))
        self._arena, self._lists = arena, lists
        self._garbage = 0
        self.generation += 1
