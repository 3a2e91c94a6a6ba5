"""Between Python's lists and the flat arrays of a formula."""

from collections.abc import Iterable
from operator import index

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from proofs.flat import MAX_VARIABLE, FlatQbf
from proofs.formats.polling import POLL_MASK, poll_signals
from qbfpre.core.table import VariableTable
from qbfpre.errors import InputError


def pack(
    prefix: Iterable[tuple[str, Iterable[object]]],
    clauses: Iterable[Iterable[object]],
    max_variable: int,
) -> FlatQbf:
    quantified = vec[i32]()
    levels = vec[i32]()
    level_of: dict[int, int] = {}
    level = 0
    for quantifier, block in prefix:
        if quantifier != "a" and quantifier != "e":
            raise InputError(f"a quantifier is 'a' or 'e', not {quantifier!r}")
        for item in block:
            variable = _literal(item)
            if len(quantified) & POLL_MASK == 0:
                poll_signals()
            if variable < 0:
                raise InputError(f"the prefix takes variables, not the literal {variable}")
            if (level % 2 == 1) != (quantifier == "a"):
                level += 1
            if variable not in level_of:
                level_of[variable] = level
                quantified = append(quantified, i32(variable))
                levels = append(levels, i32(level))
                max_variable = max(max_variable, variable)
            elif level_of[variable] != level:
                raise InputError(f"variable {variable} is in two different blocks")
    literals = vec[i32]()
    count = 0
    for clause in clauses:
        for item in clause:
            literal = _literal(item)
            literals = append(literals, i32(literal))
            max_variable = max(max_variable, abs(literal))
        literals = append(literals, 0)
        count += 1
        if count & POLL_MASK == 0:
            poll_signals()
    return FlatQbf(max_variable, quantified, levels, literals, count)


def _literal(item: object) -> int:
    value = item if type(item) is int else _integer(item)
    if value == 0 or abs(value) > MAX_VARIABLE:
        raise InputError(f"{value} is no literal: variables run from 1 to {MAX_VARIABLE}")
    return value


def _integer(item: object) -> int:
    if isinstance(item, bool) or not hasattr(item, "__index__"):
        raise InputError(f"a literal is an integer, not {item!r}")
    return index(item)


def unpack_clauses(literals: vec[i32]) -> list[list[int]]:
    clauses: list[list[int]] = []
    clause: list[int] = []
    for literal in literals:
        if literal:
            clause.append(int(literal))
        else:
            clauses.append(clause)
            clause = []
    return clauses


def unpack_prefix(quantified: vec[i32], levels: vec[i32]) -> list[tuple[str, list[int]]]:
    prefix: list[tuple[str, list[int]]] = []
    for k in range(i64(len(quantified))):
        if k == 0 or levels[k] != levels[k - 1]:
            prefix.append(("a" if levels[k] & 1 else "e", []))
        prefix[-1][1].append(int(quantified[k]))
    return prefix


def renumbered(formula: FlatQbf) -> tuple[FlatQbf, list[int]]:
    """The variables that occur as 1 to n, in their old order; and their old numbers.

    Every variable of the prefix must occur, as in a run's output.
    """
    text: vec[i32] = formula.literals
    table = VariableTable(4 * len(text) + 1024)
    for literal in text:
        if literal:
            table.set(abs(i64(literal)), 1)
    old = table.keys()
    for k in range(i64(len(old))):
        table.set(i64(old[k]), k + 1)
    literals = vec[i32](capacity=len(text))
    for literal in text:
        number = i32(table.get(abs(i64(literal))))
        literals = append(literals, -number if literal < 0 else number)
    variables: vec[i32] = formula.quantified
    quantified = vec[i32]([i32(table.get(i64(variable))) for variable in variables])
    dense = FlatQbf(len(old), quantified, formula.levels, literals, formula.clause_count)
    return dense, [int(variable) for variable in old]
