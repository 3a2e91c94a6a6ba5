"""Formulas of 50 to 200 variables, beyond brute force: DepQBF tells their truth."""

import random
import shutil
from collections import Counter

import pytest

import qbfpre
from tests.support import gate_clauses
from tests.techniques.support import certified


def layered(rng):
    """A game: each block's variables are moves, or gates over the variables shortly before."""
    count, blocks = rng.randint(50, 200), rng.choice([3, 4, 5, 7, 9])
    density = rng.choice([[0, 0, 1, 1, 2], [2, 3, 4]])
    prefix, clauses, cut = [], [], count // blocks

    def recent(last, size):
        return [v * rng.choice((1, -1)) for v in rng.sample(range(max(1, last - 9), last), size)]

    for block in range(blocks):
        variables = list(range(block * cut + 1, (block + 1) * cut + 1))
        if (blocks - block) % 2 == 0:
            prefix.append(("a", variables[-3:]))
            prefix.insert(-1, ("e", variables[:-3]))
            continue
        prefix.append(("e", variables))
        for variable in variables[3 if block == 0 else 0 :]:
            if rng.random() < 0.4:
                kind = rng.choice(["and", "xor", "ite"])
                clauses += gate_clauses(kind, variable, *recent(variable, 3))
            for _ in range(rng.choice(density)):
                clauses.append([variable * rng.choice((1, -1)), *recent(variable, 3)])
    return qbfpre.Formula(prefix, clauses)


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs DepQBF")
def test_the_deciding_techniques_agree_with_a_solver():
    decided = Counter()
    ways = [
        {"only": "bdd"},
        {"only": "refine"},
        {"only": "refine", "bounds": {"refine-expansion": 0}},
    ]
    for seed in range(40):
        formula = layered(random.Random(seed))
        expected = qbfpre.solve(formula, only=[], solver="depqbf").verdict
        for index, options in enumerate([*ways, {}]):
            verdict = certified(formula, plus=seed % 2 == 0, **options).verdict
            assert verdict in (expected, None), seed
            decided[index, verdict] += 1
    assert all(decided[k, verdict] >= 5 for k in range(4) for verdict in (True, False)), decided
