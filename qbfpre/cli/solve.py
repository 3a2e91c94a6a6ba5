"""`qbfpre solve`."""

from collections.abc import Iterator
from typing import Annotated

from qbfpre.cli import EXIT_CODES, say_notes
from qbfpre.cli.parameters import operand
from qbfpre.cli.phases import reporting
from qbfpre.cli.solver_names import require_installed
from qbfpre.cli.verdicts import print_answer
from qbfpre.core.naming import listed_literals
from qbfpre.errors import OptionError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.names import as_written, chosen_outputs
from qbfpre.formats.reading import read
from qbfpre.formula import Formula, name_of
from qbfpre.peers.arguments import Request
from qbfpre.pipeline import command_flags
from qbfpre.solvers import solving
from qbfpre.solvers.enumeration import Incomplete, winning_moves
from qbfpre.solvers.outer_assignment import outermost

FLAGS = command_flags.SOLVE
EXAMPLES = (
    "qbfpre solve --qdo in.qdimacs",
    "qbfpre solve --time-limit 600 --qrat proof.qrat --skolem plan.aig in.qdimacs",
)


def main(
    request: Request,
    source: Annotated[
        str, operand("IN", "QDIMACS or QCIR, plain or compressed; - or nothing is stdin")
    ] = "-",
    *,
    assume: list[str] | None = None,
    solver: list[str] | None = None,
    jobs: int | None = None,
    every: bool = False,
    limit: int | None = None,
    qdo: bool = False,
    qrat: str | None = None,
    qratplus: str | None = None,
    skolem: str | None = None,
    herbrand: str | None = None,
    outputs: list[str] | None = None,
    partial: bool = False,
    force: bool = False,
    verbose: bool = False,
    stats_json: str | None = None,
) -> int:
    """Preprocess, solve, and answer for IN. Exits 10 if true, 20 if false, 0 with no verdict.

    Here --time-limit covers preprocessing and the solver together.
    """
    say_notes(request.notes)
    files = {"--qrat": qrat, "--qratplus": qratplus, "--skolem": skolem, "--herbrand": herbrand}
    guard({"IN": source}, {"the answer": "-", **files, "--stats-json": stats_json})
    if every and (outputs or partial or any(file is not None for file in files.values())):
        raise OptionError("--all writes no proof or strategy")
    if limit is not None and not every:
        raise OptionError("--limit belongs to --all")
    if every and (verbose or stats_json is not None):
        raise OptionError("-v and --stats-json describe one solve, so they do not go with --all")
    require_installed(solver or ())
    if every:
        formula = read(source, force=force).assume(listed_literals(assume))
        moves = winning_moves(formula, request.options, limit=limit, solver=solver, jobs=jobs)
        return _list_moves(formula, moves)
    with reporting(verbose, stats_json) as phases:
        formula = read(source, force=force)
        solution = solving.solve(
            formula,
            request.options,
            freeze=as_written(formula, request.options.freeze),
            assume=listed_literals(assume),
            solver=solver,
            jobs=jobs,
            move=qdo,
            qrat=qrat,
            qratplus=qratplus,
            skolem=skolem,
            herbrand=herbrand,
            outputs=chosen_outputs(formula, outputs),
            partial=partial,
            progress=phases.update,
        )
        phases.solution = solution
    say_notes(solution.notes)
    print_answer(formula, solution.verdict, solution.assignment)
    return EXIT_CODES[solution.verdict]


def _list_moves(formula: Formula, moves: Iterator[tuple[int, ...]]) -> int:
    goal, count = outermost(formula).goal, 0
    try:
        for count, move in enumerate(moves, 1):
            if count == 1:
                print_answer(formula, goal, ())
            print("v", *(name_of(formula, literal) for literal in move), 0, flush=True)
    except Incomplete as reason:
        say_notes([str(reason)])
        verdict = None
    else:
        verdict = goal if count else not goal
    if not count:
        print_answer(formula, verdict, ())
    return EXIT_CODES[verdict]
