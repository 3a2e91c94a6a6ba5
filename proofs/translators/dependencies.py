"""The standard dependency scheme, under which DepQBF reduces by default.

A deeper variable depends on x if a chain of clauses joins the two, each sharing with the next
an existential that is deeper than x.
"""

from collections import defaultdict
from collections.abc import Iterable

from proofs.translators.problem import Problem


class Dependencies:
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
