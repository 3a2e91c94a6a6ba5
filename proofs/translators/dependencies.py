"""Dependency schemes: which deeper variables depend on a variable x."""

from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from functools import cached_property

from proofs.translators.problem import Problem

#: The searches of so many literals are remembered, for each literal of the formula.
_REMEMBERED = 8


def _occurrence_lists(problem: Problem) -> dict[int, list[int]]:
    occurrences: dict[int, list[int]] = defaultdict(list)
    for index, clause in enumerate(problem.clauses):
        for literal in set(clause):
            occurrences[literal].append(index)
    return occurrences


class Dependencies:
    """The standard scheme, under which DepQBF reduces by default. A deeper variable depends on x
    if a chain of clauses joins the two, each sharing with the next an existential deeper than x.

    One union-find over the clauses serves every level. The existentials join their clauses
    innermost first, and each link remembers its level. No path is ever shortened, so levels fall
    towards a root, and the links beyond any level give just the components as they were then.
    Union by size keeps a path logarithmic.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem, self._levels = problem, problem.levels
        self._touched: dict[int, set[int]] = {}

    @cached_property
    def occurrences(self) -> dict[int, list[int]]:
        return _occurrence_lists(self._problem)

    @cached_property
    def _links(self) -> dict[int, tuple[int, int]]:
        """By clause: its parent, and the level of the variable that joined the two."""
        links: dict[int, tuple[int, int]] = {}
        sizes = [1] * len(self._problem.clauses)
        existentials = [v for v, level in self._levels.items() if v > 0 and level % 2 == 0]
        for variable in sorted(existentials, key=self._levels.__getitem__, reverse=True):
            roots = {_root(links, index, -1) for index in self._clauses_of(variable)}
            largest = max(roots, key=sizes.__getitem__, default=0)
            for root in roots - {largest}:
                links[root] = largest, self._levels[variable]
                sizes[largest] += sizes[root]
        return links

    def _clauses_of(self, variable: int) -> list[int]:
        return self.occurrences[variable] + self.occurrences[-variable]

    def is_independent(self, variable: int, literals: Iterable[int]) -> bool:
        """Does none of these literals depend on the variable?"""
        levels, links, level = self._levels, self._links, self._levels[variable]
        if variable not in self._touched:
            self._touched[variable] = {_root(links, k, level) for k in self._clauses_of(variable)}
        touched = self._touched[variable]
        for literal in literals:
            if levels[literal] <= level:
                continue
            if levels[literal] % 2:
                clauses = self._clauses_of(literal)
            else:  # all of its clauses are in one component
                clauses = (self.occurrences[literal] or self.occurrences[-literal])[:1]
            if any(_root(links, index, level) in touched for index in clauses):
                return False
        return True


def _root(links: dict[int, tuple[int, int]], clause: int, level: int) -> int:
    while (link := links.get(clause)) and link[1] > level:
        clause = link[0]
    return clause


class ResolutionPaths:
    """The reflexive resolution-path scheme. An existential depends on x if paths join one of its
    literals to x, and the other to ¬x.

    A path leaves a clause by an existential that is deeper than x, enters one by the opposite
    literal, and leaves that by another variable. It may pass the dependent variable itself: the
    scheme that forbids this is unsound for Q(D)-resolution.

    The searches from x and from ¬x take turns, and go only as far as the question needs. At worst
    that is through the whole formula, once for each universal.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._standard = Dependencies(problem)
        self._searches: dict[int, tuple[_Search, _Search]] = {}
        self._capacity = _REMEMBERED * sum(map(len, problem.clauses))
        self._remembered = 0

    def is_independent(self, variable: int, literals: Collection[int]) -> bool:
        if self._standard.is_independent(variable, literals):
            return True
        if self._remembered > self._capacity:
            self._searches, self._remembered = {}, 0
        if variable not in self._searches:
            occurrences = self._standard.occurrences
            self._searches[variable] = (
                _Search(self._problem, occurrences, variable),
                _Search(self._problem, occurrences, -variable),
            )
        one, other = self._searches[variable]
        before = len(one.reached) + len(other.reached)
        is_joined = _joins(one, other, {sign * k for k in literals for sign in (1, -1)})
        self._remembered += len(one.reached) + len(other.reached) - before
        return not is_joined


class _Search:
    """Breadth first, and a clause at a time."""

    def __init__(self, problem: Problem, occurrences: dict[int, list[int]], start: int) -> None:
        self._problem, self._occurrences, self._level = problem, occurrences, problem.levels[start]
        self.reached: set[int] = set()
        #: The literals by which clauses are yet to be entered, each with its place in their list.
        self.todo = deque([(start, 0)] if occurrences[start] else [])
        self._entries: dict[int, int] = {}

    def advance(self) -> list[int]:
        """Return the literals that are newly reached."""
        entry, place = self.todo.popleft()
        index, levels = self._occurrences[entry][place], self._problem.levels
        if place + 1 < len(self._occurrences[entry]):
            self.todo.append((entry, place + 1))
        # A second visit can only add the literal by which the first came in.
        first = self._entries.setdefault(index, entry)
        exits = set(self._problem.clauses[index]) - {entry} if first == entry else {first}
        deep = (k for k in exits if levels[k] > self._level and levels[k] % 2 == 0)
        found = [k for k in deep if k not in self.reached]
        self.reached.update(found)
        self.todo += [(-k, 0) for k in found if self._occurrences[-k]]
        return found


def _joins(one: _Search, other: _Search, wanted: set[int]) -> bool:
    """Does one search reach a wanted literal, and the other its negation?"""
    if any(k in one.reached and -k in other.reached for k in wanted):
        return True
    while one.todo and other.todo:
        if any(k in wanted and -k in other.reached for k in one.advance()):
            return True
        one, other = other, one
    if not one.todo:
        one, other = other, one
    missing = {k for k in wanted if -k in other.reached}
    while missing and one.todo:
        if not missing.isdisjoint(one.advance()):
            return True
    return False
