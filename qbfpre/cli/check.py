"""`qbfpre check`."""

import sys
from typing import Annotated

import typer

from qbfpre.certificates.checking import ProofError, check
from qbfpre.certificates.outputs import Outputs
from qbfpre.certificates.strictness import read_input
from qbfpre.cli.parameters import Assume, Force, Freeze, FreezeOutermost, file_option, operand
from qbfpre.cli.progress import progress_bar
from qbfpre.core.freezing import listed_variables
from qbfpre.core.naming import listed_literals
from qbfpre.formats.names import as_written

_TRUE, _FALSE = "From a proof of truth", "From a refutation"
Keep = Annotated[
    int,
    typer.Option(
        min=0, max=1, metavar="0|1", help="0: OUT is renumbered, its frozen variables too"
    ),
]
EXAMPLES = (
    "qbfpre check in.qdimacs trace.qrat out.qdimacs",
    "qbfpre check --plus --core core.qdimacs in.qdimacs refutation.qrat",
)


def main(
    source: Annotated[str, operand("IN", "The original formula")],
    trace: Annotated[str, operand("TRACE", "QRAT, DRAT, QRP, FERP or hinted; - is stdin")],
    output: Annotated[str | None, operand("OUT", "The preprocessed formula, if undecided")] = None,
    *,
    plus: Annotated[bool, typer.Option("--plus", help="Allow the steps of QRAT+")] = False,
    assume: Assume = None,
    freeze: Freeze = None,
    outermost: FreezeOutermost = False,
    keep: Keep = 1,
    hints: Annotated[str | None, file_option("Write a hinted proof, for `verify`")] = None,
    scheme: Annotated[
        str | None,
        typer.Option(metavar="trivial|standard|paths", help="TRACE is a Q(D) refutation in QRP"),
    ] = None,
    force: Force = False,
    skolem: Annotated[
        str | None, file_option("Write the existential strategy (.aag or .aig)", _TRUE)
    ] = None,
    herbrand: Annotated[
        str | None, file_option("Write the universal strategy (.aag or .aig)", _FALSE)
    ] = None,
    trim: Annotated[str | None, file_option("Write the steps that it uses", _FALSE)] = None,
    core: Annotated[str | None, file_option("Write the clauses that it uses", _FALSE)] = None,
    keep_comments: Annotated[
        bool,
        typer.Option(
            "--keep-comments", help="Carry IN's comments into the core", rich_help_panel=_FALSE
        ),
    ] = False,
) -> int:
    """Check that a trace proves IN true, false, or equivalent to OUT. Exits 0 only if it does."""
    outputs = Outputs(trim, core, skolem, herbrand, hints)
    outputs.guard(source, trace, output)
    frozen = listed_variables(",".join(freeze or ()))
    verdicts = sys.stderr if "-" in outputs else sys.stdout
    formula = read_input(source, force).formula
    try:
        with progress_bar("checking") as update:
            checked = check(
                formula,
                trace,
                output,
                plus=plus,
                assume=listed_literals(assume),
                keep_comments=keep_comments,
                freeze=as_written(formula, frozen),
                freeze_outermost=outermost,
                keep=bool(keep),
                scheme=scheme,
                progress=update,
                **outputs._asdict(),
            )
    except ProofError:
        print("s NOT VERIFIED", file=verdicts)
        raise
    print("s VERIFIED", checked.claim, file=verdicts)
    return 0
