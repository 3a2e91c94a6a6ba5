"""`qbfpre translate`."""

from qbfpre.cli.syntax import FORCE, Operand, Syntax
from qbfpre.files import require_writable
from qbfpre.proof_files import require_one_stdin
from qbfpre.qdimacs import read
from qbfpre.translating import translate

SYNTAX = Syntax(
    (
        Operand("source", "IN", "The formula that was solved"),
        Operand("proof", "PROOF", "The solver's QRP or FERP; - is stdin"),
        Operand("trace", "[TRACE]", "Where the QRAT goes; - or nothing is stdout"),
    ),
    {"Options": (FORCE,)},
    (
        "qbfpre translate in.qdimacs proof.qrp trace.qrat",
        "qbfpre translate in.qdimacs proof.qrp | qbfpre check in.qdimacs -",
    ),
)


def main(source: str, proof: str, trace: str = "-", *, force: bool = False) -> int:
    """Turn a solver's proof into a QRAT trace: QRP (clauses, long-distance, or cubes) or FERP."""
    require_one_stdin(source, proof)
    require_writable(trace)
    translate(read(source, force=force), proof, trace)
    return 0
