import pytest

from tests.techniques.support import leaves_alone, left, matrix, text


@pytest.mark.parametrize("clauses", ["1 3, 1 2 3", "1 2 3, 1 3", "1 3, 3 1"])
def test_the_longer_clause_goes_whichever_came_first(clauses):
    assert left("subsume", "e 1, a 2, e 3", clauses) == matrix("1 3")


def test_the_same_variables_are_not_enough():
    assert leaves_alone("subsume", "e 1 2 3", "1 3, 1 2 -3")


def test_the_size_bound_spares_a_clause():
    assert leaves_alone("subsume", "e 1 2 3", "1 3, 1 2 3", bounds={"subsume-size": 1})


def test_a_clash_is_no_match():
    assert leaves_alone("subsume", "", "1 2, 1 -2, -1 2, -1 -2")


def test_clauses_that_only_hash_alike_both_stay():
    shared = [*range(1, 100)]
    # Long clauses have every bit of the signature, so only their literals tell them apart.
    common = [[-1, k] for k in (100, 101, 102)] + [[-2, k] for k in (100, 101, 102)]
    assert leaves_alone("subsume", "", text([[*shared, 100], [*shared, 101, 102], *common]))


def test_a_clause_that_is_gone_subsumes_nothing():
    # (1 ∨ 2) is blocked. The bound spares (1 ∨ 4 ∨ 5), which `eq` then makes (1 ∨ 2 ∨ 5).
    options = {"pipeline": "subsume,bce,eq,subsume", "bounds": {"bce-size": 2}}
    clauses = "1 2, 1 4 5, -4 2, 4 -2, 4 5 6, -4 -5 -6, 2 -5 6, -2 5 -6, -2 -5 6"
    assert [1, 2, 5] in left(None, "", clauses, freeze=[2, 5, 6], **options)


def test_the_occurrence_bound_spares_a_clause():
    assert leaves_alone("subsume", "", "1 2 3, 1 3", bounds={"subsume-occurrences": 0})
