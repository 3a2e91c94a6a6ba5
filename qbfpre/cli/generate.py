"""`qbfpre generate`."""

from typing import Annotated

import typer

from qbfpre import families, qdimacs

app = typer.Typer(add_completion=False)


@app.command()
def generate(
    family: Annotated[str, typer.Argument(help=f"One of {', '.join(families.names())}.")],
    n: Annotated[int, typer.Argument(help="The size.")],
    out: Annotated[str, typer.Argument(help="Where to write it; - is stdout.")] = "-",
    seed: Annotated[int, typer.Option(help="The seed of the family random.")] = 0,
) -> None:
    """Write a formula of a known family, in QDIMACS."""
    qdimacs.write(families.generate(family, n, seed=seed), out)
