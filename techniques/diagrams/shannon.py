"""Diagrams in a trace: a fresh variable for each node, and lemmas by Shannon expansion."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import grown
from qbfpre.core.store import Store
from techniques.diagrams.manager import ONE, ZERO, Manager


@final
class Prover:
    """`branches` has, by place, the literal on which the nodes of that variable branch.

    Every clause that it adds is kept, so that `withdraw` can delete them all in reverse.
    """

    def __init__(self, store: Store, manager: Manager, branches: vec[i32], keeps: bool) -> None:
        self._store = store
        self._manager = manager
        self.branches = branches
        self._keeps = keeps
        self._names = vec[i32]([i32(store.fresh_for_lemmas())])
        self._proved: set[int] = set()
        self._written = Buffer()  # clauses, each followed by its size
        self._literals = Buffer()
        self._units: set[int] = set()  # qrat-trim has room for only one a variable
        self.add(self._literals.holding(self.name(ONE)))
        # A checker fixes a fresh variable's level at its second sign. This one's is outermost.
        self.add(self._literals.holding(store.fresh_for_lemmas(), self.name(ZERO)))

    def name(self, edge: i64) -> i64:
        """Its literal. A node is defined when it is first named, after those below it."""
        if edge >> 1 >= len(self._names):
            self._names = grown(self._names, self._manager.node_count())
        if self._names[edge >> 1] == 0:
            self._define(edge & ~1)
        return i64(self._names[edge >> 1]) ^ (edge & 1)

    def _define(self, edge: i64) -> None:
        manager, place = self._manager, self._manager.place(edge)
        low = self.name(manager.cofactor(edge, place, 0))
        high = self.name(manager.cofactor(edge, place, 1))
        name, branch = self._store.fresh_for_lemmas(), i64(self.branches[place])
        self._names[edge >> 1] = i32(name)
        for sign in range(i64(2)):
            self.add(self._literals.holding(name ^ sign, branch ^ 1, high ^ 1 ^ sign))
            self.add(self._literals.holding(name ^ sign, branch, low ^ 1 ^ sign))

    def prove(self, a: i64, b: i64, c: i64) -> None:
        """Add the clause of these diagrams, of which one is true under every assignment."""
        least, most = min(a, min(b, c)), max(a, max(b, c))
        middle = a + b + c - least - most
        if least == ONE or least == middle ^ 1 or middle == most ^ 1:
            return
        key = (int(least) << 64) | (int(middle) << 32) | int(most)
        if key in self._proved:
            return
        self._proved.add(key)
        manager = self._manager
        place = min(manager.place(a), min(manager.place(b), manager.place(c)))
        for value in range(i64(2)):
            first, second = manager.cofactor(a, place, value), manager.cofactor(b, place, value)
            self.prove(first, second, manager.cofactor(c, place, value))
        self.state(a, b, c, i64(self.branches[place]))
        self.state(a, b, c, 0)

    def state(self, a: i64, b: i64, c: i64, also: i64) -> None:
        """Add the clause of these diagrams and a literal, if not 0. Propagation must imply it."""
        first, second, third = self.name(a), self.name(b), self.name(c)
        literals = self._literals.holding(first, second, third)
        if also:
            literals.push(also)
        if literals.normalize():
            if literals.size > 1 and literals.find(self.name(ZERO)) >= 0:
                literals.discard(self.name(ZERO))
            self.add(literals)

    def add(self, literals: Buffer) -> None:
        """The first literal is the pivot."""
        if literals.size == 1:
            if literals.at(0) in self._units:
                return
            self._units.add(literals.at(0))
        self._store.add_lemma(literals)
        for k in range(literals.size if self._keeps else 0):
            self._written.push(literals.at(k))
        if self._keeps:
            self._written.push(literals.size)

    def withdraw(self) -> None:
        written, literals = self._written, self._literals
        while written.size:
            size = written.pop()
            written.size -= size
            literals.clear()
            for k in range(size):
                literals.push(written.at(written.size + k))
            self._store.drop_lemma(literals)
