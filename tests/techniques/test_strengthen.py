import pytest

from tests.techniques.support import leaves_alone, left, matrix


@pytest.mark.parametrize("clauses", ["1 2, -1 2 3", "-1 2 3, 1 2"])
def test_the_clashing_literal_goes(clauses):
    assert left("strengthen", "e 1 2 3", clauses) == matrix("1 2, 2 3")


def test_the_literal_may_be_universal():
    assert left("strengthen", "a 1, e 2 3", "1 2, -1 2 3") == matrix("1 2, 2 3")


def test_the_shorter_clause_is_reduced():
    assert left("strengthen", "e 1, a 2, e 3", "1 3, 1 2 -3") == matrix("1, 1 3")


def test_two_clashes_give_nothing():
    assert leaves_alone("strengthen", "e 1 2 3", "1 2, -1 -2 3")
