import pytest

import qbfpre
from tests.techniques.support import certified, leaves_alone, left, matrix, run

TIGHT = {"exp-excess": 1, "exp-finish": 0}


def test_the_inner_variables_are_copied():
    result = run("exp", "e 1, a 2, e 3 4", "2 3, -2 4, 1 -3 -4")
    assert matrix(result.formula.clauses) == matrix("5, 4, 1 -3 -4, 1 -5 -6")
    assert result.formula.prefix == [("e", [1, 3, 4, 5, 6])]


def test_only_the_connected_part_is_copied():
    assert left("exp", "a 1, e 2 3 4", "1 2, -1 -2, 3 4") == matrix("5, -2, 3 4")


def test_an_outer_universal_waits_for_the_deeper_ones_of_its_part():
    # Expanding 3 adds two clauses, which is too many, and 1 is stuck behind it.
    clauses = "1 2 4, -1 -2 4, 3 -4 5, -3 -4 -5"
    assert leaves_alone("exp", "a 1, e 2, a 3, e 4 5", clauses, bounds=TIGHT)


def test_an_outer_universal_apart_from_those_is_expanded():
    clauses = "1 2, -1 -2, 6 4, 6 -5, 3 -4 5, -3 -4 -5"
    result = run("exp", "a 1, e 2 6, a 3, e 4 5", clauses, bounds=TIGHT)
    assert ("a", [3]) in result.formula.prefix
    assert result.statistics.after.universals == 1


def test_fresh_variables_start_above_the_header():
    formula = qbfpre.Formula([("a", [1]), ("e", [2])], [[1, 2], [-1, -2]], num_variables=50)
    assert matrix(certified(formula, only="exp").formula.clauses) == matrix("51, -2")


def test_nothing_is_expanded_when_the_numbers_run_out():
    assert leaves_alone("exp", "a 1, e 2147483647", "1 2147483647, -1 -2147483647")


def test_an_outer_universal_is_expanded_after_the_deeper_one_that_held_it_up():
    assert run("exp", "a 1, e 2, a 3, e 4", "1 4, 1 3 4").statistics.after.universals == 0


def test_a_copy_still_follows_the_other_universals_of_the_block():
    assert run("exp", "a 1 2, e 3", "1 2 3, -1 -3, -2 -3").statistics.after.universals == 0


def test_a_copy_joins_the_block_of_its_original():
    clauses = "1 6, -1 -6, 2 4, 2 -5, 3 -4 5, -3 -4 -5"
    result = run("exp", "a 1, e 2, a 3, e 4 5 6", clauses, bounds=TIGHT)
    assert result.formula.prefix == [("e", [2]), ("a", [3]), ("e", [4, 5, 6, 7])]


@pytest.mark.parametrize("bound", ["excess", "share", "total"])
def test_each_bound_can_stop_an_expansion(bound):
    # Expanding 1 copies the last two clauses.
    formula = "a 1, e 2 3", "1 2, -1 -2, 2 3, -2 -3"
    loose = {"exp-finish": 0, "exp-share": 100}
    assert run("exp", *formula, bounds=loose).statistics.after.universals == 0
    assert leaves_alone("exp", *formula, bounds=loose | {f"exp-{bound}": 0})
