"""A solver's answer on stdout, in the QDIMACS output format."""

import sys
from collections.abc import Iterable

from qbfpre.formula import Formula, name_of

_RESULTS = {True: 1, False: 0, None: -1}


def print_answer(formula: Formula, verdict: bool | None, assignment: Iterable[int]) -> None:
    print("s cnf", _RESULTS[verdict], formula.num_variables, formula.num_clauses)
    sys.stdout.writelines(f"V {name_of(formula, literal)} 0\n" for literal in assignment)
