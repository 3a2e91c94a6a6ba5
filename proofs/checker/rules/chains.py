"""The clauses along which a test propagates to its conflict, for a hinted proof."""

from typing import final

from librt.vecs import vec
from mypy_extensions import i64

from proofs.checker.database.arrays import Stack, padded
from proofs.checker.database.clauses import LITERALS, ClauseDatabase
from proofs.checker.rules.root import RootUnits


@final
class Chains:
    """What the formula's own units imply is said once, as a *fact*, and not in every chain.

    A fact lasts until its reason goes, or a fact that it rests on. The kernel keeps the same list.
    """

    def __init__(self, clauses: ClauseDatabase, root: RootUnits) -> None:
        self._clauses = clauses
        self._root = root
        self._facts: dict[int, int] = {}
        self._drawn: dict[int, list[tuple[int, int]]] = {}
        self._marks = vec[i64]()
        self._stamp: i64 = 0
        self._todo = Stack()
        #: The reasons of the facts that are new since this was last emptied.
        self.new_facts: list[int] = []

    def forget(self, record: i64) -> None:
        """The clause has gone."""
        if not self._facts:
            return
        unfounded = [(literal, int(record)) for literal in self._clauses.literals(record)]
        while unfounded:
            literal, reason = unfounded.pop()
            if self._facts.get(literal) == reason:
                del self._facts[literal]
                unfounded += self._drawn.pop(literal, [])

    def of(self, literals: list[int]) -> list[int] | None:
        """The records that refute these literals all being false, or None."""
        root, propagator = self._root, self._root.propagator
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
        propagator = self._root.propagator
        trail = propagator.trail
        self._marks = padded(self._marks, len(propagator.reasons))
        self._stamp += 2  # on the trail; one more once it is needed
        for index in range(trail.size):
            self._marks[trail.items[index] >> 1] = self._stamp
        chain = [int(conflict)]
        self._need(conflict)
        for index in range(trail.size - 1, -1, -1):
            variable = trail.items[index] >> 1
            if self._marks[variable] > self._stamp and propagator.reasons[variable]:
                chain.append(propagator.reasons[variable])
                self._need(propagator.reasons[variable])
        chain.reverse()
        return chain

    def _need(self, record: i64) -> None:
        for index in range(record + LITERALS, self._clauses.end(record)):
            literal = i64(self._clauses.arena[index])
            if self._root.propagator.values[literal] >= 0:
                continue
            if self._marks[literal >> 1] >= self._stamp:
                self._marks[literal >> 1] = self._stamp + 1
            else:
                self._establish(literal ^ 1)

    def _establish(self, fact: i64) -> None:
        todo = self._todo
        todo.push(fact)
        while todo.size:
            literal = todo.items[todo.size - 1]
            if literal in self._facts:
                todo.size -= 1
                continue
            reason = self._root.propagator.reasons[literal >> 1]
            grounds = [k ^ 1 for k in self._clauses.literals(reason) if k != literal]
            missing = [ground for ground in grounds if ground not in self._facts]
            for ground in missing:
                todo.push(ground)
            if not missing:
                self._facts[literal] = reason
                self.new_facts.append(reason)
                for ground in grounds:
                    self._drawn.setdefault(ground, []).append((literal, reason))
