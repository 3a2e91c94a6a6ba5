"""`qbfpre solve`."""

from collections.abc import Iterator
from typing import Annotated

import typer

from qbfpre.cli import EXIT_CODES, say_notes
from qbfpre.cli.parameters import Force, file_option, number_option, operand
from qbfpre.cli.progress import progress_bar
from qbfpre.cli.verdicts import print_answer
from qbfpre.errors import OptionError
from qbfpre.formats.alias_check import guard
from qbfpre.formats.names import as_written, literal_name
from qbfpre.formats.reading import read
from qbfpre.formula import Formula
from qbfpre.pipeline.flags import Request
from qbfpre.solvers import solving
from qbfpre.solvers.enumeration import Incomplete, winning_moves
from qbfpre.solvers.outer_assignment import outermost

_SOLVERS = (
    "depqbf, caqe, rareqs, qute, builtin, or a command that exits 10 or 20;"
    " by default the first of these that is installed. Several race"
)
_PROOFS = "Certificates"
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
    solver: Annotated[list[str] | None, typer.Option(metavar="COMMAND", help=_SOLVERS)] = None,
    jobs: Annotated[
        int | None, number_option("-j", "--jobs", text="Race so many at a time, our own search too")
    ] = None,
    every: Annotated[bool, typer.Option("--all", help="List each winning first move")] = False,
    limit: Annotated[int | None, number_option(text="With --all, stop after so many")] = None,
    qdo: Annotated[bool, typer.Option("--qdo", help="Print the winner's first move")] = False,
    qrat: Annotated[str | None, file_option("Write a checked QRAT proof of IN", _PROOFS)] = None,
    qratplus: Annotated[
        str | None, file_option("Write a checked QRAT+ proof of IN", _PROOFS)
    ] = None,
    skolem: Annotated[
        str | None, file_option("If true, write the strategy as AIGER", _PROOFS)
    ] = None,
    herbrand: Annotated[
        str | None, file_option("If false, write the strategy as AIGER", _PROOFS)
    ] = None,
    force: Force = False,
) -> int:
    """Preprocess, solve, and answer for IN. Exits 10 if true, 20 if false, 0 with no verdict.

    Here --time-limit covers preprocessing and the solver together.
    """
    say_notes(request.notes)
    files = {"--qrat": qrat, "--qratplus": qratplus, "--skolem": skolem, "--herbrand": herbrand}
    guard({"IN": source}, {"the answer": "-", **files})
    if every and any(file is not None for file in files.values()):
        raise OptionError("--all writes no proof or strategy")
    if limit is not None and not every:
        raise OptionError("--limit belongs to --all")
    formula = read(source, force=force)
    if every:
        moves = winning_moves(formula, request.options, limit=limit, solver=solver, jobs=jobs)
        return _list_moves(formula, moves)
    with progress_bar("solving") as update:
        solution = solving.solve(
            formula,
            request.options,
            freeze=as_written(formula, request.options.freeze),
            solver=solver,
            jobs=jobs,
            move=qdo,
            qrat=qrat,
            qratplus=qratplus,
            skolem=skolem,
            herbrand=herbrand,
            progress=update,
        )
    say_notes(solution.notes)
    print_answer(formula, solution.verdict, solution.assignment)
    return EXIT_CODES[solution.verdict]


def _list_moves(formula: Formula, moves: Iterator[tuple[int, ...]]) -> int:
    goal, count = outermost(formula).goal, 0
    try:
        for count, move in enumerate(moves, 1):
            if count == 1:
                print_answer(formula, goal, ())
            print("v", *(literal_name(formula, literal) for literal in move), 0, flush=True)
    except Incomplete as reason:
        say_notes([str(reason)])
        verdict = None
    else:
        verdict = goal if count else not goal
    if not count:
        print_answer(formula, verdict, ())
    return EXIT_CODES[verdict]
