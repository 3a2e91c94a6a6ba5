"""`qbfpre verify`."""

import sys
from typing import Annotated

import typer

from qbfpre.certificates.proof_files import ProofError, claimed_frozen
from qbfpre.certificates.trusted import hearing
from qbfpre.certificates.verifying import verify_file
from qbfpre.cli.check import NEEDS_PLUS, Keep
from qbfpre.cli.parameters import Assume, Force, Freeze, FreezeOutermost, operand
from qbfpre.cli.progress import progress_bar
from qbfpre.core.freezing import listed_variables
from qbfpre.core.monitoring import Monitor
from qbfpre.core.naming import listed_literals
from qbfpre.formats.alias_check import guard
from qbfpre.formats.names import as_written

EXAMPLES = (
    "qbfpre verify in.qdimacs trace.qrat out.qdimacs",
    "qbfpre verify in.qdimacs proof.hinted",
)


def main(
    source: Annotated[str, operand("IN", "The original formula")],
    proof: Annotated[str, operand("TRACE|HINTED", "Any proof that `check` reads; - is stdin")],
    output: Annotated[str | None, operand("OUT", "The preprocessed formula, if undecided")] = None,
    *,
    assume: Assume = None,
    freeze: Freeze = None,
    outermost: FreezeOutermost = False,
    keep: Keep = 1,
    force: Force = False,
    plus: Annotated[bool, typer.Option("--plus", hidden=True)] = True,  # as for `check`; always on
) -> int:
    """Check a proof with qbfpre-verified if that is on PATH, else with the one-file kernel.

    A trace gets its LRAT-style hints on the way. Exits 0 only if the claim holds.
    """
    guard({"IN": source, "PROOF": proof, "OUT": output}, {})
    listed = listed_variables(",".join(freeze or ()))
    with hearing(source, output, force, listed_literals(assume)) as heard:
        frozen = claimed_frozen(heard.formula, as_written(heard.formula, listed), outermost)
        try:
            with progress_bar("verifying") as update:
                checked = verify_file(heard, proof, frozen, bool(keep), Monitor(update))
        except ProofError:
            print("s NOT VERIFIED")
            raise
    form = "" if heard.is_input_as_written else ", with IN as `qbfpre convert` writes it"
    print(f"c checked by {checked.checker}{form}", file=sys.stderr)
    if checked.needs_plus:
        print(NEEDS_PLUS, file=sys.stderr)
    print("s VERIFIED", checked.claim)
    return 0
