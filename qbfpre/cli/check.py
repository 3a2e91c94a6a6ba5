"""`qbfpre check`."""

import sys

from qbfpre.checking import ProofError, check
from qbfpre.cli.progress import progress_bar
from qbfpre.cli.syntax import FORCE, Flag, Operand, Syntax
from qbfpre.files import require_writable
from qbfpre.proof_files import require_one_stdin
from qbfpre.qdimacs import read

SYNTAX = Syntax(
    (
        Operand("source", "IN", "The original formula"),
        Operand("trace", "TRACE", "Its trace; - is stdin"),
        Operand("output", "[OUT]", "The preprocessed formula, if it is undecided"),
    ),
    {
        "Options": (Flag("plus", "--plus", "Allow the steps of QRAT+"), FORCE),
        "From a proof of truth": (
            Flag("skolem", "--skolem FILE", "Write the existential strategy (.aag or .aig)"),
        ),
        "From a refutation": (
            Flag("herbrand", "--herbrand FILE", "Write the universal strategy (.aag or .aig)"),
            Flag("trim", "--trim FILE", "Write the steps that it uses"),
            Flag("core", "--core FILE", "Write the clauses that it uses"),
        ),
    },
    (
        "qbfpre check in.qdimacs trace.qrat out.qdimacs",
        "qbfpre check --plus --core core.qdimacs in.qdimacs refutation.qrat",
    ),
)


def main(
    source: str,
    trace: str,
    output: str | None = None,
    *,
    plus: bool = False,
    force: bool = False,
    trim: str | None = None,
    core: str | None = None,
    skolem: str | None = None,
    herbrand: str | None = None,
) -> int:
    """Check that a trace proves IN true, false, or equivalent to OUT. Exits 0 only if it does."""
    require_one_stdin(source, trace, output)
    require_writable(trim, core, skolem, herbrand)
    verdicts = sys.stderr if "-" in (trim, core, skolem, herbrand) else sys.stdout
    try:
        with progress_bar("checking") as update:
            checked = check(
                read(source, force=force),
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
    return 0
