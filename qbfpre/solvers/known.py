"""The solvers that are known by their program's name, and what each needs to be told."""

import os
import re
from typing import NamedTuple


class Known(NamedTuple):
    name: str
    #: The flags that make it print the winner's outermost assignment.
    values: tuple[str, ...] = ()
    #: The flags that make it print QRP, or None if it cannot.
    proof: tuple[str, ...] | None = None
    #: The verdicts for which its move is known to be right, if it lacks no value. Any other move
    #: is confirmed by solving.
    trusted: tuple[bool, ...] = ()


_QRP = ("--trace", "--dep-man=simple", "--no-qbce-dynamic", "--traditional-qcdcl")
DEPQBF = Known("depqbf", ("--qdo",), _QRP, trusted=(True,))
# DepQBF 6 calls on oracles that leave no proof. It only warns, and may write a wrong one.
DEPQBF_6 = DEPQBF._replace(
    values=("--qdo", "--no-dynamic-nenofex"),
    proof=(*_QRP, "--no-dynamic-nenofex", "--no-trivial-falsity", "--no-trivial-truth"),
)
QUTE = Known("qute", ("--partial-certificate",), trusted=(True,))
#: With this flag of the user's, it prints a proof.
QUTE_TRACE = "--trace"
OTHER = Known("", proof=())
_KNOWN = (
    DEPQBF,
    Known("caqe", ("--qdo",), trusted=(True, False)),
    # It always prints values, and takes its first argument for the formula.
    Known("rareqs", trusted=(True, False)),
    QUTE,
)

NAMES = tuple(each.name for each in _KNOWN)


def recognized(program: str) -> Known:
    """By a name such as `caqe`, `depqbf6` or `pyqbf_rareqs`."""
    name = os.path.basename(program).lower()
    return next((each for each in _KNOWN if re.match(f"(pyqbf_)?{each.name}", name)), OTHER)
