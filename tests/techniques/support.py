"""Running techniques on formulas that are written as text, with every step checked."""

import itertools
from io import BytesIO

import qbfpre
from tests.support import assign, truth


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


def text(clauses):
    return ", ".join(" ".join(map(str, clause)) for clause in clauses)


def solutions(formula, frozen):
    """The assignments of the frozen variables under which the formula is true."""
    prefix = [(q, [v for v in block if v not in frozen]) for q, block in formula.prefix]
    moves = itertools.product(*((variable, -variable) for variable in frozen))
    return [move for move in moves if truth(prefix, assign(formula.clauses, *move))]


def certified(formula, *, plus=False, **options):
    """Preprocess; the checker must accept the trace, and agree with the verdict."""
    trace = BytesIO()
    result = qbfpre.preprocess(formula, **{"qratplus" if plus else "qrat": trace}, **options)
    checked = qbfpre.check(formula, BytesIO(trace.getvalue()), result.formula, plus=plus)
    assert checked.verdict == result.verdict
    # Our checker takes an added clause with a variable twice, but qrat-trim may not.
    added = [line.split() for line in trace.getvalue().splitlines() if line[:1] not in b"du"]
    assert all(len({abs(int(k)) for k in line}) == len(line) for line in added)
    return result


def run(technique, prefix, clauses, **options):
    """The result of one technique alone, which must be right in other orders of clauses too."""
    formula = qbf(prefix, clauses)
    if "pipeline" not in options:
        options["only"] = technique
    frozen = options.get("freeze", ())
    expected = solutions(formula, frozen)
    results = [certified(formula, paranoid=True, seed=seed, **options) for seed in range(4)]
    assert all(solutions(result.formula, frozen) == expected for result in results)
    return results[0]


def left(technique, prefix, clauses, **options):
    return matrix(run(technique, prefix, clauses, **options).formula.clauses)


def leaves_alone(technique, prefix, clauses, **options):
    return left(technique, prefix, clauses, **options) == matrix(clauses)
