"""Every winning move of the outermost block, from one run of the preprocessor."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice, product
from typing import Unpack

from qbfpre.certificates.proof_files import as_formula
from qbfpre.errors import OptionError
from qbfpre.formats.files import File
from qbfpre.formats.names import own_part
from qbfpre.formula import Formula
from qbfpre.pipeline import settings
from qbfpre.pipeline.options import Options, Overrides
from qbfpre.pipeline.preprocessing import preprocess
from qbfpre.solvers import builtin, outer_assignment
from qbfpre.solvers.deadline import Deadline, GaveUp
from qbfpre.solvers.external import SolverError
from qbfpre.solvers.job import PREPROCESSING_SHARE
from qbfpre.solvers.solving import solve

Move = tuple[int, ...]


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
    options = replace(options, keep=True, time_limit=None, timeout=None, freeze_outermost=False)
    left = preprocess(
        formula, options, freeze=variables, stop=lambda: deadline.has_used(PREPROCESSING_SHARE)
    ).formula
    present = {variable for _, each in left.prefix for variable in each}.intersection(variables)
    rest = Options(only=[] if solver not in (None, builtin.NAME, [builtin.NAME]) else None)
    found: list[Move] = []
    while present or not found:
        try:
            seconds = deadline.left("the list of moves")
        except GaveUp as reason:
            raise Incomplete(f"the list is incomplete: {reason}") from None
        others = _excluding(left, found, goal)
        solution = solve(others, rest, solver=solver, jobs=jobs, move=True, timeout=seconds)
        if solution.verdict is None:
            raise Incomplete(f"the list is incomplete: {solution.notes[-1]}")
        if solution.verdict != goal:
            return
        true = set(solution.assignment)
        found.append(tuple(v if v in true else -v for v in present))
        # A variable that has vanished may take either value.
        yield from product(
            *((v if v in true else -v,) if v in present else (-v, v) for v in variables)
        )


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
