"""A refutation by partial expansion (∀Exp+Res) as QRAT, after Kiesl and Seidl.

Define each copy of an existential as equal to its original. Add the instances of the clauses,
over the copies and with their universals still in them. Delete the formula and the definitions.
No path then joins a universal with its opposite, so EUR removes them, innermost first. What is
left is propositional, and the caller adds the lemmas that refute it.

Both `refine` and the translator of FERP come this way.
"""

from collections import defaultdict
from typing import Protocol


class Target(Protocol):
    """The formula that is refuted, and its trace. Literals are signed integers."""

    def copy_of(self, copy: int) -> tuple[int, int]:
        """A copy's variable in the trace, and its original: the same, if it needs no other."""

    def level(self, literal: int) -> int: ...

    def add(self, literals: list[int]) -> None: ...

    def delete(self, literals: list[int]) -> None: ...

    def reduce(self, literals: list[int], universal: int) -> None: ...

    def delete_formula(self) -> None: ...


class Instances:
    """Every copy that the lemmas use must be named before `detach`."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._names: dict[int, int] = {}
        self._definitions: list[list[int]] = []
        self._occurrences: dict[int, list[list[int]]] = defaultdict(list)

    def named(self, clause: list[int]) -> list[int]:
        """A clause over copies, in the trace's variables. Each is defined on first use."""
        names = self._names
        for literal in clause:
            if literal not in names:
                self._define(abs(literal))
        return [names[literal] for literal in clause]

    def _define(self, copy: int) -> None:
        variable, original = self._target.copy_of(copy)
        self._names[copy], self._names[-copy] = variable, -variable
        if variable != original:
            for definition in ([variable, -original], [-variable, original]):
                self._target.add(definition)
                self._definitions.append(definition)

    def add(self, instance: list[int], universals: list[int]) -> None:
        """`universals` are those of the clause that this is an instance of."""
        clause = self.named(instance) + universals
        self._target.add(clause)
        for literal in universals:
            self._occurrences[literal].append(clause)

    def detach(self) -> None:
        """Leave only the instances, without their universals."""
        target = self._target
        target.delete_formula()
        for definition in self._definitions:
            target.delete(definition)
        for literal in sorted(self._occurrences, key=lambda k: (-target.level(k), abs(k), k < 0)):
            for clause in self._occurrences[literal]:
                target.reduce(clause, literal)
                clause[clause.index(literal)] = clause[-1]
                clause.pop()
