"""Every winning move of the outermost block, from one run of the preprocessor.

The block is frozen, so the output has the same winning assignments as the input. Each one that is
found is then made to lose, by a blocking clause or its dual. So none comes twice, and the list is
whole once the player loses.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Unpack

from qbfpre.certificates.proof_files import as_formula
from qbfpre.core.packing import renumbered
from qbfpre.errors import OptionError
from qbfpre.formats.files import File
from qbfpre.formats.names import own_part
from qbfpre.formula import Formula, flat, from_flat
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.solvers import builtin, outer_assignment
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.job import PREPROCESSING_SHARE
from qbfpre.solvers.solving import Solution, solve

Move = tuple[int, ...]
_LISTING = "the list of moves"


class Incomplete(SolverError):
    """There may be more moves than were listed."""


def winning_moves(
    formula: Formula | File,
    options: Options | None = None,
    *,
    limit: int | None = None,
    solver: str | Sequence[str] | None = None,
    jobs: int | None = None,
    **overrides: Unpack[Overrides],
) -> Iterator[Move]:
    """Yield each assignment of the outermost block with which that block's player wins.

    The other arguments are those of `solve`. If the time runs out or the solver gives up, the
    generator raises SolverError.
    """
    options = settings.merged(options, overrides)
    settings.plan(options)
    if limit is not None and (not isinstance(limit, int) or limit < 1):
        raise OptionError("--limit must be 1 or more")
    return islice(_moves(as_formula(formula), options, solver, jobs), limit)


def _moves(
    formula: Formula, options: Options, solver: str | Sequence[str] | None, jobs: int | None
) -> Iterator[Move]:
    deadline = Deadline(settings.seconds_allowed(options))
    goal, block = outer_assignment.outermost(formula)
    variables = own_part(formula, block)
    options = replace(
        options, keep=True, time_limit=None, timeout=None, freeze=(), freeze_outermost=False
    )
    left = preprocess(
        formula, options, freeze=variables, stop=lambda: deadline.has_used(PREPROCESSING_SHARE)
    ).formula
    # Dense numbers leave some free for `_excluding`, whatever the header says.
    dense, numbers = renumbered(flat(left))
    own = set(variables)
    present = {old: new for new, old in enumerate(numbers, 1) if old in own}
    found: list[Move] = []
    try:
        while present or not found:
            others = _excluding(from_flat(dense), found, goal)
            solution = _solve_again(others, options, solver, jobs, deadline)
            if solution.verdict != goal:
                return
            true = set(solution.assignment)
            assert all(v in true or -v in true for v in present.values())
            found.append(tuple(v if v in true else -v for v in present.values()))
            value = {old: old if new in true else -old for old, new in present.items()}
            # A variable that has vanished may take either value.
            choices = ((value[v],) if v in value else (-v, v) for v in variables)
            for count, move in enumerate(product(*choices)):
                if count:
                    deadline.left(_LISTING)
                yield move
    except GaveUp as reason:
        raise Incomplete(f"the list is incomplete: {reason}") from None


def _solve_again(
    formula: Formula,
    options: Options,
    solver: str | Sequence[str] | None,
    jobs: int | None,
    deadline: Deadline,
) -> Solution:
    """With the caller's effort, bounds and plugins. Raises GaveUp.

    A solver that was named gets the formula with no more preprocessing. Otherwise the caller's
    techniques run; and if they cannot decide it, those of the preset that are not switched off.
    """
    switched_off = {name: False for name, is_on in options.techniques.items() if not is_on}
    preset = replace(options, only=None, pipeline=None)
    attempts = [options] if preset == options else [options, preset]
    if solver not in (None, builtin.NAME, [builtin.NAME]):
        attempts = [replace(options, only=[], pipeline=None, techniques=switched_off)]
    for attempt in attempts:
        seconds = deadline.left(_LISTING)
        solution = solve(formula, attempt, solver=solver, jobs=jobs, move=True, timeout=seconds)
        if solution.verdict is not None:
            return solution
    raise GaveUp(solution.notes[-1])


def _excluding(formula: Formula, moves: list[Move], goal: bool) -> Formula:
    """The same game, but the outermost block's player loses with these moves."""
    if goal or not moves:
        blocking = [[-literal for literal in move] for move in moves]
        return Formula(formula.prefix, formula.clauses + blocking)
    spared = formula.num_variables + 1
    picks = range(spared + 1, spared + 1 + len(moves))
    clauses = [[*clause, spared] for clause in formula.clauses]
    clauses.append([-spared, *picks])
    clauses += (
        [-pick, literal] for pick, move in zip(picks, moves, strict=True) for literal in move
    )
    return Formula([*formula.prefix, ("e", [spared, *picks])], clauses)
