"""The clauses along which a test propagates to its conflict: the hints of an LRAT-style proof.

What the formula's own units imply is said once, as a root-level unit, and not in every chain.
Invariant: `_units` and `_drawn` are the kernel's tables of those names, after the lines so far.
"""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from proofs.checker.database.arrays import Stack, padded
from proofs.checker.database.clauses import LITERALS
from proofs.checker.rules.redundancy import Rules


@final
class Chains:
    """It names a clause by its number in the hinted proof, which outlasts garbage collection."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._clauses = rules.clauses
        self._units: dict[int, int] = {}
        self._drawn: dict[int, list[tuple[int, int]]] = {}
        self._marks = vec[i64]()
        self._stamp: i64 = 0
        self._todo = Stack()
        self._falsified = 0
        #: The reasons of the root-level units that are new since this was last emptied.
        self.new_units: list[int] = []

    def forget(self, record: i64) -> None:
        """The clause has gone. So do the units that it gave, and all that rest on those."""
        if not self._units:
            return
        number = int(self._clauses.number(record))
        unfounded = [(k, number) for k in self._clauses.literals(record) if k in self._units]
        while unfounded:
            self._clauses.tick(1)
            literal, reason = unfounded.pop()
            if self._units.get(literal) == reason:
                del self._units[literal]
                unfounded += self._drawn.pop(literal, [])

    def of(self, literals: list[int]) -> list[int] | None:
        """The clauses that refute these literals all being false, or None."""
        root, propagator = self._rules.root, self._rules.root.propagator
        root.settle()
        depth: i64 = -1
        is_refuted = False
        for literal in literals:
            depth = max(depth, self._clauses.variables.level(literal))
            is_refuted = is_refuted or propagator.falsify(literal)
        is_refuted = is_refuted or propagator.is_inconsistent() or propagator.propagate()
        if not is_refuted:
            propagator.backtrack(0)
            root.abstraction.start()
            for literal in literals:
                propagator.falsify(literal)
            propagator.propagate()
            is_refuted = root.abstraction.conflicts(depth)
        chain = self._chain(propagator.conflict) if is_refuted else None
        propagator.backtrack(0)
        return chain

    def _chain(self, conflict: i64) -> list[int]:
        if conflict == 0:
            return []
        propagator = self._rules.root.propagator
        trail = propagator.trail
        self._marks = padded(self._marks, len(propagator.reasons))
        self._stamp += 2  # on the trail; one more once it is needed
        self._falsified = 0
        for index in range(trail.size):
            self._marks[trail.items[index] >> 1] = self._stamp
        chain = [int(self._clauses.number(conflict))]
        self._need(conflict)
        for index in range(trail.size - 1, -1, -1):
            variable = trail.items[index] >> 1
            if self._marks[variable] > self._stamp and propagator.reasons[variable]:
                chain.append(int(self._clauses.number(propagator.reasons[variable])))
                self._need(propagator.reasons[variable])
        chain.reverse()
        return [self._falsified] if self._falsified else chain

    def _need(self, record: i64) -> None:
        values = self._rules.root.propagator.values
        self._clauses.tick_for(record)
        for index in range(record + LITERALS, self._clauses.end(record)):
            literal = i64(self._clauses.arena[index])
            if values[literal] >= 0:
                continue
            if self._marks[literal >> 1] >= self._stamp:
                self._marks[literal >> 1] = self._stamp + 1
            else:
                self._establish(literal ^ 1)

    def _establish(self, unit: i64) -> None:
        """Tell the kernel of this root-level unit, after those that it rests on.

        Where the formula's units clash, the kernel may know the opposite one. The reason is then
        false under its units, which refutes anything.
        """
        todo = self._todo
        todo.size = 0
        todo.push(unit)
        while todo.size and not self._falsified:
            literal = todo.items[todo.size - 1]
            if literal in self._units:
                todo.size -= 1
                continue
            reason = self._rules.root.propagator.reasons[literal >> 1]
            assert self._clauses.copies(reason) > 0, "a root-level unit has a live reason"
            self._clauses.tick_for(reason)
            premises = [k ^ 1 for k in self._clauses.literals(reason) if k != literal]
            missing = [premise for premise in premises if premise not in self._units]
            for premise in missing:
                todo.push(premise)
            if not missing:
                self._learn(literal, int(self._clauses.number(reason)), premises)

    def _learn(self, literal: int, reason: int, premises: list[int]) -> None:
        if literal ^ 1 in self._units:
            self._falsified = reason
            return
        self._units[literal] = reason
        self.new_units.append(reason)
        for premise in premises:
            self._drawn.setdefault(premise, []).append((literal, reason))
