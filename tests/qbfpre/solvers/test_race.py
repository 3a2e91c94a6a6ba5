"""Races between solvers, and the list of all winning moves."""

import multiprocessing
import os
import random
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO

import pytest

import qbfpre
from qbfpre import Formula
from qbfpre.plugin import Bound, technique
from qbfpre.solvers.outer_assignment import outermost
from tests.qbfpre.bench.mocks import wait_until
from tests.support import DATA, assign, random_qbf, run_cli, truth
from tests.techniques.support import solutions

SLEEPER = "sh -c 'echo $$ > {}/pid; exec sleep 600'"
DEPQBF = ["depqbf"] if shutil.which("depqbf") else []


def test_the_first_answer_wins_and_the_rest_are_stopped(tmp_path):
    quick = f"sh -c 'until test -s {tmp_path}/pid; do sleep 0.01; done; exit 20'"
    solvers = ["false", SLEEPER.format(tmp_path), quick]
    assert (
        qbfpre.solve(qbfpre.generate("kbkf", 60), only=[], solver=solvers, jobs=3).verdict is False
    )
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
    assert not [each for each in threading.enumerate() if "Pool" in each.name]


@pytest.mark.parametrize("solvers", [["false"], ["sh -c 'exec sleep 600'", *DEPQBF]])
def test_moves_and_proofs_come_from_whoever_wins(solvers):
    for seed in range(15):
        prefix, clauses = random_qbf(random.Random(seed))
        formula, proof = Formula(prefix, clauses), BytesIO()
        found = qbfpre.solve(formula, only="bce", solver=solvers, jobs=3, move=True, qrat=proof)
        assert truth(prefix, assign(clauses, *found.assignment)) == found.verdict
        assert bool(found.assignment) == (outermost(formula).goal == found.verdict)
        assert qbfpre.check(formula, BytesIO(proof.getvalue())).verdict == truth(prefix, clauses)


def test_all_moves_match_brute_force():
    for seed in range(int(os.environ.get("QBFPRE_FORMULAS", 150))):
        formula = Formula(*random_qbf(random.Random(seed), 7))
        goal, block = outermost(formula)
        found = list(qbfpre.winning_moves(formula, solver="builtin"))
        true = set(solutions(formula, block))
        assert len(set(found)) == len(found) == (len(true) if goal else 2 ** len(block) - len(true))
        assert all((move in true) == goal for move in found), seed


def test_the_command_lists_moves():
    text = "p cnf 3 1\ne 1 2 0\n1 2 0\n"
    done = run_cli("solve", "--all", input=text)
    assert done.returncode == 10
    assert sorted(done.stdout.splitlines()) == ["s cnf 1 3 1", "v -1 2 0", "v 1 -2 0", "v 1 2 0"]
    assert run_cli("solve", "--all", "--limit=2", input=text).stdout.count("v") == 2
    assert run_cli("solve", "--all", DATA / "majority.qcir").stdout.endswith("v invert -offset 0\n")
    none = run_cli("solve", "--all", DATA / "kbkf-5.qdimacs")
    assert (none.returncode, none.stdout.count("\n")) == (20, 1)
    cut = run_cli("solve", "--all", "--only=", "--solver=true", input=text)
    assert (cut.returncode, cut.stdout) == (0, "s cnf -1 3 1\n") and "incomplete" in cut.stderr


def test_the_time_limit_ends_a_list_that_needs_no_solver():
    formula = Formula([("e", range(1, 61))], [])
    with pytest.raises(qbfpre.SolverError, match="incomplete"):
        for _ in qbfpre.winning_moves(formula, time_limit=0.3):
            pass


def test_all_moves_need_no_number_above_the_header():
    last = 2**31 - 1
    formula = Formula([-1, -2, last], [[1, last], [2, -last], [-1, last], [-2, -last]])
    assert len(list(qbfpre.winning_moves(formula, only=[], solver="builtin"))) == 4


def test_the_later_solves_keep_the_options():
    seen = []
    spy = technique("spy", "Look", bounds=[Bound("mark", 0, "")])(lambda _, mark: seen.append(mark))
    options = qbfpre.Options(plugins=[spy], pipeline="spy,refine", bounds={"spy-mark": 7})
    moves = qbfpre.winning_moves(Formula([], [[1, 2]]), options, solver="builtin")
    assert len(list(moves)) == 3 and set(seen) == {7}
    with pytest.raises(qbfpre.SolverError, match="gave up"):
        list(qbfpre.winning_moves(Formula([], [[1, 2]]), solver="builtin", effort=0))


def test_a_race_ends_while_a_fork_of_another_thread_lives(tmp_path):
    quick = f"sh -c 'until test -e {tmp_path}/forked; do sleep 0.01; done; exit 20'"
    with ThreadPoolExecutor(1) as thread:
        solvers = [SLEEPER.format(tmp_path), quick]
        formula = qbfpre.generate("kbkf", 5)
        race = thread.submit(qbfpre.solve, formula, only=[], solver=solvers, jobs=2)
        wait_until((tmp_path / "pid").exists)
        with multiprocessing.get_context("fork").Pool(1):
            (tmp_path / "forked").touch()
            assert race.result(60).verdict is False
