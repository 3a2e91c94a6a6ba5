"""`qbfpre check`."""

import sys
from typing import Annotated

import typer

from qbfpre.certificates.checking import ProofError, check
from qbfpre.certificates.proof_files import require_one_stdin
from qbfpre.cli.parameters import Force, file_option, operand
from qbfpre.cli.progress import progress_bar
from qbfpre.formats.files import require_writable
from qbfpre.formats.qdimacs import read

_TRUE, _FALSE = "From a proof of truth", "From a refutation"
EXAMPLES = (
    "qbfpre check in.qdimacs trace.qrat out.qdimacs",
    "qbfpre check --plus --core core.qdimacs in.qdimacs refutation.qrat",
)


def main(
    source: Annotated[str, operand("IN", "The original formula")],
    trace: Annotated[str, operand("TRACE", "Its trace; - is stdin")],
    output: Annotated[str | None, operand("OUT", "The preprocessed formula, if undecided")] = None,
    *,
    plus: Annotated[bool, typer.Option("--plus", help="Allow the steps of QRAT+")] = False,
    force: Force = False,
    skolem: Annotated[
        str | None, file_option("Write the existential strategy (.aag or .aig)", _TRUE)
    ] = None,
    herbrand: Annotated[
        str | None, file_option("Write the universal strategy (.aag or .aig)", _FALSE)
    ] = None,
    trim: Annotated[str | None, file_option("Write the steps that it uses", _FALSE)] = None,
    core: Annotated[str | None, file_option("Write the clauses that it uses", _FALSE)] = None,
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
