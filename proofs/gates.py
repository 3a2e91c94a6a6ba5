"""Fresh variables defined as gates, by clauses that are blocked on them."""

from collections.abc import Iterable

from proofs.problem import Problem, is_tautology

#: Constants, which may stand wherever a literal does.
TRUE = 1 << 40
FALSE = -TRUE


def simplified(literals: Iterable[int]) -> list[int] | None:
    """The clause without repeats and FALSE, or None if it always holds."""
    clause = dict.fromkeys(literals)
    clause.pop(FALSE, None)
    return None if TRUE in clause or is_tautology(clause) else list(clause)


class Gates:
    """Equal gates are shared, and constants are folded."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        #: By literal: the deepest level among the formula's variables that it reads.
        self._depths = dict(problem.levels)
        self._conjunctions: dict[frozenset[int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._definitions: list[tuple[int, list[list[int]]]] = []

    def every(self, literals: Iterable[int]) -> int:
        negated = simplified(-literal for literal in literals)
        if negated is None:
            return FALSE
        if len(negated) < 2:
            return -negated[0] if negated else TRUE
        key = frozenset(negated)
        if key not in self._conjunctions:
            gate = self._conjunctions[key] = self._problem.fresh()
            self._define(gate, [[gate, *negated], *([-gate, -literal] for literal in negated)])
        return self._conjunctions[key]

    def some(self, literals: Iterable[int]) -> int:
        return -self.every(-literal for literal in literals)

    def choice(self, selector: int, then: int, otherwise: int) -> int:
        if then == otherwise or abs(selector) == TRUE:
            return otherwise if selector == FALSE else then
        if then in (TRUE, selector):
            return self.some((selector, otherwise))
        if then in (FALSE, -selector):
            return self.every((-selector, otherwise))
        # The first line of a definition must hold its deepest input.
        if abs(otherwise) in (TRUE, abs(selector)) or self._depths[otherwise] > self._depths[then]:
            return self.choice(-selector, otherwise, then)
        key = selector, then, otherwise
        if key not in self._choices:
            gate = self._choices[key] = self._problem.fresh()
            positive = [[gate, -selector, -then], [gate, selector, -otherwise]]
            negative = [[-gate, -selector, then], [-gate, selector, otherwise]]
            self._define(gate, positive + negative)
        return self._choices[key]

    def bind(self, variable: int, function: int) -> None:
        """Define an existential of the formula, by a function of what is left of its block."""
        clauses = [simplified((variable, -function)), simplified((-variable, function))]
        self._definitions.append((2 * self._depths[variable], list(filter(None, clauses))))

    def clauses(self) -> list[list[int]]:
        """Every definition, after those of its inputs. The defined variable is the pivot."""
        self._definitions.sort(key=lambda definition: definition[0])
        return [clause for _, clauses in self._definitions for clause in clauses]

    def _define(self, gate: int, clauses: list[list[int]]) -> None:
        depth = max(self._depths[literal] for literal in clauses[0][1:])
        self._depths[gate] = self._depths[-gate] = depth
        self._definitions.append((2 * depth + 1, clauses))
