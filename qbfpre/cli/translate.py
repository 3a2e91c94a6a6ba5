"""`qbfpre translate`."""

from typing import Annotated

from qbfpre.certificates.translating import translate
from qbfpre.cli.parameters import Force, operand
from qbfpre.formats.alias_check import guard
from qbfpre.formats.reading import read

EXAMPLES = (
    "qbfpre translate in.qdimacs proof.qrp trace.qrat",
    "qbfpre translate in.qdimacs proof.qrp | qbfpre check in.qdimacs -",
)


def main(
    source: Annotated[str, operand("IN", "The formula that was solved")],
    proof: Annotated[str, operand("PROOF", "The solver's QRP or FERP; - is stdin")],
    trace: Annotated[str, operand("TRACE", "Where the QRAT goes; - or nothing is stdout")] = "-",
    *,
    force: Force = False,
) -> int:
    """Turn a solver's proof into a QRAT trace: QRP (clauses or cubes), Qute's trace or FERP."""
    guard({"IN": source, "PROOF": proof}, {"TRACE": trace})
    translate(read(source, force=force), proof, trace)
    return 0
