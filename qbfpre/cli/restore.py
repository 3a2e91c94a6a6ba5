"""`qbfpre restore`."""

import sys
from typing import Annotated

import typer

from qbfpre.proof_files import as_formula, require_one_stdin
from qbfpre.restoring import restore_or_ask

app = typer.Typer(add_completion=False)

_RESULTS = {True: 1, False: 0, None: -1}


@app.command()
def main(
    formula: Annotated[str, typer.Argument(metavar="IN", help="The original formula.")],
    trace: Annotated[str, typer.Argument(metavar="TRACE", help="The trace of preprocessing it.")],
    answer: Annotated[
        str | None,
        typer.Argument(
            metavar="[ANSWER]", help="The solver's output; by default stdin, if one is needed."
        ),
    ] = None,
    keep: Annotated[
        int | None,
        typer.Option(
            min=0, max=1, metavar="0|1", help="As in preprocessing; by default the answer tells."
        ),
    ] = None,
) -> None:
    """Print the answer for IN, from a solver's answer for the preprocessed formula."""
    is_piped = "-" not in (formula, trace) and sys.stdin and not sys.stdin.isatty()
    require_one_stdin(formula, trace, answer)
    original = as_formula(formula)
    kept = None if keep is None else bool(keep)
    restored = restore_or_ask(original, trace, answer, kept, "-" if is_piped else None)
    print("s cnf", _RESULTS[restored.verdict], original.num_variables, original.num_clauses)
    sys.stdout.writelines(f"V {literal} 0\n" for literal in restored.assignment)
