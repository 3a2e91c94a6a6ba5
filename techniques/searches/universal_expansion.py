"""One universal expansion: the connected part of the formula, once for each value of x."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import Marks, grown
from qbfpre.core.store import Store


@final
class UniversalExpansion:
    """The old variables keep the case in which x is true, and fresh ones take the other."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._x: i64 = 0
        self._clauses = Buffer()
        self._inner = Buffer()  # the deeper existentials, as positive literals
        self._seen = Marks()
        self._copies = vec[i32]()
        self._literals = Buffer()
        #: What the expansion would add.
        self.extra_clauses: i64 = 0
        self.extra_literals: i64 = 0

    def survey(self, x: i64) -> bool:
        """Find what is connected to x over deeper existentials; tell whether x can be expanded."""
        store = self._store
        self._x = x
        self._clauses.clear()
        self._inner.clear()
        self._seen.reset(store.literal_bound())
        possible = self._take_clauses(x)
        own = self._clauses.size
        done: i64 = 0
        while possible and done < self._inner.size:
            possible = self._take_clauses(self._inner.at(done))
            done += 1
        self.extra_clauses = self._clauses.size - own
        self.extra_literals = -own
        for k in range(self._clauses.size):
            store.set_tag(self._clauses.at(k), 0)
            if k >= own:
                self.extra_literals += store.size(self._clauses.at(k))
        return possible and store.variables.has_free_numbers(self._inner.size)

    def _take_clauses(self, positive: i64) -> bool:
        for sign in range(i64(2)):
            for clause in self._store.occurrences(positive ^ sign):
                if self._store.tag(i64(clause)) == 0 and not self._take(i64(clause)):
                    return False
        return True

    def _take(self, clause: i64) -> bool:
        store = self._store
        store.set_tag(clause, 1)
        store.budget.spend(store.size(clause))
        self._clauses.push(clause)
        for slot in range(store.start(clause), store.end(clause)):
            positive = store.at(slot) & ~1
            if store.level(positive) > store.level(self._x) and not self._seen.has(positive):
                if store.is_universal(positive):
                    return False
                self._seen.add(positive)
                self._inner.push(positive)
        return True

    def expand(self) -> None:
        """Expand the variable that was surveyed last."""
        store, literals, x = self._store, self._literals, self._x
        assert store.is_universal(x)
        self._copies = grown(self._copies, store.literal_bound())
        for k in range(self._inner.size):
            y = self._inner.at(k)
            copy = store.fresh(store.level(y))
            self._copies[y], self._copies[y ^ 1] = i32(copy), i32(copy ^ 1)
            store.add_proof_clause(literals.holding(copy, x, y ^ 1), copy)
            store.add_proof_clause(literals.holding(copy ^ 1, x, y), copy ^ 1)
        for k in range(self._clauses.size):
            self._split(self._clauses.at(k))
        for k in range(self._inner.size):
            y = self._inner.at(k)
            copy = i64(self._copies[y])
            store.delete_proof_clause(literals.holding(copy, x, y ^ 1), y ^ 1)
            store.delete_proof_clause(literals.holding(copy ^ 1, x, y), y)
        # All of one sign and then all of the other, which lets a checker reuse its search.
        for sign in range(i64(2)):
            for k in range(self._clauses.size):
                if self._gather(self._clauses.at(k), x ^ sign):
                    store.reduce_proof_clause(literals, x ^ sign)
                    store.attach(literals)

    def _split(self, clause: i64) -> None:
        store = self._store
        if store.contains(clause, self._x ^ 1):
            store.detach(clause)
            return
        for sign in range(i64(2)):
            if self._gather(clause, self._x ^ sign):
                store.add_proof_clause(self._literals)
        store.remove(clause)

    def _gather(self, clause: i64, guard: i64) -> bool:
        """The clause's version for the case that `guard` is false; tell whether it has one."""
        store, literals = self._store, self._literals
        literals.holding(guard)
        for slot in range(store.start(clause), store.end(clause)):
            literal = store.at(slot)
            if literal == guard ^ 1:
                return False
            if guard == self._x and self._seen.has(literal & ~1):
                literals.push(i64(self._copies[literal]))
            elif literal != guard:
                literals.push(literal)
        return True
