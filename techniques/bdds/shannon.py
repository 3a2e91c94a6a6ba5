"""BDDs in a trace: an extension variable for each node, and lemmas by Shannon expansion.

A node is defined as an ITE of its variable and its children. If a clause of BDDs is valid, so are
its two cofactors at the top variable. Given those as lemmas, unit propagation through the
definitions implies the clause with that variable added, and from that the clause itself.
The first of the two is left out where a constant child lets the variable propagate at once.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i32, i64

from proofs.buffer import Buffer
from qbfpre.core.scratch import grown
from qbfpre.core.store import Store
from techniques.bdds.manager import ONE, ZERO, Manager


@final
class Prover:
    """`branches` has, by level, the literal on which the nodes of that variable branch.

    Every clause that it adds is kept, so that `withdraw` can delete them all in reverse.
    """

    def __init__(self, store: Store, manager: Manager, branches: vec[i32], keeps: bool) -> None:
        self._store = store
        self._manager = manager
        self.branches = branches
        self._keeps = keeps
        self._names = vec[i32]([i32(store.extension_variable())])
        self._proved: set[int] = set()
        self._written = Buffer()  # clauses, each followed by its size
        self._literals = Buffer()
        self._path = Buffer()  # nodes that wait for their children's names
        self._goals = Buffer()  # each: three edges, and the cofactors proved so far
        self._units: set[int] = set()  # qrat-trim has room for only one a variable
        self.add(self._literals.holding(self.name(ONE)))
        # A checker fixes a fresh variable's level at its second sign. This one's is outermost.
        # So is its twin's: left with one sign, qrat-trim would put it in a last universal block.
        twin = store.extension_variable()
        self.add(self._literals.holding(twin, self.name(ZERO)))
        self.add(self._literals.holding(twin ^ 1, self.name(ONE)))

    def name(self, edge: i64) -> i64:
        """Its literal. A node is defined when it is first named, after those below it."""
        if edge >> 1 >= len(self._names):
            self._names = grown(self._names, self._manager.node_count())
        if self._names[edge >> 1] == 0:
            self._define_cone(edge)
        return self._literal(edge)

    def _literal(self, edge: i64) -> i64:
        return i64(self._names[edge >> 1]) ^ (edge & 1)

    def _define_cone(self, root: i64) -> None:
        manager, path = self._manager, self._path.holding(root & ~1)
        while path.size:
            level = manager.level(path.top())
            low, high = (
                manager.cofactor(path.top(), level, 0),
                manager.cofactor(path.top(), level, 1),
            )
            if self._names[low >> 1] == 0:
                path.push(low & ~1)
            elif self._names[high >> 1] == 0:
                path.push(high & ~1)
            else:
                self._define(path.pop(), level, self._literal(low), self._literal(high))

    def _define(self, edge: i64, level: i64, low: i64, high: i64) -> None:
        name, branch = self._store.extension_variable(), i64(self.branches[level])
        self._names[edge >> 1] = i32(name)
        for sign in range(i64(2)):
            self._add_case(name ^ sign, branch ^ 1, high ^ 1 ^ sign)
            self._add_case(name ^ sign, branch, low ^ 1 ^ sign)

    def _add_case(self, node: i64, branch: i64, child: i64) -> None:
        if child == self._literal(ZERO):
            self.add(self._literals.holding(node, branch))
        elif child != self._literal(ONE):
            self.add(self._literals.holding(node, branch, child))

    def prove(self, a: i64, b: i64, c: i64) -> None:
        """Add the clause of these BDDs, of which one is true under every assignment."""
        manager, goals = self._manager, self._goals
        self._open(a, b, c)
        while goals.size:
            value = goals.pop()
            a, b, c = goals.at(goals.size - 3), goals.at(goals.size - 2), goals.top()
            level = min(manager.level(a), min(manager.level(b), manager.level(c)))
            if value < 2:
                goals.push(value + 1)
                first, second = manager.cofactor(a, level, value), manager.cofactor(b, level, value)
                self._open(first, second, manager.cofactor(c, level, value))
            else:
                goals.size -= 3
                if not (self._forces(a, level) or self._forces(b, level) or self._forces(c, level)):
                    self.state(a, b, c, i64(self.branches[level]))
                self.state(a, b, c, 0)

    def _forces(self, edge: i64, level: i64) -> bool:
        """Does making the BDD false propagate a value of this level's variable?"""
        low, high = self._manager.cofactor(edge, level, 0), self._manager.cofactor(edge, level, 1)
        return low == ONE or high == ONE

    def _open(self, a: i64, b: i64, c: i64) -> None:
        """Make the clause a goal, unless it is a tautology or has been one."""
        least, most = min(a, min(b, c)), max(a, max(b, c))
        middle = a + b + c - least - most
        if least == ONE or least == middle ^ 1 or middle == most ^ 1:
            return
        key = (int(least) << 64) | (int(middle) << 32) | int(most)
        if key not in self._proved:
            self._proved.add(key)
            self._goals.push(a)
            self._goals.push(b)
            self._goals.push(c)
            self._goals.push(0)

    def state(self, a: i64, b: i64, c: i64, also: i64) -> None:
        """Add the clause of these BDDs and a literal, if not 0. Propagation must imply it."""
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
        self._store.add_proof_clause(literals)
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
            self._store.delete_proof_clause(literals)
