"""`qbfpre generate`."""

from qbfpre import families, qdimacs
from qbfpre.cli.syntax import Flag, Operand, Syntax, integer
from qbfpre.files import require_writable
from qbfpre.settings import require

SYNTAX = Syntax(
    (
        Operand("family", "FAMILY", f"One of {', '.join(families.names())}"),
        Operand("size", "N", "The size", integer),
        Operand("target", "[OUT]", "Where to write it; - or nothing is stdout"),
    ),
    {"Options": (Flag("seed", "--seed N", "The seed of the family random (default 0)", integer),)},
    ("qbfpre generate kbkf 10 | qbfpre", "qbfpre generate random 50 --seed 7 random.qdimacs.xz"),
)


def main(family: str, size: int, target: str = "-", *, seed: int = 0) -> int:
    """Write a formula of a known family, in QDIMACS."""
    require("family", family, families.names())
    require_writable(target)
    qdimacs.write(families.generate(family, size, seed=seed), target)
    return 0
