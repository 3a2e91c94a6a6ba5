"""The formula as the translators see it: in the user's numbers, in plain lists."""

from collections.abc import Iterable, Sequence

from proofs.flat import MAX_VARIABLE, FlatQbf
from proofs.rejection import Rejected


class Problem:
    def __init__(self, formula: FlatQbf, fresh_above: int, numbers: Sequence[int]) -> None:
        """If the solver saw the variables as 1 to n, `numbers` has their own, in that order."""
        #: As they were written.
        self.clauses: list[list[int]] = [[]]
        literals = list(formula.literals)
        for literal in literals:
            if literal:
                self.clauses[-1].append(literal)
            else:
                self.clauses.append([])
        self.clauses.pop()
        levels = dict.fromkeys(map(abs, filter(None, literals)), 0)
        levels.update(zip(formula.quantified, formula.levels, strict=True))
        #: By literal of either sign.
        self.levels = levels | {-variable: level for variable, level in levels.items()}
        self._own = {s * k: s * v for k, v in enumerate(numbers, 1) for s in (1, -1)}
        self._last = max(formula.max_variable, fresh_above)

    def fresh(self) -> int:
        if self._last >= MAX_VARIABLE:
            raise Rejected(0, "no number is left for a fresh variable")
        self._last += 1
        return self._last

    def own(self, literals: list[int], line: int) -> list[int]:
        """A solver's literals as the formula's."""
        if unknown := set(literals).difference(self._own or self.levels):
            raise Rejected(line, f"the formula has no variable {min(map(abs, unknown))}")
        return [self._own[literal] for literal in literals] if self._own else literals


def is_tautology(literals: Iterable[int]) -> bool:
    distinct = set(literals)
    return len(distinct) != len(set(map(abs, distinct)))
