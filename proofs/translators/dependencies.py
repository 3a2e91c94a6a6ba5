"""Dependency schemes: which deeper variables depend on a variable x."""

from collections import defaultdict
from collections.abc import Iterable

from proofs.translators.problem import Problem


class Dependencies:
    """The standard scheme, under which DepQBF reduces by default. A deeper variable depends on x
    if a chain of clauses joins the two, each sharing with the next an existential deeper than x."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._by_level: dict[int, dict[int, set[int]]] = {}

    def is_independent(self, variable: int, literals: Iterable[int]) -> bool:
        """Does none of these literals depend on the variable?"""
        levels = self._problem.levels
        level = levels[variable]
        if level not in self._by_level:
            self._by_level[level] = self._components(level)
        touched = self._by_level[level]
        deeper = (abs(literal) for literal in literals if levels[literal] > level)
        return all(touched[variable].isdisjoint(touched[other]) for other in deeper)

    def _components(self, level: int) -> dict[int, set[int]]:
        """For each variable, the groups of clauses that hold it, as joined beyond this level."""
        levels, clauses = self._problem.levels, self._problem.clauses
        links: dict[int, list[int]] = defaultdict(list)
        for index, clause in enumerate(clauses):
            for literal in clause:
                if levels[literal] > level and levels[literal] % 2 == 0:
                    links[abs(literal)].append(index)
        touched: dict[int, set[int]] = defaultdict(set)
        unseen = set(range(len(clauses)))
        for component in range(len(clauses)):
            todo = [component]
            while todo:
                if (index := todo.pop()) in unseen:
                    unseen.remove(index)
                    for variable in map(abs, clauses[index]):
                        touched[variable].add(component)
                        todo += links.pop(variable, ())
        return touched


class ResolutionPaths:
    """The reflexive resolution-path scheme. An existential depends on x if paths join one of its
    literals to x, and the other to ¬x.

    A path leaves a clause by an existential that is deeper than x, enters one by the opposite
    literal, and leaves that by another variable. It may pass the dependent variable itself: the
    scheme that forbids this is unsound for Q(D)-resolution.
    """

    def __init__(self, problem: Problem) -> None:
        self._levels = problem.levels
        self._occurrences: dict[int, list[list[int]]] = defaultdict(list)
        for clause in problem.clauses:
            for literal in set(clause):
                self._occurrences[literal].append(clause)
        self._dependents: dict[int, set[int]] = {}

    def is_independent(self, variable: int, literals: Iterable[int]) -> bool:
        if variable not in self._dependents:
            from_negative = self._reached(-variable)
            found = {k for k in self._reached(variable) if -k in from_negative}
            self._dependents[variable] = found | {-k for k in found}
        return self._dependents[variable].isdisjoint(literals)

    def _reached(self, start: int) -> set[int]:
        levels, todo = self._levels, [start]
        reached: set[int] = set()
        while todo:
            entry = todo.pop()
            for clause in self._occurrences[entry]:
                exits = (k for k in clause if k != entry and k not in reached)
                found = [k for k in exits if levels[k] > levels[start] and levels[k] % 2 == 0]
                reached.update(found)
                todo += (-k for k in found)
        return reached
