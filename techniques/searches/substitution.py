"""Equivalent literal substitution (ELS), for every technique that finds equivalences."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import grown
from qbfpre.core.store import Store
from techniques.searches.lengths import REWRITTEN, has_longer


@final
class Substitution:
    """Collects equivalences, each as two proof-only binaries, and rewrites every clause once."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._images = vec[i32]()  # 0 for a literal that stays
        self._replaced = Buffer()
        self._literals = Buffer()
        self._seen = store.scratch

    def precedes(self, literal: i64, other: i64) -> bool:
        """Whether the literal should stand for the other: it is outer, or frozen, or older."""
        store = self._store
        if store.level(literal) != store.level(other):
            return store.level(literal) < store.level(other)
        if store.is_frozen(literal) != store.is_frozen(other):
            return store.is_frozen(literal)
        return literal >> 1 < other >> 1

    def is_cheap(self, literal: i64) -> bool:
        """Whether to replace this variable on its own: each time rewrites its clauses whole."""
        store = self._store
        store.budget.spend(store.count(literal) + store.count(literal ^ 1))
        for sign in range(i64(2)):
            if has_longer(store, store.occurrences(literal ^ sign), REWRITTEN):
                return False
        return True

    def image(self, literal: i64) -> i64:
        """What the literal will become."""
        while literal < len(self._images) and self._images[literal]:
            literal = i64(self._images[literal])
        return literal

    def equate(self, literal: i64, leader: i64, selector: i64 = 0) -> None:
        """Plan to replace a literal by one that is no deeper and stays.

        Unit propagation must imply both binary clauses between them; if a selector is given,
        it need do so only under each value of that.
        """
        store, literals = self._store, self._literals
        if literal == leader ^ 1:
            store.add(literals.holding(literal))
            store.refute()
        elif not store.is_frozen(literal) and self.image(literal) == literal:
            self.binary_by_cases(literal ^ 1, leader, selector, adding=True)
            self.binary_by_cases(literal, leader ^ 1, selector, adding=True)
            if store.is_universal(literal):
                # Reduction takes the universal out of both clauses, and what is left clashes.
                store.attach(literals.holding(literal ^ 1, leader))
                store.attach(literals.holding(literal, leader ^ 1))
                store.refute()
            else:
                self.assume_equated(literal, leader)

    def assume_equated(self, literal: i64, leader: i64) -> None:
        """The same for an existential, when the two binary clauses are in the proof already."""
        assert self._store.is_pivot(literal), "only an unfrozen existential is replaced"
        assert self._store.level(leader) <= self._store.level(literal), "ELS keeps the outer one"
        self._images = grown(self._images, self._store.literal_bound())
        self._images[literal] = i32(leader)
        self._images[literal ^ 1] = i32(leader ^ 1)
        self._replaced.push(literal)

    def binary_by_cases(self, first: i64, second: i64, selector: i64, adding: bool) -> None:
        """Add or delete a proof-only binary that propagation implies under each selector value."""
        store, literals = self._store, self._literals
        if selector:
            store.add_proof_clause(literals.holding(first, second, selector))
        if adding:
            store.add_proof_clause(literals.holding(first, second))
        else:
            store.delete_proof_clause(literals.holding(first, second))
        if selector:
            store.delete_proof_clause(literals.holding(first, second, selector))

    def apply(self) -> bool:
        """Tell whether there was anything to replace."""
        store = self._store
        replacing = self._replaced.size > 0
        for k in range(self._replaced.size):
            self._rewrite(self._replaced.at(k))
            self._rewrite(self._replaced.at(k) ^ 1)
        # Oldest first: a leader may itself have been replaced later.
        for k in range(self._replaced.size):
            literal = self._replaced.at(k)
            leader = i64(self._images[literal])
            store.delete_proof_clause(self._literals.holding(literal ^ 1, leader), literal ^ 1)
            store.delete_proof_clause(self._literals.holding(literal, leader ^ 1), literal)
            self._images[literal] = 0
            self._images[literal ^ 1] = 0
        self._replaced.clear()
        return replacing

    def _rewrite(self, literal: i64) -> None:
        store = self._store
        for clause in store.occurrences(literal):
            if self._gather_images(i64(clause)):
                store.add(self._literals)
            store.remove(i64(clause))

    def _gather_images(self, clause: i64) -> bool:
        """Tell whether they make a clause, not a tautology."""
        store = self._store
        self._literals.clear()
        self._seen.reset(store.literal_bound())
        for slot in range(store.start(clause), store.end(clause)):
            literal = self.image(store.at(slot))
            if self._seen.has(literal ^ 1):
                return False
            if not self._seen.has(literal):
                self._seen.add(literal)
                self._literals.push(literal)
        return True
