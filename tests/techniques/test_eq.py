import pytest

import qbfpre
from tests.techniques.support import leaves_alone, left, matrix, qbf, run


def test_the_outermost_literal_stands_for_the_cycle():
    clauses = "-1 2, -2 3, -3 1, 3 4 5, -2 -4 5"
    assert left("eq", "a 1, e 2 3 4 5", clauses) == matrix("1 4 5, -1 -4 5")


def test_an_existential_cannot_follow_a_deeper_universal():
    assert run("eq", "e 1, a 2, e 3", "-1 3, -3 1, -2 3, -3 2").verdict is False


def test_two_universals_cannot_be_equal():
    assert run("eq", "a 1 2, e 3", "-1 3, -3 1, -2 3, -3 2").verdict is False


def test_a_literal_cannot_equal_its_negation():
    assert run("eq", "e 1 2", "1 2, 1 -2, -1 2, -1 -2").verdict is False


def test_frozen_variables_stay():
    assert leaves_alone("eq", "e 1 2", "-1 2, 1 -2", freeze=[1, 2])


def test_a_long_cycle_needs_no_recursion():
    cycle = ", ".join(f"{-v} {v % 20000 + 1}" for v in range(1, 20001))
    assert qbfpre.preprocess(qbf("", cycle), only="eq").verdict is True


@pytest.mark.parametrize("outer", [1, 2, 3])
def test_the_outermost_stays_whatever_its_number(outer):
    inner = " ".join(str(v) for v in (1, 2, 3, 4) if v != outer)
    result = left("eq", f"a {outer}, e {inner}", "-1 2, -2 3, -3 1, 1 2 3 4")
    assert result == [[outer, 4]]


def test_a_frozen_variable_stands_for_its_block():
    assert left("eq", "", "-1 2, 1 -2, 1 3", freeze=[2]) == matrix("2 3")


def test_paths_that_meet_again_are_no_cycle():
    assert leaves_alone("eq", "", "1 2, -1 3, -1 4, -3 5, -4 5")
    assert leaves_alone("eq", "", "1 -2, -3 2, -4 3, 5 -1, 3 -6, -3 7")
