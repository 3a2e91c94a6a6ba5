import pytest

from tests.techniques.support import leaves_alone, left, matrix, run


def test_the_resolvents_replace_the_clauses():
    result = left("ve", "e 1 2 3 4", "1 4, 2 4, -4 3, -4 -1", freeze=[1, 2, 3])
    assert result == matrix("1 3, 2 3, 2 -1")


@pytest.mark.parametrize("pivot", [2, -2])
def test_one_sign_may_have_deeper_literals(pivot):
    clauses = f"1 {pivot}, 3 {-pivot} 4, -3 -4, -1 -4"
    result = left("ve", "e 1 2, a 3, e 4", clauses, freeze=[1], bounds={"ve-occurrences": 1})
    assert result == matrix("1 3 4, -3 -4, -1 -4")


def test_one_deep_clause_of_each_sign_is_too_many():
    # The bound keeps 4 from going first.
    clauses = "1 2, 1 -2, 4 3 2, 4 -3 -2, 1 3 4"
    assert leaves_alone("ve", "e 1 2, a 3, e 4", clauses, freeze=[1], bounds={"ve-occurrences": 2})


def test_a_universal_is_not_eliminated():
    assert run("ve", "a 1, e 2", "-1 2, -2").verdict is False


def test_both_signs_may_not():
    # Resolving on 1 would give tautologies only, and a true formula.
    clauses = "1 2 3, 1 2 -3, -1 -2 3, -1 -2 -3"
    assert run("ve", "e 1, a 2, e 3", clauses).verdict is False


def test_the_excess_bound_holds():
    clauses = "1 7, 2 7, 3 7, 4 -7, 5 -7, 6 -7"
    frozen = {"freeze": range(1, 7)}
    assert leaves_alone("ve", "", clauses, bounds={"ve-excess": 2}, **frozen)
    assert len(left("ve", "", clauses, bounds={"ve-excess": 3, "ve-growth": 6}, **frozen)) == 9
