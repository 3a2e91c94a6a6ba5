"""`qbfpre check`."""

import sys
from typing import Annotated

import typer

from qbfpre.checking import ProofError, check
from qbfpre.cli.progress import progress_bar

app = typer.Typer(add_completion=False)


@app.command()
def main(
    formula: Annotated[str, typer.Argument(metavar="IN", help="The original formula.")],
    trace: Annotated[str, typer.Argument(metavar="TRACE", help="Its trace, or - for stdin.")],
    output: Annotated[
        str | None,
        typer.Argument(metavar="[OUT]", help="The preprocessed formula, if it is undecided."),
    ] = None,
    plus: Annotated[bool, typer.Option("--plus", help="Allow the steps of QRAT+.")] = False,
    trim: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the steps that a refutation uses.")
    ] = None,
    core: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write the clauses that a refutation uses.")
    ] = None,
    skolem: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write a true formula's functions (.aag or .aig)."),
    ] = None,
    herbrand: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write a false formula's functions (.aag or .aig)."),
    ] = None,
) -> None:
    """Check that a trace proves IN true, false, or equivalent to OUT. Exit 0 only if it does."""
    verdicts = sys.stderr if "-" in (trim, core, skolem, herbrand) else sys.stdout
    try:
        with progress_bar("checking") as update:
            checked = check(
                formula,
                trace,
                output,
                plus=plus,
                trim=trim,
                core=core,
                skolem=skolem,
                herbrand=herbrand,
                progress=update,
            )
    except ProofError:
        print("s NOT VERIFIED", file=verdicts)
        raise
    print("s VERIFIED", checked.claim, file=verdicts)
