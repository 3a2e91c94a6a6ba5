"""`qbfpre restore`."""

import sys

from qbfpre.cli.answer import print_answer
from qbfpre.cli.syntax import FORCE, Flag, Operand, Syntax, integer
from qbfpre.proof_files import require_one_stdin
from qbfpre.qdimacs import read
from qbfpre.restoring import restore_or_ask


def _bit(text: str) -> bool:
    if integer(text) not in (0, 1):
        raise ValueError("0 or 1")
    return integer(text) == 1


SYNTAX = Syntax(
    (
        Operand("source", "IN", "The original formula"),
        Operand("trace", "TRACE", "The trace of preprocessing it"),
        Operand("answer", "[ANSWER]", "The solver's output; by default stdin, if one is needed"),
    ),
    {
        "Options": (
            Flag("keep", "--keep 0|1", "As in preprocessing; by default the answer tells", _bit),
            FORCE,
        )
    },
    (
        "qbfpre --qrat trace.qrat in.qdimacs out.qdimacs",
        "depqbf --qdo out.qdimacs | qbfpre restore in.qdimacs trace.qrat",
    ),
)


def main(
    source: str,
    trace: str,
    answer: str | None = None,
    *,
    keep: bool | None = None,
    force: bool = False,
) -> int:
    """Print the answer for IN, from a solver's answer for the preprocessed formula."""
    is_piped = "-" not in (source, trace) and not sys.stdin.isatty()
    require_one_stdin(source, trace, answer)
    formula = read(source, force=force)
    restored = restore_or_ask(formula, trace, answer, keep, "-" if is_piped else None)
    print_answer(formula, restored.verdict, restored.assignment)
    return 0
