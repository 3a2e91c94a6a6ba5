"""The winner's outermost assignment, confirmed or found with a solver that tells truth values.

The search fixes the block's variables in runs. Invariant: the values so far extend to a winning
assignment. It holds at first, since the player is known to win. A run is fixed only if the player
still wins under it; and if one value of a single variable loses, the other must win.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

from qbfpre.formula import Formula, free_variables
from qbfpre.solvers import evident_verdict
from qbfpre.solvers.deadline import Deadline
from qbfpre.solvers.external import SolverError


class NoWinningMove(SolverError):
    """The player who was said to win does not."""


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


def padded(values: Collection[int], block: Block) -> tuple[int, ...]:
    """A value for each variable of the block. Only for where the missing ones cannot matter."""
    true = set(values)
    return tuple(v if v in true else -v for v in block.variables)


def given_part(values: Collection[int], block: Block) -> list[int]:
    """Without the variables outside the block, and those that have both signs."""
    given, own = set(values), set(block.variables)
    return sorted((k for k in given if abs(k) in own and -k not in given), key=abs)


def winning(
    formula: Formula,
    values: Collection[int],
    decide: Callable[[Formula], bool],
    deadline: Deadline,
) -> tuple[int, ...]:
    """A winning assignment of the outermost block, whose player is known to have one.

    It tries `values` first, with false for the rest; if that wins, one call was enough. A run that
    loses is split, at first between the given values and the others, and then in halves. So an
    assignment that differs from the first try in few places takes few calls.
    """
    block = outermost(formula)
    given = given_part(values, block)
    missing = sorted(set(block.variables).difference(map(abs, given)))
    runs, move = [[*given, *(-variable for variable in missing)]], []
    cut = len(given) if missing else 0

    def wins(rest: Formula) -> bool:
        verdict = evident_verdict(rest)
        return (decide(rest) if verdict is None else verdict) == block.goal

    is_confirmed = False
    while runs:
        run = runs.pop()
        if is_confirmed := wins(rest := assign(formula, run)):
            formula = rest
            move += run
        elif len(run) > 1:
            deadline.left("the search for a move")
            cut = cut or len(run) // 2
            runs += [run[cut:], run[:cut]]
            cut = 0
        else:
            move += (forced := [-literal for literal in run])
            formula = assign(formula, forced)
    # A last value that was inferred, not tried, rests on every earlier verdict.
    if not is_confirmed and not wins(formula):
        raise NoWinningMove("the solver's verdicts contradict each other")
    assert len(move) == len(block.variables)
    return tuple(sorted(move, key=abs))


def assign(formula: Formula, literals: Collection[int]) -> Formula:
    """What is left of the formula when the literals are true."""
    true = set(literals)
    clauses = [[k for k in c if -k not in true] for c in formula.clauses if true.isdisjoint(c)]
    occurring = {abs(literal) for clause in clauses for literal in clause}
    prefix = [(q, [v for v in block if v in occurring]) for q, block in formula.prefix]
    return Formula(prefix, clauses, num_variables=formula.num_variables)
