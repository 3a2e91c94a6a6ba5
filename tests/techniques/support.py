"""Running techniques on formulas that are written as text, with every step checked."""

from io import BytesIO

import qbfpre
from tests.support import truth


def qbf(prefix, clauses):
    """`qbf("a 1, e 2 3", "1 2, -1 3")`."""
    blocks = [block.split() for block in prefix.split(",") if block.strip()]
    return qbfpre.Formula(
        [(words[0], map(int, words[1:])) for words in blocks],
        [map(int, clause.split()) for clause in clauses.split(",")],
    )


def matrix(clauses):
    """Clauses, as text or as lists, in a form that ignores order."""
    if isinstance(clauses, str):
        clauses = [map(int, clause.split()) for clause in clauses.split(",")] if clauses else []
    return sorted(sorted(clause) for clause in clauses)


def certified(formula, *, plus=False, **options):
    """Preprocess; the checker must accept the trace, and agree with the verdict."""
    trace = BytesIO()
    result = qbfpre.preprocess(formula, **{"qratplus" if plus else "qrat": trace}, **options)
    checked = qbfpre.check(formula, BytesIO(trace.getvalue()), result.formula, plus=plus)
    assert checked.verdict == result.verdict
    return result


def run(technique, prefix, clauses, **options):
    """The result of one technique alone, which must keep the truth value."""
    formula = qbf(prefix, clauses)
    if "pipeline" not in options:
        options["only"] = technique
    result = certified(formula, paranoid=True, **options)
    output = result.formula
    assert truth(output.prefix, output.clauses) == truth(formula.prefix, formula.clauses)
    return result


def left(technique, prefix, clauses, **options):
    return matrix(run(technique, prefix, clauses, **options).formula.clauses)


def leaves_alone(technique, prefix, clauses, **options):
    return left(technique, prefix, clauses, **options) == matrix(clauses)
