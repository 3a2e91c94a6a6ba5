"""The winner's first move, confirmed or found with a solver that tells only truth values."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from qbfpre.formula import Formula, free_variables
from qbfpre.solvers import evident_verdict
from qbfpre.solvers.external import SolverError


class Block(NamedTuple):
    #: The truth value that its player wants: True for an existential block.
    goal: bool
    variables: list[int]


def outermost(formula: Formula) -> Block:
    """Free variables count as existential and outermost."""
    prefix = formula.prefix
    free = set(free_variables(formula))
    quantifier, first = prefix[0] if prefix else ("e", [])
    if quantifier == "a" and not free:
        return Block(False, sorted(first))
    return Block(True, sorted(free.union(first if quantifier == "e" else ())))


def completed(values: Collection[int], block: Block) -> tuple[int, ...]:
    """A value for each variable of the block: false where none is given."""
    true = set(values)
    return tuple(v if v in true else -v for v in block.variables)


def from_solver(
    formula: Formula,
    verdict: bool,
    values: tuple[int, ...],
    decide: Callable[[Formula], bool],
    is_doubted: bool,
) -> tuple[int, ...]:
    """The values that a solver printed for the winner's block; if they will not do, a search's."""
    block = outermost(formula)
    if values and (verdict or not is_doubted):
        return values
    if block.goal != verdict:
        return ()
    if values and _is_winning(formula, block, completed(values, block), decide):
        return completed(values, block)
    return tuple(search(formula, block, decide))


def _is_winning(
    formula: Formula, block: Block, move: Collection[int], decide: Callable[[Formula], bool]
) -> bool:
    rest = assign(formula, move)
    verdict = evident_verdict(rest)
    return (decide(rest) if verdict is None else verdict) == block.goal


def search(formula: Formula, block: Block, decide: Callable[[Formula], bool]) -> list[int]:
    """A winning move of the block's player, who is known to have one.

    It tries to make a run of variables false at once, and halves the run if that loses. So a
    move with few true variables, such as a plan, takes few calls.
    """

    def wins(move: list[int]) -> bool:
        return _is_winning(formula, block, move, decide)

    def extend(move: list[int], variables: Sequence[int]) -> list[int]:
        attempt = [*move, *(-variable for variable in variables)]
        if not variables or wins(attempt):
            return attempt
        if len(variables) == 1:
            return [*move, *variables]
        half = len(variables) // 2
        return extend(extend(move, variables[:half]), variables[half:])

    move = extend([], block.variables)
    # A last value that was inferred, not tried, rests on every earlier verdict.
    if move and move[-1] > 0 and not wins(move):
        raise SolverError("the solver's verdicts contradict each other")
    return move


def assign(formula: Formula, literals: Collection[int]) -> Formula:
    """What is left of the formula when the literals are true."""
    true = set(literals)
    clauses = [[k for k in c if -k not in true] for c in formula.clauses if true.isdisjoint(c)]
    occurring = {abs(literal) for clause in clauses for literal in clause}
    prefix = [(q, [v for v in block if v in occurring]) for q, block in formula.prefix]
    return Formula(prefix, clauses, num_variables=formula.num_variables)
