"""The papers' proofs, and each rule beside its nearest miss."""

import pytest

from proofs.checker.checking.stepwise import StepChecker
from proofs.checker.checking.trace import read_trace
from proofs.rejection import Rejected
from qbfpre.certificates.checking import ProofError, check
from qbfpre.formula import flat
from tests.proofs.support import claim, qbf, refusal, stream


def test_the_satisfaction_proof_of_heule_seidl_and_biere():
    formula = qbf("a 1|e 2 3", "1 2|-1 3|-2 -3")
    assert claim(formula, "-1 -2 0|d 3 -1 0|d -3 -2 0|d -2 -1 0|d 2 1 0") == "TRUE"
    assert claim(formula, "d 3 -1 0|d -3 -2 0|d 2 1 0") is None


def test_the_refutation_of_heule_seidl_and_biere():
    formula = qbf("a 1|e 2 3", "1 2|1 3|-2 -3")
    assert claim(formula, "-2 0|d -2 -3 0|1 0|u 1 0|0") == "FALSE"


def test_a_clause_is_blocked_only_by_a_literal_left_of_its_pivot():
    assert refusal("a 1|e 2", "2 1|-2 -1", "d 2 1 0") is None
    assert refusal("e 2|a 1", "2 1|-2 -1", "d 2 1 0") == (
        "line 1: `d 2 1 0`: neither the clause nor its outer resolvent `1 0` "
        "with `-2 -1 0` is implied"
    )


def test_a_universal_is_no_pivot_for_a_clause():
    assert "its pivot 1 is universal" in refusal("a 1|e 2", "2 1", "d 1 2 0")


def test_a_level_that_no_longer_occurs_does_not_part_two_blocks():
    prefix, clauses = "e 1|a 2|e 3 4", "1 3|-1 -3|2 4"
    assert refusal(prefix, clauses, "d 4 2 0|d 1 3 0") is None
    assert refusal(prefix, clauses, "d 1 3 0|d 4 2 0").startswith("line 1")


def test_universal_reduction():
    assert refusal("e 1|a 2", "1 2|-1 -2", "u 2 1 0") is None
    assert refusal("a 2|e 1", "1 2|-1 -2", "u 2 1 0") is not None
    assert "1 is not universal" in refusal("e 1|a 2", "1 2", "u 1 2 0")
    assert "also holds -2" in refusal("e 1|a 2", "1 2 -2", "u 2 1 -2 0")


def test_a_blocked_universal_may_go():
    assert refusal("a 1 2|e 3", "1 2 3|-1 -2 -3", "u 1 2 3 0") is None
    assert refusal("a 1 2|e 3", "1 2 3|-1 2 -3", "u 1 2 3 0") is not None


def test_eur_stops_at_a_resolution_path():
    prefix = "a 1|e 2 3"
    assert refusal(prefix, "1 2|-2 3|3 -1", "u 1 2 0") is None
    assert "path leads from the clause to -1" in refusal(prefix, "1 2|-2 3|-3 -1", "u 1 2 0")


def test_a_new_clause_can_open_a_path_after_a_run_of_eur():
    # The second line is blocked on 5, and joins 3, found safe by the first, to -1.
    prefix, clauses = "a 1|e 2 3 4 5 6 7", "1 2 6|1 2 7|-2 3|-4 -1"
    assert refusal(prefix, clauses, "u 1 2 6 0|u 1 2 7 0") is None
    assert refusal(prefix, clauses, "u 1 2 6 0|5 -3 4 0|u 1 2 7 0").startswith("line 3")


def test_qat_needs_plus_and_says_so():
    prefix, clauses = "a 1|e 2|a 3|e 4 5", "1 -2|1 -2 4|-3 -4|2 5"  # Lonsing and Egly, example 5
    assert refusal(prefix, clauses, "d 1 -2 0", plus=True) is None
    assert refusal(prefix, clauses, "d 1 -2 0").endswith("so try --plus")


def test_qat_does_not_reduce_a_universal_left_of_the_clause():
    formula = qbf("a 1|e 2", "1 -2|-1 2")  # Lonsing and Egly, example 4
    with pytest.raises(ProofError, match=":1: `2 0`: neither") as caught:
        check(formula, stream("2 0|1 0|u 1 0"), plus=True)
    assert caught.value.line == 1
    assert "--plus" not in str(caught.value)


def test_a_fresh_variable_sits_at_the_deepest_level_of_its_first_lines():
    prefix, clauses = "e 1|a 2|e 3", "1 2 3|-1 -2 -3"
    outer, deep = "4 1 0|-4 -1 0|", "4 1 0|4 1 3 0|d 4 1 3 0|-4 -1 0|"
    formula = qbf(prefix, clauses)
    left = clauses + "|4 1|-4 -1"
    assert claim(formula, outer, qbf("e 1 4|a 2|e 3", left)) == "EQUIVALENT"
    assert claim(formula, outer, qbf("e 1|a 2|e 3 4", left)) is None
    assert claim(formula, deep, qbf("e 1|a 2|e 3 4", left)) == "EQUIVALENT"
    assert claim(formula, deep, qbf("e 1 4|a 2|e 3", left)) is None


@pytest.mark.parametrize(
    ("trace", "level"),
    [
        ("9 1 0|-9 0", 0),
        ("9 2 0|-9 0", 2),
        ("9 3 0|9 1 0|-9 0", 2),
        ("9 3 0|9 4 0|-9 0", 4),
        ("9 1 0|-9 5 0", 0),
        ("8 0|9 1 0|-9 0|9 5 0|-9 0", 0),
        ("8 3 0|-8 0|9 8 0|-9 0", 2),
        ("9 1 0", 6),
    ],
)
def test_the_level_of_a_fresh_variable(trace, level):
    with read_trace(flat(qbf("e 1|a 2|e 3|a 4|e 5|a 6", "")), stream(trace)) as steps:
        assert steps.variables.levels[steps.variables.find(9)] == level


def test_a_copy_of_a_universal_is_too_deep_for_reducing_that_universal():
    formula = qbf("a 1|e 2", "1 2")
    assert claim(formula, "3 1 0|-3 -1 0|u 1 3 0|u -1 -3 0|0") is None


def test_literals_that_imply_each_other_do_not_outlive_their_unit():
    prefix, clauses = "a 5|e 1 2 3", "1|-1 2|-2 1|-1 3"
    assert refusal(prefix, clauses, "2 0|d 1 0") is None
    assert refusal(prefix, clauses, "d 1 0").startswith("line 1")


def test_the_step_checker_counts_lines_across_chunks():
    checker = StepChecker(flat(qbf("a 1|e 2 3", "1 2|-1 -2|3 2")), False)
    checker.feed(b"c first\nd 3 2 0\n")
    with pytest.raises(Rejected) as caught:
        checker.feed(b"d 1 2 0\n")
    assert caught.value.line == 3


def test_the_step_checker_allows_a_one_sided_last_move():
    false, true = flat(qbf("a 1|e 2", "1 2|1 -2|-1 2")), flat(qbf("e 1 2", "1 2|-1 -2"))
    with pytest.raises(Rejected):
        StepChecker(false, False).feed(b"1 0\nd 1 2 0\nd 1 0\n")
    StepChecker(false, False).feed(b"1 0\nd 1 2 0\nd -1 2 0\nu 1 0\n")
    StepChecker(true, False).feed(b"1 0\n-2 0\nd 1 2 0\nd -1 -2 0\nd 1 0\nd -2 0\n")
    with pytest.raises(Rejected):
        StepChecker(true, False).feed(b"1 0\n-1 0\n0\n")


@pytest.mark.parametrize(
    ("clauses", "trace"),
    [
        ("3 2|-3 -2", "d 3 2 0|d -3 -2 0|d 0"),
        ("3 2|-3 -2|2 4", "d 3 2 0|u 2 4 0"),
        ("2 4|-2 -4", "u 2 4 0|d 4 0"),
        ("2 4", "0|d 0|d 2 4 0"),
    ],
)
def test_no_other_move_is_one_sided(clauses, trace):
    with pytest.raises(Rejected, match="line 1"):
        StepChecker(flat(qbf("e 3|a 2|e 4", clauses)), False).feed(stream(trace).read())
