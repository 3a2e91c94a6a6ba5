"""A printed move wins, whatever the solver leaves out, adds or gets wrong."""

import random
from io import BytesIO
from itertools import product

import pytest

import qbfpre
from qbfpre import Answer, Formula
from qbfpre.solvers import external
from qbfpre.solvers.outer_assignment import outermost
from tests.qbfpre.bench.mocks import script
from tests.support import assign, random_qbf, run_cli, truth

# 1 must be true and 2 false, but no clause shows that before 4 has its value.
HIDDEN = Formula([1, 2, -3, 4], [[1, 3, 4], [1, 3, -4], [-2, -3, 4], [-2, -3, -4]])


def moves(formula):
    goal, block = outermost(formula)
    every = product(*((v, -v) for v in block))
    return [m for m in every if truth(formula.prefix, assign(formula.clauses, *m)) == goal]


def sloppy_answer(rng, formula):
    """The right verdict. Values are missing, or lose later, or are of inner variables."""
    verdict, (goal, block) = truth(formula.prefix, formula.clauses), outermost(formula)
    inner = sorted({v for _, each in formula.prefix for v in each}.difference(block))
    values = [sign * v for v in inner for sign in (1, -1) if rng.random() < 0.5]
    if goal == verdict and all(formula.clauses):
        existential = {v for kind, each in formula.prefix if kind == "e" for v in each}
        guess = [v * rng.choice((1, -1)) for v in block]
        rest = assign(formula.clauses, *guess)
        is_absurd = goal and any(existential.isdisjoint(map(abs, clause)) for clause in rest)
        move = rng.choice(moves(formula)) if is_absurd else guess
        values += [k for k in move if rng.random() < 0.7]
    return Answer(verdict, tuple(values))


@pytest.fixture
def sloppy_solver(monkeypatch):
    rng = random.Random(0)

    def ask(self, formula, **_):
        answer = sloppy_answer(rng, formula)
        return external.Reply(answer.verdict, answer.assignment, None, [])

    monkeypatch.setattr(external.External, "ask", ask)


def cases(count):
    for seed in range(count):
        rng = random.Random(seed)
        formula = Formula(*random_qbf(rng, 8))
        yield rng, formula, rng.sample(["bce", "ve", "unit", "pure", "eq", "exp"], seed % 3)


def test_solve_prints_a_winning_move(sloppy_solver):
    for _, formula, only in cases(200):
        found = qbfpre.solve(formula, only=only, solver="sloppy", move=True)
        assert found.assignment in (moves(formula) or [()])


def test_all_moves_win(sloppy_solver):
    for _, formula, only in cases(50):
        found = qbfpre.winning_moves(formula, only=only, solver="sloppy")
        assert sorted(found) == sorted(moves(formula))


def test_restore_prints_a_winning_move():
    printed = 0
    for rng, formula, only in cases(200):
        trace = BytesIO()
        left = qbfpre.preprocess(formula, only=only, qrat=trace).formula
        answer = sloppy_answer(rng, left)
        found = qbfpre.restore(formula, BytesIO(trace.getvalue()), answer, solver="builtin")
        assert found.verdict == answer.verdict
        if found.assignment or (found.verdict and moves(formula)):
            assert found.assignment in moves(formula)
            printed += 1
    assert printed > 60


@pytest.mark.parametrize(
    "text", ["s TRUE", "s TRUE\nv -2 0", "s cnf 1 4 4\nv -1 2 0", "SAT\nv 1 -2 3 -3 4 -4 0"]
)
def test_an_answer_is_completed_or_mended(text):
    assert qbfpre.restore(HIDDEN, BytesIO(), BytesIO(text.encode())) == Answer(True, (1, -2))


def test_a_verdict_that_no_move_bears_out_is_refused():
    false = Formula(HIDDEN.prefix, [*HIDDEN.clauses, [-1, 2, 3, 4], [-1, 2, 3, -4]])
    with pytest.raises(qbfpre.ProofError, match=r"says that .* is true, but no move wins"):
        qbfpre.restore(false, BytesIO(), Answer(True, (1, -2)))


def test_an_unconfirmed_move_is_printed_only_on_request(tmp_path):
    (tmp_path / "trace").touch()
    qbfpre.write(Formula([1, -2, 3], [[1, 2, 3], [1, -2, -3], [-1, 2, -3]]), tmp_path / "in")
    call = ["restore", "in", "trace", "--time-limit=0"]
    done = run_cli(*call, input="s TRUE\nv 1 0\n", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "") and "could not be confirmed" in done.stderr
    done = run_cli(*call, "--no-confirm", input="s TRUE\nv 1 0\n", cwd=tmp_path)
    assert done.stdout == "s cnf 1 3 3\nV 1 0\n"
    assert run_cli(*call, "--no-confirm", input="s TRUE\n", cwd=tmp_path).returncode == 1


def test_a_known_solver_is_trusted_only_for_the_values_that_it_gives(tmp_path):
    # Under -1 -2, two clauses are left, and they are false.
    body = 'grep -q "p cnf 2 2" "$1" && exit 20; echo V -2 3 -3 0; exit 10'
    caqe = script(tmp_path, "caqe", body)
    assert qbfpre.solve(HIDDEN, only=[], solver=caqe, move=True).assignment == (1, -2)
