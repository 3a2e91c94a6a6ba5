"""The known solvers: answers that were recorded from them, and the programs where they are."""

import os
import random
import shutil
from io import BytesIO

import pytest
from pysat.examples.genhard import PHP

import qbfpre
from qbfpre import Answer, Formula
from qbfpre.pipeline.registry import techniques
from tests.support import assign, random_qbf, run_cli, truth

SOLVERS = ["depqbf", "depqbf6", "caqe", "rareqs", "qute"]
COUNT = int(os.environ.get("QBFPRE_FORMULAS", 25))
# Its only winning move is 1, -2.
TRUE = Formula([1, 2, -3, 4], [[1, 2], [-2, 3, 4], [-2, 3, -4], [-3, 4], [3, -4, 1]])
RECORDED = {
    "depqbf6": "s cnf 1 4 5\nV 1 0\nV -2 0\n",
    "caqe": "c CommonSolverConfig { … }\ns cnf 1 4 5\nV 1 0\nV -2 0\n\nc Satisfiable\n",
    "rareqs": "V  +1 -2\ns cnf 1\n",
    "qute": "SAT\n1 -2 0\n",
}


def installed(name):
    return pytest.param(name, marks=pytest.mark.skipif(not shutil.which(name), reason="no solver"))


INSTALLED = [installed(name) for name in SOLVERS]


@pytest.mark.parametrize("name", RECORDED)
def test_a_recorded_answer_is_restored(name):
    assert qbfpre.restore(TRUE, BytesIO(), BytesIO(RECORDED[name].encode())) == Answer(
        True, (1, -2)
    )


@pytest.mark.parametrize("name", ["caqe", "rareqs", "qute"])
def test_a_recorded_answer_takes_one_call(tmp_path, name):
    (tmp_path / "answer").write_text(RECORDED[name])
    script = f'#!/bin/sh\necho "$@" >> {tmp_path}/calls\ncat {tmp_path}/answer\nexit 10\n'
    (tmp_path / name).write_text(script)
    (tmp_path / name).chmod(0o755)
    solution = qbfpre.solve(TRUE, only=[], solver=str(tmp_path / name), move=True)
    assert solution.assignment == (1, -2)
    (flags,) = (tmp_path / "calls").read_text().splitlines()
    assert flags.split()[:-1] == {"caqe": ["--qdo"], "qute": ["--partial-certificate"]}.get(
        name, []
    )


def test_answers_without_values():
    false = Formula([1, -2], [[1, 2], [-1, -2]])
    assert qbfpre.restore(false, BytesIO(), BytesIO(b"c Unsatisfiable\n")) == Answer(False)
    with pytest.raises(qbfpre.ProofError, match=r"printed no values.*--qdo"):
        qbfpre.restore(TRUE, BytesIO(), BytesIO(b"SAT\n"))


def test_a_clause_of_frozen_universals_is_the_move():
    formula, trace = Formula([-1, -2, 3], [[1, -2, 3], [1, -2, -3], [2, 3]]), BytesIO()
    qbfpre.preprocess(formula, freeze_outermost=True, qrat=trace)
    assert qbfpre.restore(formula, BytesIO(trace.getvalue()), Answer(False)).assignment == (-1, 2)


@pytest.mark.parametrize("name", INSTALLED)
def test_verdict_and_move_agree_with_brute_force(name):
    for seed in range(COUNT):
        rng = random.Random(seed)
        prefix, clauses = random_qbf(rng)
        only = rng.sample(list(techniques()), rng.choice([0, 0, 1, 2, 4]))
        solution = qbfpre.solve(Formula(prefix, clauses), only=only, solver=name, move=True)
        assert solution.verdict == truth(prefix, clauses), seed
        assert truth(prefix, assign(clauses, *solution.assignment)) == solution.verdict, seed


@pytest.mark.parametrize("name", INSTALLED)
def test_a_solver_gets_dense_numbers(name):
    big = 2_000_000_000
    formula = Formula([big, -7, 9], [[big, 7, 9], [big, 7, -9], [-7, 9]])
    assert qbfpre.solve(formula, only=[], solver=name, move=True).assignment == (big,)


@pytest.mark.parametrize("name", INSTALLED[:2])
def test_depqbfs_own_time_out_is_no_fault(tmp_path, name):
    qbfpre.write(Formula([], PHP(14).clauses), tmp_path / "in")
    with open(tmp_path / "in") as stdin:
        done = run_cli("solve", "--only=", "--solver", f"{name} 1", stdin=stdin)
    assert done.returncode == 0 and done.stdout.startswith("s cnf -1")
