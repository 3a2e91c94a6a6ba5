"""Random ∃∀∃ formulas in which every clause takes a fixed number of literals from each block."""

from random import Random

from qbfpre.families.recipe import Clauses, Numbering, Recipe

_LITERALS_BY_BLOCK = (1, 1, 3)
# At this density small members are true about as often as they are false.
_CLAUSES_PER_N = 21

SMALLEST = max(_LITERALS_BY_BLOCK)


def clause_count(n: int) -> int:
    return _CLAUSES_PER_N * n


def build(n: int, seed: int) -> Recipe:
    """Three blocks of `n` variables each."""
    blocks = outer, universal, inner = tuple(map(Numbering().take, (n, n, n)))
    # Of the generator's methods, only this one keeps its sequence across versions of Python.
    draw = Random(seed).random

    def clauses() -> Clauses:
        for _ in range(clause_count(n)):
            variables: list[int] = []
            for block, count in zip(blocks, _LITERALS_BY_BLOCK, strict=True):
                wanted = len(variables) + count
                while len(variables) < wanted:
                    variable = block.start + int(draw() * n)
                    if variable not in variables:
                        variables.append(variable)
            yield [variable if draw() < 0.5 else -variable for variable in variables]

    return Recipe([("e", outer), ("a", universal), ("e", inner)], clauses())
