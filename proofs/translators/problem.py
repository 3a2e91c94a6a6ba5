"""The formula as the translators see it: in the user's numbers, in plain lists."""

from collections.abc import Iterable

from proofs.flat import MAX_VARIABLE, FlatQbf
from proofs.rejection import Rejected


class Problem:
    def __init__(self, formula: FlatQbf, fresh_above: int) -> None:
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
        self._last = max(formula.max_variable, fresh_above)

    def fresh(self) -> int:
        if self._last >= MAX_VARIABLE:
            raise Rejected(0, "no number is left for a fresh variable")
        self._last += 1
        return self._last

    def require_known(self, literals: Iterable[int], line: int) -> None:
        if unknown := set(literals).difference(self.levels):
            raise Rejected(line, f"the formula has no variable {min(map(abs, unknown))}")


def is_tautology(literals: Iterable[int]) -> bool:
    distinct = set(literals)
    return len(distinct) != len(set(map(abs, distinct)))
