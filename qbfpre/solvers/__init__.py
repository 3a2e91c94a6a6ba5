"""QBF solvers: what their exit codes mean, and the formulas that need none."""

from itertools import chain, pairwise

from qbfpre.formula import Formula, flat

VERDICT_BY_EXIT_CODE = {10: True, 20: False}
#: How solvers say that they gave up; 30 is CAQE's way.
UNKNOWN_EXIT_CODES = (0, 30)


def evident_verdict(formula: Formula) -> bool | None:
    """True with no clause, False with an empty one, and otherwise None."""
    if not formula.num_clauses:
        return True
    terminated = chain([0], memoryview(flat(formula).literals))
    return False if (0, 0) in pairwise(terminated) else None
