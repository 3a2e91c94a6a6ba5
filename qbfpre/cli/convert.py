"""`qbfpre convert`."""

from typing import Annotated

from qbfpre.cli.parameters import Assume, Force, operand
from qbfpre.core.naming import listed_literals
from qbfpre.formats.alias_check import guard
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formats.reading import read

EXAMPLES = ("qbfpre convert in.qcir in.qdimacs",)


def main(
    source: Annotated[str, operand("IN", "QCIR or QDIMACS; - or nothing is stdin")] = "-",
    target: Annotated[str, operand("OUT", "The QDIMACS; - or nothing is stdout")] = "-",
    *,
    assume: Assume = None,
    force: Force = False,
) -> int:
    """Write the QDIMACS that the traces of IN refer to. Nothing is simplified."""
    guard({"IN": source}, {"OUT": target})
    write(read(source, force=force).assume(listed_literals(assume)), target)
    return 0
