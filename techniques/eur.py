"""Extended universal reduction (EUR), by the reflexive resolution-path dependency scheme (Drrs).

A universal literal leaves a clause from which no resolution path leads to a clause with its
negation. A path runs over deeper existentials, and never leaves a clause by the variable it
came in on. With `--no-qup`, any connection over deeper variables counts as a path, because
stock qrat-trim follows no more than that: it extends the inner clause.

Trace: `u` the literal.
"""

from typing import Final, final

from mypy_extensions import i64

from proofs.buffer import Buffer
from qbfpre.pipeline.technique import SEARCH_CEILING, Context, Technique

# A reached clause is tagged with the literal by which it was entered, until it has been
# left by that one too.
_EXHAUSTED: Final = 1


@final
class PathReduction:
    """Takes the universal literals in turn, and rests after a whole round with no change."""

    def __init__(self, context: Context) -> None:
        self._store = context.store
        self._coarse = not context.qup
        self._exits = Buffer()
        self._is_exit = context.marks
        self._reached = Buffer()
        self._literal: i64 = 0
        self._unreached: i64 = 0
        self._next: i64 = 0
        self._removed_seen: i64 = -1
        self._due: i64 = 0

    def run(self) -> None:
        store = self._store
        universals = store.variables.universals
        if self._removed_seen != store.removed:
            self._due = 2 * len(universals)
        while self._due and len(universals) and store.working():
            self._due -= 1
            self._next = (self._next + 1) % (2 * len(universals))
            self._reduce(2 * i64(universals[self._next >> 1]) + (self._next & 1))
        self._removed_seen = store.removed

    def _reduce(self, literal: i64) -> None:
        store = self._store
        self._search(literal)
        for clause in store.occurrences(literal):
            if store.tag(i64(clause)) == 0:
                store.remove_universal(i64(clause), literal)
        while self._reached.size:
            store.set_tag(self._reached.pop(), 0)

    def _search(self, literal: i64) -> None:
        """Tag what paths reach from the negation's clauses; stop once that is all of interest."""
        store = self._store
        self._literal = literal
        self._unreached = store.count(literal)
        self._exits.clear()
        self._is_exit.reset(store.literal_bound())
        for clause in store.occurrences(literal ^ 1):
            self._enter(i64(clause), _EXHAUSTED)
        done: i64 = 0
        while done < self._exits.size and self._unreached:
            entry = self._exits.at(done) ^ 1
            done += 1
            for k in range(store.listed(entry)):
                self._enter(store.occurrence(entry, k), entry)

    def _enter(self, clause: i64, entry: i64) -> None:
        store = self._store
        tag = store.tag(clause)
        store.budget.spend(1)
        if tag == 0:
            store.set_tag(clause, entry)
            store.budget.spend(store.size(clause))
            self._reached.push(clause)
            for slot in range(store.start(clause), store.end(clause)):
                if store.at(slot) == self._literal:
                    self._unreached -= 1
                elif store.at(slot) != entry:
                    self._leave_by(store.at(slot))
        elif tag != _EXHAUSTED:
            store.set_tag(clause, _EXHAUSTED)
            self._leave_by(tag)

    def _leave_by(self, literal: i64) -> None:
        store = self._store
        if self._is_exit.has(literal) or store.level(literal) <= store.level(self._literal):
            return
        if self._coarse or not store.is_universal(literal):
            self._is_exit.add(literal)
            self._exits.push(literal)
        if self._coarse:
            self._is_exit.add(literal ^ 1)
            self._exits.push(literal ^ 1)


TECHNIQUE = Technique(
    "eur",
    "Remove universal literals that no path needs (EUR)",
    PathReduction,
    rate=30,
    ceiling=SEARCH_CEILING,
    uses_eur=True,
)
