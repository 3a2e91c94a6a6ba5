"""The clause database: a multiset of clauses, each found by its set of literals.

A clause is a record in one arena, named by its offset. All copies share a record. A record
that has lost its last copy is dead for good; the same clause added later gets a new one.
"""

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.checker.database.arrays import padded
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import HEAD, REDUCE, Batch, Inputs
from proofs.checker.database.table import ENTRY, KEY, Table
from proofs.formats import limits
from proofs.formats.polling import POLL_MASK, poll_signals

# The words of a record. The literals follow, in no fixed order.
NUMBER: Final = 0  # in a hinted proof, while that is written; else 0
HASH: Final = 1
FLAGS: Final = 2
COPIES: Final = 3
SIZE: Final = 4
CURSOR: Final = 5  # how many literals the next search for one to watch skips at first
LITERALS: Final = 6

TAUTOLOGY: Final = 1
USED: Final = 2  # a refutation needs it
MUST_BE_ABSENT: Final = 4  # a refutation needs it gone
FALSIFIED: Final = 8  # by the units
REDUCIBLE: Final = 16  # listed as one that universal reduction may turn into a unit
QUANTIFIED: Final = 32  # it has a universal, and is no tautology
LASTING_FLAGS: Final = 7

HASH_MASK: Final = (1 << 30) - 1
SLACK_WORDS: Final = 1 << 18
LOOKAHEAD: Final = 64
CACHED_WORDS: Final = 1 << 17  # a table up to this size is in the cache anyway
SHORT: Final = 16


@final
class Clause:
    """The clause of the step at hand, without repeats. The first literal is the pivot."""

    def __init__(self, variables: Variables) -> None:
        self._variables = variables
        self.literals = vec[i64]()
        self.size: i64 = 0
        self.hash: i64 = 0
        self.is_tautology = False
        self._stamps = vec[i64]()
        self._stamp: i64 = 0

    def load(self, batch: Batch, step: i64) -> None:
        """The clause as the step names it."""
        self._load(batch, step, 0)

    def load_made(self, batch: Batch, step: i64) -> None:
        """The clause that an addition or a reduction makes."""
        self._load(
            batch, step, i64(batch.words[step + HEAD]) if batch.kind(step) == REDUCE else i64(0)
        )

    def _load(self, batch: Batch, step: i64, without: i64) -> None:
        length = batch.length(step)
        if len(self._stamps) < self._variables.literal_count():
            self._stamps = padded(self._stamps, self._variables.literal_count())
        if len(self.literals) < length:
            self.literals = padded(self.literals, length)
        self._stamp += 1
        self.is_tautology = False
        words, stamps, literals, stamp = batch.words, self._stamps, self.literals, self._stamp
        size: i64 = 0
        total: i64 = 0
        for index in range(step + HEAD, step + HEAD + length):
            literal = i64(words[index])
            if stamps[literal] == stamp or literal == without:
                continue
            if stamps[literal ^ 1] == stamp:
                self.is_tautology = True
            stamps[literal] = stamp
            literals[size] = literal
            size += 1
            mixed = (literal * 0x3C6EF35F) & 0x7FFFFFFF
            total += ((mixed ^ (mixed >> 15)) * 0x2C1B3C6D) >> 29
        self.size = size
        self.hash = total & HASH_MASK

    def holds(self, literal: i64) -> bool:
        return self._stamps[literal] == self._stamp

    def equals(self, other: "Clause") -> bool:
        if self.size != other.size:
            return False
        for index in range(self.size):
            if not other.holds(self.literals[index]):
                return False
        return True

    def make_pivot(self, index: i64) -> None:
        """Swap that literal with the first."""
        self.literals[0], self.literals[index] = self.literals[index], self.literals[0]

    def to_list(self) -> list[int]:
        return [self.literals[index] for index in range(self.size)]


@final
class ClauseDatabase:
    def __init__(self, variables: Variables) -> None:
        self.variables = variables
        self.arena = vec[i32]([0])  # 0 names no clause
        #: Live clauses, copies included.
        self.count: i64 = 0
        self.has_empty = False
        self._table = Table(0)
        self._fetched = vec[i64]([0] * LOOKAHEAD)
        self._ticks: i64 = 0
        self._dead_words: i64 = 0
        self._most_words: i64 = limits.WORDS

    def tick(self, words: i64) -> None:
        """Count work, and poll for signals now and then. Every loop over clauses comes here."""
        self._ticks += words
        if self._ticks > POLL_MASK:
            self._ticks = 0
            poll_signals()

    def tick_for(self, record: i64) -> None:
        self.tick(1 + i64(self.arena[record + SIZE]))

    def copies(self, record: i64) -> i64:
        return i64(self.arena[record + COPIES])

    def end(self, record: i64) -> i64:
        """The offset after its last literal, which is that of the next record."""
        return record + LITERALS + i64(self.arena[record + SIZE])

    def number(self, record: i64) -> i64:
        return i64(self.arena[record + NUMBER])

    def set_number(self, record: i64, number: i64) -> None:
        self.arena[record + NUMBER] = i32(number)

    def has(self, record: i64, flags: i64) -> bool:
        return i64(self.arena[record + FLAGS]) & flags != 0

    def flag(self, record: i64, flags: i64) -> None:
        self.arena[record + FLAGS] = self.arena[record + FLAGS] | i32(flags)

    def unflag(self, record: i64, flags: i64) -> None:
        self.arena[record + FLAGS] = self.arena[record + FLAGS] & i32(~flags)

    def literals(self, record: i64) -> list[int]:
        return [self.arena[index] for index in range(record + LITERALS, self.end(record))]

    def records(self) -> vec[i64]:
        """The live ones."""
        live = vec[i64](capacity=self._table.count)
        record: i64 = 1
        while record < len(self.arena):
            if self.copies(record) != 0:
                live = append(live, record)
            self.tick(1)
            record = self.end(record)
        return live

    def literal_counts(self, leading: i64, weight: i32) -> vec[i32]:
        """By literal: `weight` for each live record that has it among its `leading` first."""
        counts = vec[i32]([0] * self.variables.literal_count())
        for record in self.records():
            self.tick_for(record)
            for index in range(
                record + LITERALS, min(record + LITERALS + leading, self.end(record))
            ):
                literal = i64(self.arena[index])
                counts[literal] = counts[literal] + weight
        return counts

    def is_within(self, record: i64, clause: Clause) -> bool:
        for index in range(record + LITERALS, self.end(record)):
            if not clause.holds(i64(self.arena[index])):
                return False
        return True

    def find(self, clause: Clause) -> i64:
        """The clause's live record, or 0."""
        table = self._table
        slot = table.home(clause.hash)
        while record := i64(table.words[slot + ENTRY]):
            if i64(table.words[slot + KEY]) == clause.hash:
                self.tick_for(record)
                if i64(self.arena[record + SIZE]) == clause.size and self.is_within(record, clause):
                    return record
            slot = table.after(slot)
        return 0

    def add(self, clause: Clause) -> i64:
        """Add one copy, and return the record."""
        self.count += 1
        record = self.find(clause)
        words = len(self.arena) - 1 + (LITERALS + clause.size if record == 0 else i64(0))
        if words > self._most_words or self.count > self._most_words:
            raise limits.too_many_words()
        if record != 0:
            self.arena[record + COPIES] = self.arena[record + COPIES] + 1
            return record
        record = len(self.arena)
        arena = append(self.arena, 0)
        arena = append(arena, i32(clause.hash))
        arena = append(arena, i32(TAUTOLOGY if clause.is_tautology else 0))
        arena = append(arena, 1)
        arena = append(arena, i32(clause.size))
        arena = append(arena, 0)
        for index in range(clause.size):
            arena = append(arena, i32(clause.literals[index]))
        self.arena = arena
        self._table.insert(clause.hash, record)
        if clause.size == 0:
            self.has_empty = True
        return record

    def add_all(self, inputs: Inputs) -> None:
        """Call this first."""
        words = inputs.literal_count + LITERALS * inputs.count
        self.arena = append(vec[i32](capacity=2 * words // 3), 0)  # it doubles once, early
        self._table = Table(inputs.count)
        clause = Clause(self.variables)
        for batch in inputs.batches():
            for index in range(len(batch.starts)):
                self.load_in_turn(clause, batch, index)
                self.add(clause)

    def load_in_turn(self, clause: Clause, batch: Batch, index: i64) -> None:
        """Load the batch's step with this index, for a caller that looks up each in order."""
        if index % LOOKAHEAD == 0:
            self.prefetch(clause, batch, index)
        clause.load(batch, i64(batch.starts[index]))

    def prefetch(self, scratch: Clause, batch: Batch, first: i64) -> None:
        """Read the slots of the next steps in one tight loop, where the cache misses overlap.

        Taken one at a time, they are the main cost of checking a large formula.
        """
        words, fetched = self._table.words, self._fetched
        if len(words) <= CACHED_WORDS:
            return
        count: i64 = 0
        for index in range(first, min(first + LOOKAHEAD, i64(len(batch.starts)))):
            if batch.length(i64(batch.starts[index])) <= SHORT:
                scratch.load(batch, i64(batch.starts[index]))
                fetched[count] = self._table.home(scratch.hash)
                count += 1
        for index in range(count):
            fetched[index] = i64(words[fetched[index]])

    def remove(self, record: i64) -> None:
        """Remove one copy."""
        arena = self.arena
        assert arena[record + COPIES] > 0, "only a live clause is removed"
        self.count -= 1
        arena[record + COPIES] = arena[record + COPIES] - 1
        if arena[record + COPIES] != 0:
            return
        self._dead_words += self.end(record) - record
        if arena[record + SIZE] == 0:
            self.has_empty = False
        self._table.remove(i64(arena[record + HASH]), record)

    def is_wasteful(self) -> bool:
        """Is there enough garbage to pay for compacting, and for indexing everything anew?"""
        upkeep = len(self.arena) - self._dead_words + 4 * self.variables.literal_count()
        is_filling = 2 * len(self.arena) > self._most_words and 8 * self._dead_words > len(
            self.arena
        )
        return is_filling or self._dead_words > 2 * upkeep + SLACK_WORDS

    def compact(self) -> None:
        """Drop the dead records. Every record gets a new name."""
        old, arena, live = self.arena, vec[i32]([0]), self.records()
        self._table = Table(len(live))
        for position in range(len(live)):
            record = live[position]
            self._table.insert(i64(old[record + HASH]), len(arena))
            self.tick_for(record)
            old[record + FLAGS] = old[record + FLAGS] & LASTING_FLAGS
            for index in range(record, self.end(record)):
                arena = append(arena, old[index])
        self.arena = arena
        self._dead_words = 0
