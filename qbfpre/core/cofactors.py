"""Formulas made of others, on their flat arrays: under assumptions, or joined."""

from typing import Final

from librt.vecs import append, extend, vec
from mypy_extensions import i32, i64

from proofs.flat import FlatQbf
from proofs.formats.polling import POLL_MASK, poll_signals
from qbfpre.core.table import VariableTable

_TRUE: Final = 1
_FALSE: Final = 2


def cofactor(formula: FlatQbf, literals: list[int]) -> tuple[FlatQbf, vec[i32]]:
    """What is left when the literals are true, and the old index of each of its clauses.

    Their variables leave the prefix. Every other one keeps its number and its place in the
    order, so a free variable that loses its last clause is now quantified.
    """
    text: vec[i32] = formula.literals
    values = VariableTable(4 * len(text) + 1024)
    for given in literals:
        values.set(abs(given), _TRUE if given > 0 else _FALSE)
    left, origins = vec[i32](), vec[i32]()
    start: i64 = 0
    for index in range(i64(formula.clause_count)):
        end, is_satisfied = start, False
        while literal := i64(text[end]):
            is_satisfied |= values.get(abs(literal)) == (_TRUE if literal > 0 else _FALSE)
            end += 1
        if not is_satisfied:
            for slot in range(start, end):
                if values.get(abs(i64(text[slot]))) == 0:
                    left = append(left, text[slot])
            left, origins = append(left, 0), append(origins, i32(index))
        start = end + 1
        if index & POLL_MASK == 0:
            poll_signals()
    quantified, levels = _prefix_without(formula, values, left)
    return FlatQbf(formula.max_variable, quantified, levels, left, len(origins)), origins


def _prefix_without(
    formula: FlatQbf, values: VariableTable, left: vec[i32]
) -> tuple[vec[i32], vec[i32]]:
    text: vec[i32] = formula.literals
    variables: vec[i32] = formula.quantified
    depths: vec[i32] = formula.levels
    placed = VariableTable(4 * len(text) + 1024)
    for known in (variables, left):
        for literal in known:
            if literal:
                placed.set(abs(i64(literal)), 1)
    quantified, levels = vec[i32](), vec[i32]()
    for literal in text:
        variable = abs(i64(literal))
        if variable and placed.get(variable) == 0 and values.get(variable) == 0:
            placed.set(variable, 1)
            quantified, levels = append(quantified, i32(variable)), append(levels, 0)
    level: i32 = 0
    for k in range(i64(len(variables))):
        if values.get(i64(variables[k])) == 0:
            level += (level ^ depths[k]) & 1
            quantified, levels = append(quantified, variables[k]), append(levels, level)
    return quantified, levels


def universal_unit(formula: FlatQbf) -> int:
    """The literal of the first clause that has only one, if that is universal. Else 0."""
    text: vec[i32] = formula.literals
    variables: vec[i32] = formula.quantified
    levels: vec[i32] = formula.levels
    universals = VariableTable(4 * len(variables) + 1024)
    for k in range(i64(len(variables))):
        if levels[k] & 1:
            universals.set(i64(variables[k]), 1)
    for k in range(i64(len(text))):
        is_unit = text[k] != 0 and text[k + 1] == 0 and (k == 0 or text[k - 1] == 0)
        if is_unit and universals.get(abs(i64(text[k]))):
            return int(text[k])
    return 0


def joined(first: FlatQbf, second: FlatQbf) -> FlatQbf:
    """The clauses of both, under the prefix of the second."""
    text: vec[i32] = first.literals
    more: vec[i32] = second.literals
    literals = extend(text[:], more) if len(more) else text
    largest = max(first.max_variable, second.max_variable)
    count = first.clause_count + second.clause_count
    return FlatQbf(largest, second.quantified, second.levels, literals, count)
