"""`qbfpre solve`."""

from typing import Annotated

import typer

from qbfpre.cli import EXIT_CODES, say_notes
from qbfpre.cli.parameters import Force, file_option, operand
from qbfpre.cli.progress import progress_bar
from qbfpre.cli.verdicts import print_answer
from qbfpre.formats.names import as_written
from qbfpre.formats.reading import read
from qbfpre.formats.roles import guard
from qbfpre.pipeline.flags import Request
from qbfpre.solvers import solving

_SOLVERS = (
    "depqbf, caqe, rareqs, qute, builtin, or a command that exits 10 or 20;"
    " by default the first of these that is installed"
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
    solver: Annotated[str | None, typer.Option(metavar="COMMAND", help=_SOLVERS)] = None,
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
    formula = read(source, force=force)
    with progress_bar("solving") as update:
        solution = solving.solve(
            formula,
            request.options,
            freeze=as_written(formula, request.options.freeze),
            solver=solver,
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
