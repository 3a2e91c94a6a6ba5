"""The generated families: their shapes, their truth values, and the copies in data/."""

import io
from itertools import permutations, product

import pytest

from qbfpre import families
from qbfpre.errors import OptionError
from qbfpre.families import generate
from qbfpre.formats.qdimacs.writer import write
from tests.support import DATA, truth


@pytest.mark.parametrize(
    ("family", "sizes", "expected"),
    [
        ("phi-c", [1, 2], True),
        ("phi-l", [1, 2], False),
        ("quparity", [2, 3, 5], False),
        ("lqparity", [2, 3, 5], False),
        ("kbkf", [1, 2, 3], False),
        ("exp-separation", [1, 2, 3], False),
        ("bomb", [1], True),
    ],
)
def test_truth_value(family, sizes, expected):
    for n in sizes:
        formula = generate(family, n)
        assert truth(formula.prefix, formula.clauses) is expected


def test_phi_c_is_example_6_of_the_paper():
    x1, x2, u1, x3, u2, x4 = range(1, 7)
    formula = generate("phi-c", 1)
    assert formula.prefix == [("e", [x1, x2]), ("a", [u1]), ("e", [x3]), ("a", [u2]), ("e", [x4])]
    assert formula.clauses == [
        [x1, u1, -x3],
        [x2, -u1, x3],
        [-x1, -u1, -x3],
        [-x2, u1, x3],
        [u1, -x3, x4],
        [-u2, -x4],
        [-x1, u2, -x4],
    ]


@pytest.mark.parametrize("family", ["kbkf", "exp-separation"])
def test_every_clause_is_needed(family):
    formula = generate(family, 2)
    clauses = formula.clauses
    for i in range(len(clauses)):
        assert truth(formula.prefix, clauses[:i] + clauses[i + 1 :])


def test_lqparity_is_quparity_without_its_second_universal():
    z2 = 6

    def renamed(literal):
        return literal if abs(literal) < z2 else literal - (1 if literal > 0 else -1)

    expected = [[renamed(x) for x in c if abs(x) != z2] for c in generate("quparity", 4).clauses]
    assert generate("lqparity", 4).clauses == expected


@pytest.mark.parametrize("family", families.names())
@pytest.mark.parametrize("n", [3, 4, 9])
def test_shape(family, n):
    formula = generate(family, n)
    quantified = [variable for _, block in formula.prefix for variable in block]
    assert quantified == list(range(1, formula.num_variables + 1))
    assert formula.num_clauses == families._FAMILIES[family].clause_count(n)
    assert all(len({abs(x) for x in clause}) == len(clause) for clause in formula.clauses)


def test_random_follows_its_seed_and_gives_both_truth_values():
    formulas = [generate("random", 3, seed=seed) for seed in range(20)]
    assert formulas[1] == generate("random", 3, seed=1)
    assert len(set(formulas)) == len(formulas)
    assert {truth(formula.prefix, formula.clauses) for formula in formulas} == {True, False}


@pytest.mark.parametrize("n", [2, 3])
def test_bomb_has_exactly_the_plans_that_flush_between_dunks(n):
    from pysat.solvers import Glucose4

    formula = generate("bomb", n)
    (_, actions), (_, universals), _ = formula.prefix
    names = dict(comment.split(" ", 1) for comment in formula.comments[1:])
    worlds = list(product(*[(u, -u) for u in universals]))
    choices = [[None, *actions[i : i + n + 1]] for i in range(0, len(actions), n + 1)]
    with Glucose4(bootstrap_with=formula.clauses) as solver:
        assert not solver.solve(actions[:2]), "two actions in one step"
        plans = set()
        for plan in product(*choices):
            move = [action if action in plan else -action for action in actions]
            if all(solver.solve([*move, *world]) for world in worlds):
                plans.add(", ".join(names[str(a)].split(": ")[1] for a in plan if a))
    orders = permutations(f"dunk package {p}" for p in range(1, n + 1))
    assert plans == {", flush, ".join(order) for order in orders}


@pytest.mark.parametrize(
    ("family", "n", "seed", "message"),
    [
        ("parity", 3, 0, "no family 'parity'; there are phi-c"),
        ("\x1b[2J", 3, 0, r"no family '\\x1b"),
        ("quparity", 1, 0, "2 or more"),
        ("kbkf", 2.5, 0, "whole number"),
        ("random", 5, -1, "seed"),
        ("bomb", 10**6, 0, "more than 100,000,000 clauses"),
    ],
)
def test_bad_requests(family, n, seed, message):
    with pytest.raises(OptionError, match=message):
        generate(family, n, seed=seed)


@pytest.mark.parametrize("family", families.names())
def test_the_copy_in_data_is_current(family):
    (path,) = DATA.glob(f"{family}-*.qdimacs")
    written = io.BytesIO()
    write(generate(family, int(path.stem.rpartition("-")[2])), written)
    assert path.read_bytes() == written.getvalue()
