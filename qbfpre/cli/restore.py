"""`qbfpre restore`."""

import sys
from typing import Annotated

import typer

from qbfpre.certificates.restoring import restore_or_ask
from qbfpre.cli.parameters import Force, integer, operand
from qbfpre.cli.verdicts import print_answer
from qbfpre.formats.alias_check import guard
from qbfpre.formats.reading import read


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
    force: Force = False,
) -> int:
    """Print the answer for IN, from a solver's answer for the preprocessed formula."""
    is_piped = "-" not in (source, trace) and not sys.stdin.isatty()
    guard({"IN": source, "TRACE": trace, "ANSWER": answer}, {"the answer": "-"})
    formula = read(source, force=force)
    kept = None if keep is None else bool(keep)
    restored = restore_or_ask(formula, trace, answer, kept, "-" if is_piped else None)
    print_answer(formula, restored.verdict, restored.assignment)
    return 0
