"""`qbfpre restore`."""

import sys
from typing import Annotated

import typer

from qbfpre.certificates.restoring import reconstruct
from qbfpre.cli.parameters import Force, integer, operand
from qbfpre.cli.solver_names import require_installed
from qbfpre.cli.verdicts import print_answer
from qbfpre.formats.alias_check import guard
from qbfpre.formats.reading import read
from qbfpre.solvers.restoring import Completer


def _bit(text: str) -> int:
    if integer(text) not in (0, 1):
        raise typer.BadParameter(f"{text!r} is neither 0 nor 1")
    return integer(text)


EXAMPLES = (
    "qbfpre --qrat trace.qrat in.qdimacs out.qdimacs",
    "depqbf --qdo out.qdimacs | qbfpre restore in.qdimacs trace.qrat",
)


def main(
    source: Annotated[str, operand("IN", "The original formula")],
    trace: Annotated[str, operand("TRACE", "The trace of preprocessing it")],
    answer: Annotated[
        str | None, operand("ANSWER", "The solver's output; by default stdin, if needed")
    ] = None,
    *,
    keep: Annotated[
        int | None,
        typer.Option(
            metavar="0|1", parser=_bit, help="As in preprocessing; by default the answer tells"
        ),
    ] = None,
    solver: Annotated[
        str | None,
        typer.Option(metavar="COMMAND", help="It confirms and completes the move; as in `solve`"),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Fail if that takes more seconds")
    ] = None,
    is_trusted: Annotated[
        bool, typer.Option("--no-confirm", help="Take a move that lacks no value as it is")
    ] = False,
    force: Force = False,
) -> int:
    """Reconstruct the solution of IN from a solver's answer for the preprocessed formula."""
    is_piped = "-" not in (source, trace) and not sys.stdin.isatty()
    guard({"IN": source, "TRACE": trace, "ANSWER": answer}, {"the answer": "-"})
    require_installed([solver] if solver else ())
    complete = Completer(solver, time_limit)
    formula = read(source, force=force)
    kept = None if keep is None else bool(keep)
    restored = reconstruct(
        formula,
        trace,
        answer,
        complete,
        is_trusted=is_trusted,
        keep=kept,
        fallback="-" if is_piped else None,
    )
    print_answer(formula, restored.verdict, restored.assignment)
    return 0
