"""`qbfpre generate`."""

from typing import Annotated

from qbfpre import families
from qbfpre.cli.parameters import integer, number_option, operand
from qbfpre.formats.alias_check import guard
from qbfpre.formats.qdimacs.writer import write
from qbfpre.pipeline.settings import require

EXAMPLES = (
    "qbfpre generate kbkf 10 | qbfpre",
    "qbfpre generate random 50 --seed 7 random.qdimacs.xz",
)


def main(
    family: Annotated[str, operand("FAMILY", f"One of {', '.join(families.names())}")],
    size: Annotated[int, operand("N", "The size", parser=integer)],
    target: Annotated[str, operand("OUT", "Where to write it; - or nothing is stdout")] = "-",
    *,
    seed: Annotated[int, number_option(text="The seed of the family random")] = 0,
) -> int:
    """Write a formula of a known family, in QDIMACS."""
    require("family", family, families.names())
    guard({}, {"OUT": target})
    write(families.generate(family, size, seed=seed), target)
    return 0
