"""The checker's data structures against plain versions, on a formula that keeps changing."""

import random

import pytest

from proofs.checker.database.clauses import USED, Clause, ClauseDatabase
from proofs.checker.database.levels import Levels
from proofs.checker.database.numbering import Variables
from proofs.checker.database.steps import ADD, Parser
from proofs.checker.rules.redundancy import IMPLIED, Rules
from qbfpre.formula import Formula, flat
from tests.proofs.support import stream
from tests.support import assign

NAMES = range(1, 9)


def universals():
    """These leave the checker no rule but unit propagation."""
    return Variables(flat(Formula([("a", NAMES)])))


def load(clause, variables, literals):
    clause.load(Parser(variables).parse(stream([("", literals)]).read()), 0)
    return clause


def is_implied(clauses, clause):
    clauses = [*map(set, clauses), *({-k} for k in clause)]
    while all(clauses) and (unit := next((c for c in clauses if len(c) == 1), None)):
        clauses = assign(clauses, *unit)
    return not all(clauses)


def some_clause(rng, sizes):
    return [k * rng.choice((1, -1)) for k in rng.choices(NAMES, k=rng.choice(sizes))]


@pytest.mark.parametrize("marking", [False, True])
def test_a_clause_is_implied_just_if_plain_propagation_says_so(marking):
    """When marking, the marked clauses must be enough."""
    for seed in range(40):
        rng, variables, live = random.Random(seed), universals(), []
        rules = Rules(ClauseDatabase(variables), False, marking)
        for _ in range(150):
            if len(live) > rng.randrange(6, 16):
                rules.remove(live.pop(rng.randrange(len(live)))[0])
            else:
                added = some_clause(rng, (1, 2, 2, 2, 3, 3, 4, 7))
                load(rules.clause, variables, added)
                live.append((rules.add(), added))
            if rng.random() < 0.7:
                tested = some_clause(rng, (0, 1, 1, 2, 3, 6))
                load(rules.clause, variables, tested)
                implied = rules.justify(ADD) == IMPLIED
                assert implied == is_implied([clause for _, clause in live], tested), seed
                used = [clause for record, clause in live if rules.clauses.has(record, USED)]
                assert not (marking and implied) or is_implied(used, tested), seed


def test_clauses_with_one_hash_are_told_apart():
    variables = universals()
    clauses, clause, records = ClauseDatabase(variables), Clause(variables), set()
    for literals in ([1], [1, 2], [1, 3], [2, 1, 1]):
        load(clause, variables, literals).hash = 0
        records.add(clauses.add(clause))
    assert len(records) == 3


@pytest.mark.parametrize("innermost", [0, 1, 2, 3, 10, 11, 40])
def test_the_next_level_that_occurs(innermost):
    rng, levels, present = random.Random(0), Levels(innermost), []
    for _ in range(200):
        if len(present) > rng.randrange(8):
            levels.leave(present.pop(rng.randrange(len(present))))
        else:
            present.append(rng.randrange(innermost + 2))
            levels.enter(present[-1])
        start = rng.randrange(innermost + 3)
        ends = [*present, innermost + 2, innermost + 3]
        assert levels.first_from(start) == min(k for k in ends if k >= start and k % 2 == start % 2)
