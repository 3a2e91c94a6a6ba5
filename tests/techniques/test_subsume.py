import pytest

from tests.techniques.support import leaves_alone, left, matrix


@pytest.mark.parametrize("clauses", ["1 3, 1 2 3", "1 2 3, 1 3", "1 3, 3 1"])
def test_the_longer_clause_goes_whichever_came_first(clauses):
    assert left("subsume", "e 1, a 2, e 3", clauses) == matrix("1 3")


def test_the_same_variables_are_not_enough():
    assert leaves_alone("subsume", "e 1 2 3", "1 3, 1 2 -3")


def test_the_size_bound_spares_a_clause():
    assert leaves_alone("subsume", "e 1 2 3", "1 3, 1 2 3", bounds={"subsume-size": 2})
