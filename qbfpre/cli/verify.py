"""`qbfpre verify`."""

from io import BytesIO
from typing import Annotated

from proofs import kernel
from qbfpre.certificates.proof_files import claimed_frozen
from qbfpre.cli.check import Keep
from qbfpre.cli.parameters import Force, Freeze, FreezeOutermost, operand
from qbfpre.core.freezing import listed_variables
from qbfpre.errors import InputError, printable
from qbfpre.formats.alias_check import guard
from qbfpre.formats.names import as_written
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formats.reading import read

EXAMPLES = (
    "qbfpre check in.qdimacs trace.qrat out.qdimacs --hints proof.hinted",
    "qbfpre verify in.qdimacs proof.hinted out.qdimacs",
)


def main(
    source: Annotated[str, operand("IN", "The original formula")],
    proof: Annotated[str, operand("HINTED", "What `check --hints` wrote; - is stdin")],
    output: Annotated[str | None, operand("OUT", "The preprocessed formula, if undecided")] = None,
    *,
    freeze: Freeze = None,
    outermost: FreezeOutermost = False,
    keep: Keep = 1,
    force: Force = False,
) -> int:
    """Check a hinted proof with the one-file kernel. Exits 0 only if it holds.

    The kernel gets IN as `convert` writes it.
    """
    guard({"IN": source, "HINTED": proof, "OUT": output}, {})
    formula, text = read(source, force=force), BytesIO()
    listed = as_written(formula, listed_variables(",".join(freeze or ())))
    frozen = kernel.singles(claimed_frozen(formula, listed, outermost))
    write(formula, text)
    text.seek(0)
    try:
        final = None if output is None else kernel.read_formula(kernel.lines_of(output))
        qbf = kernel.read_formula(text)
        claim = kernel.verify(qbf, kernel.lines_of(proof), final, frozen, bool(keep))
    except (kernel.Refused, ValueError) as fault:
        print("s NOT VERIFIED")
        raise InputError(printable(fault)) from None
    print("s VERIFIED", claim)
    return 0
