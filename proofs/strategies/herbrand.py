"""Herbrand functions from a plain refutation without EUR.

Undoing a universal reduction makes the clause's universals from the pivot inward false where
the rest of it is false. Undoing QRATU, or the addition of a QRAT clause, applies its witness.
"""

from proofs.checker.database.clauses import USED
from proofs.checker.database.numbering import Variables
from proofs.checker.rules.redundancy import IMPLIED, INNERMOST, Rules
from proofs.checker.rules.witness import Witness, witness_of
from proofs.strategies.builder import StrategyBuilder


class HerbrandObserver:
    def __init__(self, variables: Variables) -> None:
        self.builder = StrategyBuilder(variables, universal_wins=True)
        self._variables = variables

    def concluded(self, rules: Rules) -> None:
        reduced = rules.root.abstraction.reduced.to_list()
        while reduced:
            unit, record = reduced.pop(), reduced.pop()
            if rules.clauses.has(record, USED):
                universals = filter(self._variables.is_universal, rules.clauses.literals(record))
                self._falsify(list(universals), [unit] if unit else [])

    def justified(self, rules: Rules, kind: int, rule: int) -> None:
        if rule == INNERMOST:
            literals, level = rules.clause.to_list(), self._variables.level
            depth = level(literals[0])
            inner = [literal for literal in literals if level(literal) >= depth]
            self._falsify(inner, [literal for literal in literals if level(literal) < depth])
        elif rule != IMPLIED:
            self.builder.undo(witness_of(rules, rule))

    def revived(self, rules: Rules, record: int) -> None:
        """A strategy that falsifies a formula also falsifies one with more clauses."""

    def _falsify(self, universals: list[int], unless: list[int]) -> None:
        for literal in universals:
            self.builder.undo(Witness(literal ^ 1, [unless], True, 0))
