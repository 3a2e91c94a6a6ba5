"""`qbfpre solve`."""

import signal
import sys
from typing import Annotated

import typer

from qbfpre import solving
from qbfpre.cli import EXIT_CODES, flags, say
from qbfpre.cli.progress import progress_bar
from qbfpre.files import refuse_overlap
from qbfpre.qdimacs import read

TAKES_OPTIONS = True

_RESULTS = {True: 1, False: 0, None: -1}

app = typer.Typer(add_completion=False, rich_markup_mode=None)


@app.command(epilog=flags.HELP, context_settings={"help_option_names": ["-h", "--help"]})
def solve(
    context: typer.Context,
    source: Annotated[str, typer.Argument(metavar="IN", help="QDIMACS; - is stdin")],
    solver: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|COMMAND",
            help="depqbf, caqe, builtin, or a command that exits 10 or 20;"
            " by default the first of the three that is installed",
        ),
    ] = None,
    qdo: Annotated[bool, typer.Option("--qdo", help="Print the winner's first move")] = False,
    qrat: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a checked QRAT proof of IN")
    ] = None,
    qratplus: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a checked QRAT+ proof of IN")
    ] = None,
    skolem: Annotated[
        str | None, typer.Option(metavar="FILE", help="If true, write the strategy as AIGER")
    ] = None,
    herbrand: Annotated[
        str | None, typer.Option(metavar="FILE", help="If false, write the strategy as AIGER")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", "-f", help="Accept fewer clauses than the header promises")
    ] = False,
) -> None:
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
            context.obj,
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
    print("s cnf", _RESULTS[solution.verdict], formula.num_variables, formula.num_clauses)
    sys.stdout.writelines(f"V {literal} 0\n" for literal in solution.assignment)
    raise typer.Exit(EXIT_CODES[solution.verdict])
