"""`qbfpre solve`."""

import signal

from qbfpre import solving
from qbfpre.cli import EXIT_CODES, say
from qbfpre.cli.answer import print_answer
from qbfpre.cli.progress import progress_bar
from qbfpre.cli.syntax import FORCE, Flag, Operand, Syntax
from qbfpre.files import refuse_overlap
from qbfpre.options import Options
from qbfpre.qdimacs import read

SYNTAX = Syntax(
    (Operand("source", "IN", "QDIMACS, plain or compressed; - is stdin"),),
    {
        "Options": (
            Flag(
                "solver",
                "--solver COMMAND",
                "depqbf, caqe, builtin, or a command that exits 10 or 20;"
                " by default the first of the three that is installed",
            ),
            Flag("qdo", "--qdo", "Print the winner's first move"),
            FORCE,
        ),
        "Certificates": (
            Flag("qrat", "--qrat FILE", "Write a checked QRAT proof of IN"),
            Flag("qratplus", "--qratplus FILE", "Write a checked QRAT+ proof of IN"),
            Flag("skolem", "--skolem FILE", "If true, write the strategy as AIGER"),
            Flag("herbrand", "--herbrand FILE", "If false, write the strategy as AIGER"),
        ),
    },
    (
        "qbfpre solve --qdo in.qdimacs",
        "qbfpre solve --time-limit 600 --qrat proof.qrat --skolem plan.aig in.qdimacs",
    ),
    preprocesses=True,
)


def main(
    options: Options,
    source: str,
    *,
    solver: str | None = None,
    qdo: bool = False,
    qrat: str | None = None,
    qratplus: str | None = None,
    skolem: str | None = None,
    herbrand: str | None = None,
    force: bool = False,
) -> int:
    """Preprocess, solve, and answer for IN. Exits 10 if true, 20 if false, 0 with no verdict.

    Here --time-limit covers preprocessing and the solver together.
    """
    files = {"--qrat": qrat, "--qratplus": qratplus, "--skolem": skolem, "--herbrand": herbrand}
    refuse_overlap(source, {"the answer": "-", **files})
    if signal.getsignal(signal.SIGHUP) == signal.SIG_DFL:  # but not under nohup
        signal.signal(signal.SIGHUP, signal.default_int_handler)  # so that temporary files go
    formula = read(source, force=force)
    with progress_bar("solving") as update:
        solution = solving.solve(
            formula,
            options,
            solver=solver,
            move=qdo,
            qrat=qrat,
            qratplus=qratplus,
            skolem=skolem,
            herbrand=herbrand,
            progress=update,
        )
    for note in solution.notes:
        say(f"note: {note}")
    print_answer(formula, solution.verdict, solution.assignment)
    return EXIT_CODES[solution.verdict]
