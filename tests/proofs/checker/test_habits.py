"""Proofs as SAT solvers and other tools really write them, each confirmed by the kernel."""

import random
import shutil
import subprocess
from io import BytesIO

import pytest
from pysat.solvers import Solver

from qbfpre import Formula, ProofError, check, write
from qbfpre.certificates.verifying import verify
from tests.proofs.support import claim, qbf, stream

SQUARE = "1 2 -3|1 -2 -3|-1 2 -3|-1 -2 -3"
COPY = qbf("a 1|e 2", "1 -2|-1 2")


def confirmed(formula, trace):
    found = claim(formula, trace)
    assert found is None or verify(formula, stream(trace)).claim == found
    return found


@pytest.mark.parametrize(
    ("clauses", "trace"),
    [
        pytest.param(f"3|{SQUARE}", "d 3 0|1 0|0", id="a unit is deleted"),
        pytest.param(f"4|-4 3|{SQUARE}", "d 3 -4 0|d 4 0|1 0|0", id="a reason is deleted"),
        pytest.param(f"3|{SQUARE}", "d 1 2 0|1 0|0", id="an absent clause is deleted"),
        pytest.param(f"3|{SQUARE}", "1 0|d -1 2 -3 0|d -1 -2 -3 0", id="it goes on after the end"),
        pytest.param(f"3|{SQUARE}", "o proof DRUP|comment|1 0|s UNSATISFIABLE", id="chatter"),
    ],
)
def test_a_refutation_is_read_as_it_was_meant(clauses, trace):
    assert confirmed(qbf("", clauses), trace) == "FALSE"


def test_a_propositional_lemma_may_have_its_pivot_anywhere():
    cube = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]
    trace = "-1 4 0|1 -4 0|-4 2 0|-4 0|2 0|0"
    assert confirmed(Formula([], cube), trace) == "FALSE"
    assert confirmed(Formula([], cube[1:]), trace) is None


def test_a_clause_whose_deletion_is_ignored_counts_for_every_later_step():
    """The lemma is blocked only without the reason, and the conflict needs the reason's unit."""
    assert confirmed(qbf("", "1|-1 2|-2 3"), "d -1 2 0|-2 0|0") is None
    assert confirmed(qbf("", "1"), "d 1 0|-1 0|0") is None


def test_an_absent_clause_is_a_fault_under_a_prefix():
    with pytest.raises(ProofError, match="not in the formula"):
        check(qbf("a 4|e 1 2 3", f"3|{SQUARE}"), stream("d 1 2 0|1 0|0"))


@pytest.mark.parametrize(
    "trace",
    [
        pytest.param("3 0|3 0|d -2 1 0|d 2 -1 0|d 3 0", id="added twice"),
        pytest.param("2 -1 0|d -2 1 0|d 2 -1 0", id="an input is added again"),
        pytest.param("3 1 0|-3 -1 0|d -2 1 0|d 2 -1 0", id="never deleted"),
        pytest.param("1 3 0|d -2 1 0|d 2 -1 0", id="its pivot is not first"),
        pytest.param("3 -1 0|3 -1 0|-3 2 0|d 3 -1 0|d -3 2 0|d -2 1 0|d 2 -1 0", id="in between"),
    ],
)
def test_what_a_satisfaction_proof_leaves_is_deleted_for_it(trace):
    assert confirmed(COPY, trace) == "TRUE"


@pytest.mark.parametrize(
    ("formula", "trace", "left"),
    [
        (qbf("a 1|e 2", "1 2"), "3 4 0|-3 4 0|3 -4 0|-3 -4 0|d 2 1 0", "3 4 0"),
        (COPY, "d -2 1 0", "-1 2 0"),
    ],
)
def test_a_clause_that_cannot_go_or_was_never_touched_is_shown(formula, trace, left):
    with pytest.raises(ProofError, match=f"such as `{left}`"):
        check(formula, stream(trace))


def false_formulas(count, variables):
    rng = random.Random(0)
    while count:
        rows = [rng.sample(range(1, variables + 1), 3) for _ in range(5 * variables)]
        clauses = [[v * rng.choice((1, -1)) for v in row] for row in rows]
        with Solver(name="glucose4", bootstrap_with=clauses) as solver:
            if not solver.solve():
                count -= 1
                yield clauses


@pytest.mark.parametrize("name", ["glucose4", "maplechrono", "cadical195"])
def test_the_proofs_of_pysat(name):
    for clauses in false_formulas(6, 40):
        with Solver(name=name, with_proof=True) as solver:
            solver.append_formula(clauses)
            assert not solver.solve()
            trace = "|".join(solver.get_proof())
        assert confirmed(Formula([], clauses), trace) == "FALSE"


@pytest.mark.skipif(not shutil.which("cadical"), reason="CaDiCaL is not installed")
@pytest.mark.parametrize("flag", ["--binary", "--no-binary"])
def test_the_proofs_of_cadical(tmp_path, flag):
    for clauses in false_formulas(3, 70):
        write(Formula([], clauses), tmp_path / "in")
        subprocess.run(["cadical", "-q", flag, "in", "proof"], cwd=tmp_path, capture_output=True)
        proof = BytesIO((tmp_path / "proof").read_bytes())
        assert verify(tmp_path / "in", proof).claim == "FALSE"
