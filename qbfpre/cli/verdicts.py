"""A solver's answer on stdout, in the QDIMACS output format."""

import sys
from collections.abc import Iterable

from qbfpre.formats.names import literal_name
from qbfpre.formula import Formula

_RESULTS = {True: 1, False: 0, None: -1}


def print_answer(formula: Formula, verdict: bool | None, assignment: Iterable[int]) -> None:
    print("s cnf", _RESULTS[verdict], formula.num_variables, formula.num_clauses)
    sys.stdout.writelines(f"V {literal_name(formula, literal)} 0\n" for literal in assignment)
