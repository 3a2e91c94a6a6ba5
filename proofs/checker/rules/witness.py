"""What a checked step contributes to a winning strategy."""

from typing import NamedTuple

from proofs.checker.rules.redundancy import BLOCKED, Rules


class Witness(NamedTuple):
    """Undoing the step makes `literal` true where all `clauses` hold, or with `unless`, where
    they do not. Literals are dense, and none is deeper than `block_end`."""

    literal: int
    clauses: list[list[int]]
    unless: bool
    block_end: int


def witness_of(rules: Rules, rule: int) -> Witness:
    """The witness of the step that just passed as BLOCKED or QRAT.

    The winner gives an existential pivot the value true, and a universal one false. That is
    safe where the outer part of every clause with the opposite pivot is true.
    """
    pivot, *others = rules.clause.to_list()
    variables, end = rules.variables, rules.block_end
    literal = pivot ^ 1 if variables.is_universal(pivot) else pivot
    outer = [other for other in others if variables.level(other) <= end]
    if rule == BLOCKED or len(outer) == len(others):
        # Those parts are true wherever this clause's is false, and nowhere else does it matter.
        return Witness(literal, [outer], True, end)
    candidates = rules.root.occurrences.outer_clauses(pivot ^ 1, end)
    return Witness(literal, candidates, False, end)
