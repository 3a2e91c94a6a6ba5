"""QBF solvers: what their exit codes mean, and the formulas that need none."""

import signal
from itertools import chain, pairwise

from qbfpre.formula import Formula, flat

VERDICT_BY_EXIT_CODE = {10: True, 20: False}
#: How solvers say that they gave up; 30 is CAQE's way.
UNKNOWN_EXIT_CODES = (0, 30)
#: How they end at a time-out of their own: DepQBF by its alarm, a wrapper as `timeout` does.
TIMEOUT_EXIT_CODES = (-signal.SIGALRM, -signal.SIGXCPU, 128 + signal.SIGALRM, 124)


def evident_verdict(formula: Formula) -> bool | None:
    """True with no clause, False with an empty one, and otherwise None."""
    if not formula.num_clauses:
        return True
    terminated = chain([0], memoryview(flat(formula).literals))
    return False if (0, 0) in pairwise(terminated) else None


def evident_loss(formula: Formula) -> list[int]:
    """The move that falsifies a clause of outermost universals alone, if there is one.

    Freezing leaves such clauses. Solvers crash on them, or print no move, or a wrong one.
    """
    quantifier, block = next(iter(formula.prefix), ("e", []))
    own = {*block, *(-variable for variable in block)}
    clauses = formula.clauses if quantifier == "a" else []
    return [-literal for literal in next(filter(own.issuperset, clauses), [])]
