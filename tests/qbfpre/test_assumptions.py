"""Assumptions at any depth, and names from Python."""

import os
import pickle
import random
import warnings
from io import BytesIO

import pytest
from pysat.formula import CNF, IDPool

import qbfpre
from qbfpre import Formula
from qbfpre.solvers.outer_assignment import outermost
from tests.support import DATA, assign, random_qbf, run_cli, truth

COPY = "p cnf 3 3\na 1 0\ne 2 3 0\n1 -2 0\n-1 2 0\n2 3 0\n"


def test_an_example():
    formula = Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, 2, 4], [-2, 3], [2, -3, 5]])
    left = formula.assume([2])
    assert (left.prefix, left.clauses) == ([("e", [4, 5, 1, 3])], [[3]])
    assert formula.assume([-1, -3]).clauses == [[2, 4], [-2]]


@pytest.mark.filterwarnings("ignore::qbfpre.InputWarning")
def test_verdicts_moves_and_proofs_match_brute_force():
    for seed in range(int(os.environ.get("QBFPRE_FORMULAS", 30))):
        rng = random.Random(seed)
        prefix, clauses = random_qbf(rng, 9)
        formula, proof = Formula(prefix, clauses), BytesIO()
        variables = rng.sample(range(1, formula.num_variables + 1), rng.randint(1, 3))
        assumed = [v * rng.choice((1, -1)) for v in variables]
        found = qbfpre.solve(formula, assume=assumed, move=True, qrat=proof, solver="builtin")
        assert found.verdict == truth(prefix, assign(clauses, *assumed)), seed
        goal, block = outermost(formula.assume(assumed))
        assert list(map(abs, found.assignment)) == (block if goal == found.verdict else [])
        assert truth(prefix, assign(clauses, *assumed, *found.assignment)) == found.verdict
        for checker in (qbfpre.check, qbfpre.verify):
            checked = checker(formula, BytesIO(proof.getvalue()), assume=assumed)
            assert checked.verdict == found.verdict


def test_the_commands_agree(tmp_path):
    source, proof, converted = (tmp_path / name for name in ("in", "proof", "converted"))
    source.write_text(COPY)
    done = run_cli("solve", source, "--assume", "-1", "--qdo", "--qrat", proof)
    assert (done.returncode, done.stdout) == (10, "s cnf 1 3 3\nV -2 0\nV 3 0\n")
    for command in ("check", "verify"):
        assert run_cli(command, source, proof, "--assume=-1").stdout == "s VERIFIED TRUE\n"
    assert run_cli("check", source, proof, "--assume=1").returncode == 1
    run_cli("convert", source, converted, "--assume=-1")
    assert converted.read_text() == "p cnf 3 2\ne 2 3 0\n-2 0\n2 3 0\n"


def test_a_circuit_goes_by_its_names():
    assert run_cli("solve", DATA / "majority.qcir", "--assume=-invert").returncode == 20
    numerals = "forall(m, 1)\noutput(g)\ng = and(-m, 1)\n"
    assert run_cli("solve", "--assume", "-m", "--assume=1", input=numerals).returncode == 10
    done = run_cli("solve", DATA / "majority.qcir", "--assume=ofset")
    assert done.returncode == 2 and "did you mean offset?" in done.stderr


@pytest.mark.parametrize("bad", [[4], [0], [1, -1], ["x"], ["--1"], [1.0], [True], "1", 1, {1: 0}])
def test_bad_assumptions(bad):
    with pytest.raises(qbfpre.OptionError, match="cannot assume"):
        qbfpre.solve(BytesIO(COPY.encode()), assume=bad)


def test_a_unit_clause_over_a_universal_is_warned_of():
    text = COPY.replace("2 3 0\n1", "2 3 0\n-1 0\n1").replace("3 3", "3 4")
    for command in ("solve", "run"):
        done = run_cli(command, input=text)
        assert done.returncode == 20 and "--assume=-1" in done.stderr
    with warnings.catch_warnings(action="error"):
        assert qbfpre.solve(BytesIO(text.encode()), assume=[-1]).verdict is True
        assert qbfpre.solve(BytesIO(COPY.encode()), assume=[2]).verdict is False


def test_names_from_a_pool():
    pool, strategy = IDPool(), BytesIO()
    x, y = pool.id("x"), pool.id(("copy", 1))
    cnf = CNF(from_clauses=[[x, -y], [-x, y], [y, 3]])
    formula = Formula.from_cnf(cnf, [("a", [x])], free="innermost", names=pool)
    assert formula.names == pickle.loads(pickle.dumps(formula)).names == {1: "x", 2: "('copy', 1)"}
    assert formula.comments == ["1 x", "2 ('copy', 1)"]
    assert qbfpre.solve(formula, assume=["-x"], move=True).assignment == (-2, 3)
    assert qbfpre.preprocess(formula, freeze=["x"]).verdict is True
    qbfpre.solve(formula, skolem=strategy)
    assert b"i0 x\no0 ('copy', 1)\no1 3\n" in strategy.getvalue()
    assert Formula(names={"x": 1}).names == {1: "x"}


@pytest.mark.parametrize(
    "bad", [{0: "x"}, {1: "-x"}, {1: ""}, {1: "a\nb"}, {1: "x", 2: "x"}, {"x": 1, "y": 1}, ["x"]]
)
def test_bad_names(bad):
    with pytest.raises(qbfpre.InputError):
        Formula(names=bad)


def test_comments_are_carried_on_request(tmp_path):
    text = "c 1 request\n" + COPY
    assert run_cli("--only=", input=text).stdout.startswith("p cnf")
    assert run_cli("--only=", "--keep-comments", input=text).stdout.startswith("c 1 request\np")
    for more in ([], ["-m"]):
        lines = run_cli("--only=", "--keep-comments", "--keep=0", *more, input=text).stdout
        assert "old numbers\nc 1 request\n" in lines
    false, proof, core = Formula([], [[1], [-1]], comments="1 x"), tmp_path / "p", tmp_path / "c"
    qbfpre.solve(false, qrat=proof)
    qbfpre.check(false, proof, core=core, keep_comments=True)
    assert qbfpre.read(core).comments == ["1 x"]
