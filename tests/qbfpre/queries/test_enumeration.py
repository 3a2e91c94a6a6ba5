"""All moves, their projections, and cubes."""

import random
import warnings

import pytest

import qbfpre
from qbfpre import Formula, winning_moves
from qbfpre.solvers.outer_assignment import outermost
from tests.qbfpre.queries.support import assignments, manner, seeds, signed, some, value
from tests.support import DATA, gate_clauses, random_qbf, run_cli


def test_an_example():
    formula = Formula([("e", [1, 2, 3])], [[1, 2], [-3, 1]])
    assert sorted(winning_moves(formula, project=[1, 3])) == [(-1, -3), (1, -3), (1, 3)]
    assert sorted(winning_moves(formula, cubes=True)) == [(1,), (2, -3)]
    assert list(winning_moves(formula, project=[])) == [()]


@pytest.mark.filterwarnings("ignore::qbfpre.InputWarning")
def test_projections_and_cubes_match_brute_force(monkeypatch):
    for seed in seeds(42):
        rng, options = random.Random(seed), manner(seed, monkeypatch)
        prefix, clauses = random_qbf(rng, 8)
        formula = Formula(prefix, clauses[: rng.randint(len(clauses) // 2, len(clauses))])
        assumed = signed(rng, some(rng, range(1, formula.num_variables + 1), seed % 5 // 2))
        goal, block = outermost(formula.assume(assumed))
        winning = {m for m in assignments(block) if value(formula, *assumed, *m) == goal}
        for project in (None, sorted(some(rng, block, 4))):
            listed = block if project is None else project
            wanted = {tuple(k for k in move if abs(k) in listed) for move in winning}
            question = {"assume": assumed, "project": project, **options}
            assert sorted(winning_moves(formula, **question)) == sorted(wanted), seed

            def covered(cube, listed=listed):
                return set(filter(set(cube).issubset, assignments(listed)))

            cubes = list(winning_moves(formula, cubes=True, **question))
            assert set().union(*map(covered, cubes)) == wanted and len(set(cubes)) == len(cubes)
            assert not any(covered(set(cube) - {k}) <= wanted for cube in cubes for k in cube), seed


@pytest.mark.parametrize("quantifier", "ea")
def test_a_short_answer_comes_at_once(quantifier):
    """The player wins with 1, whatever the parity of the other forty is; or with 2 and not 3."""
    clauses, parity = [], 2
    for variable in range(3, 42):
        clauses += gate_clauses("xor", 100 + variable, parity, variable, 0)
        parity = 100 + variable
    clauses += gate_clauses("xor", 50, parity, 42, 0) + gate_clauses("and", 51, 2, -3, 0)
    clauses += [[1, 51, 50]] if quantifier == "e" else [[-1], [-51], [50]]
    prefix = [(quantifier, range(1, 42)), ("ae"[quantifier == "a"], [42])]
    formula = Formula([*prefix, ("e", [50, 51, *range(103, 142)])], clauses)
    with warnings.catch_warnings(action="ignore"):
        cubes = winning_moves(formula, cubes=True, limit=3, solver="builtin")
    assert sorted(cubes) == [(1,), (2, -3)]


def test_the_command():
    text = "p cnf 4 2\ne 1 2 3 0\na 4 0\n1 2 4 0\n-3 1 0\n"

    def lines(*flags):
        done = run_cli("solve", "--all", *flags, input=text)
        assert done.returncode == 10
        return sorted(done.stdout.splitlines()[1:])

    assert lines("--project", "2-3", "--assume=-1") == ["v 2 -3 0"]
    assert lines("--cubes") == ["v 1 0", "v 2 -3 0"]
    assert lines("--cubes", "--project=3") == ["v 0"]
    assert "--project" in run_cli("solve", "--all", "--freeze=1", input=text).stderr
    named = run_cli("solve", "--all", "--project=offset", DATA / "majority.qcir")
    assert named.stdout.endswith("\nv -offset 0\n")
    for flags in ("--cubes", "--project=1", "--all --project=1-2000000000", "--all --project=2-1"):
        done = run_cli("solve", *flags.split(), input=text)
        assert (done.returncode, done.stdout) == (2, "")


@pytest.mark.parametrize("bad", [[2], [3], [-1], ["x"], "1", 1])
def test_a_projection_is_onto_the_outermost_block(bad):
    with pytest.raises(qbfpre.OptionError, match="project"):
        winning_moves(Formula([1, -2], [[1, 2]]), project=bad)
