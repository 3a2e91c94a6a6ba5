"""Random formulas that are small enough for brute force, and rich in what techniques look for."""

from itertools import combinations, product
from random import Random

from qbfpre.formula import Formula


def tiny_formula(random: Random) -> Formula:
    """A few blocks, with gates, at-most-one constraints, products and plain clauses."""
    count = random.randint(5, 11)
    cuts = sorted(random.sample(range(2, count), random.randint(0, min(4, count - 2))))
    bounds = list(zip([1, *cuts], [*cuts, count + 1], strict=True))
    prefix = [("ae"[(len(bounds) - k) % 2], range(*ends)) for k, ends in enumerate(bounds)]
    existentials = [v for quantifier, block in prefix if quantifier == "e" for v in block]

    def literals(size: int) -> list[int]:
        first = random.choice(existentials)
        others = random.sample([v for v in range(1, count + 1) if v != first], min(size, count) - 1)
        return [random.choice((v, -v)) for v in (first, *others)]

    clauses = []
    for kind in random.choices(range(5), (2, 1, 1, 1, 10), k=random.randint(2, count + 3)):
        out, a, b, *rest = chosen = literals(random.randint(5, 6))
        if kind == 0:
            clauses += [[-out, a], [-out, b], [out, -a, -b]]
        elif kind == 1:
            clauses += [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]
        elif kind == 2:
            own = [k for k in chosen if abs(k) in existentials]
            clauses += map(list, combinations(own, 2))
        elif kind == 3:
            tail = [random.choice(existentials)]
            clauses += ([*pair, *tail] for pair in product((out, a, b), rest))
        else:
            clauses.append(chosen[: random.choice((2, 3, 3, 4))])
    return Formula(prefix, clauses)


def brute_force(formula: Formula) -> bool:
    """The truth value, by trying both values of each variable in turn."""
    clauses = formula.clauses
    bound = [(quantifier, v) for quantifier, block in formula.prefix for v in block]
    free = {abs(k) for clause in clauses for k in clause}.difference(v for _, v in bound)
    return _value(clauses, [("e", variable) for variable in free] + bound)


def _value(clauses: list[list[int]], order: list[tuple[str, int]]) -> bool:
    if not clauses or not all(clauses):
        return not clauses
    occurring = {abs(literal) for clause in clauses for literal in clause}
    (quantifier, variable), *rest = [each for each in order if each[1] in occurring]
    cases = (
        _value(
            [[k for k in clause if k != -true] for clause in clauses if true not in clause], rest
        )
        for true in (variable, -variable)
    )
    return all(cases) if quantifier == "a" else any(cases)
