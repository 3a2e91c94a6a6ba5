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
from qbfpre.formats.names import as_written, chosen_outputs
from qbfpre.formula import name_of

_TRUE, _FALSE = "From a proof of truth", "From a refutation"
Keep = Annotated[
    int,
    typer.Option(
        min=0, max=1, metavar="0|1", help="0: OUT is renumbered, its frozen variables too"
    ),
]
NEEDS_PLUS = "c the trace needs --plus"
EXAMPLES = (
    "qbfpre check in.qdimacs trace.qrat out.qdimacs",
    "qbfpre check --plus --core core.qdimacs in.qdimacs refutation.qrat",
    "qbfpre check in.qdimacs strategy.aag",
)


def main(
    source: Annotated[str, operand("IN", "The original formula")],
    trace: Annotated[str, operand("TRACE", "A proof, or a strategy in AIGER; - is stdin")],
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
    outputs: Annotated[
        list[str] | None, typer.Option(metavar="VARS", help="Write only these functions")
    ] = None,
    partial: Annotated[
        bool, typer.Option("--partial", help="The strategy must win only where that is possible")
    ] = False,
    force: Force = False,
    skolem: Annotated[
        str | None, file_option("Write the existential strategy (.aag, .aig or .v)", _TRUE)
    ] = None,
    herbrand: Annotated[
        str | None, file_option("Write the universal strategy (.aag, .aig or .v)", _FALSE)
    ] = None,
    trim: Annotated[str | None, file_option("Write the steps that it uses")] = None,
    core: Annotated[str | None, file_option("Write the clauses that it uses", _FALSE)] = None,
    keep_comments: Annotated[
        bool,
        typer.Option(
            "--keep-comments", help="Carry IN's comments into the core", rich_help_panel=_FALSE
        ),
    ] = False,
) -> int:
    """Check that a trace proves IN true, false, or equivalent to OUT. Exits 0 only if it does."""
    files = Outputs(trim, core, skolem, herbrand, hints)
    files.guard(source, trace, output)
    frozen = listed_variables(",".join(freeze or ()))
    verdicts = sys.stderr if "-" in files else sys.stdout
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
                outputs=chosen_outputs(formula, outputs),
                partial=partial,
                progress=update,
                **files._asdict(),
            )
    except ProofError as error:
        print("s NOT VERIFIED", file=verdicts)
        if error.play is not None:
            print("v", *(name_of(formula, k) for k in error.play), 0, file=verdicts)
        raise
    if checked.needs_plus:
        print(NEEDS_PLUS, file=sys.stderr)
    print("s VERIFIED", checked.claim, file=verdicts)
    return 0
