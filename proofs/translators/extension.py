"""Fresh variables defined as gates, by clauses that are blocked on them."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Final, final

from mypy_extensions import i64

from proofs.translators.problem import Problem, is_tautology

#: Constants, which may stand wherever a literal does.
TRUE: Final = 1 << 40
FALSE: Final = -TRUE

WIDEST: Final = 32
RUN_BITS: Final = 4


def simplified(literals: Iterable[int]) -> list[int] | None:
    """The clause without repeats and FALSE, or None if it always holds."""
    clause = dict.fromkeys(literals)
    clause.pop(FALSE, None)
    return None if TRUE in clause or is_tautology(clause) else list(clause)


@final
class Gates:
    """Equal gates are shared, and constants are folded."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        #: By literal: the deepest level among the formula's variables that it reads.
        self._depths = dict(problem.levels)
        self._disjunctions: dict[frozenset[int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._definitions: list[tuple[int, list[list[int]]]] = []

    def every(self, literals: Iterable[int]) -> int:
        return -self.some([-literal for literal in literals])

    def some(self, literals: Iterable[int]) -> int:
        """A wide gate is a tree over runs of variables, which similar clauses then share."""
        inputs = simplified(literals)
        shift: i64 = 0
        while inputs and len(inputs) > WIDEST:
            shift += RUN_BITS
            runs: dict[int, list[int]] = defaultdict(list)
            for literal in inputs:
                runs[abs(literal) >> shift].append(literal)
            inputs = simplified(map(self._disjunction, runs.values()))
        return TRUE if inputs is None else self._disjunction(inputs)

    def _disjunction(self, inputs: list[int]) -> int:
        if len(inputs) < 2:
            return inputs[0] if inputs else FALSE
        key = frozenset(inputs)
        if key not in self._disjunctions:
            gate = self._disjunctions[key] = self._problem.fresh()
            self._define(gate, [[-gate, *inputs], *[[gate, -literal] for literal in inputs]])
        return self._disjunctions[key]

    def choice(self, selector: int, then: int, otherwise: int) -> int:
        if then == otherwise or abs(selector) == TRUE:
            return otherwise if selector == FALSE else then
        key = selector, then, otherwise
        if key not in self._choices:
            self._choices[key] = self._new_choice(selector, then, otherwise)
        return self._choices[key]

    def _new_choice(self, selector: int, then: int, otherwise: int) -> int:
        if then in (TRUE, selector):
            return self.some((selector, otherwise))
        if then in (FALSE, -selector):
            return -self.some((selector, -otherwise))
        # The first line of a definition must hold its deepest input.
        if abs(otherwise) in (TRUE, abs(selector)) or self._depths[otherwise] > self._depths[then]:
            return self.choice(-selector, otherwise, then)
        if (negated := self._choices.get((selector, -then, -otherwise))) is not None:
            return -negated
        gate = self._problem.fresh()
        positive = [[gate, -selector, -then], [gate, selector, -otherwise]]
        self._define(gate, [*positive, [-gate, -selector, then], [-gate, selector, otherwise]])
        return gate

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
