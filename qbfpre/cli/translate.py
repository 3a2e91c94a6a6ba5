"""`qbfpre translate`."""

from typing import Annotated

import typer

from qbfpre.translating import translate

app = typer.Typer(add_completion=False)


@app.command()
def main(
    formula: Annotated[str, typer.Argument(metavar="IN", help="The formula that was solved.")],
    proof: Annotated[
        str, typer.Argument(metavar="PROOF", help="The solver's QRP or FERP, or - for stdin.")
    ],
    trace: Annotated[
        str, typer.Argument(metavar="[TRACE]", help="Where the QRAT goes; - is stdout.")
    ] = "-",
) -> None:
    """Turn a solver's proof into a QRAT trace: QRP (clauses, long-distance, or cubes) or FERP."""
    translate(formula, proof, trace)
