from tests.techniques.support import leaves_alone, left

# In (1 ∨ 2), the pivot 1 covers 3. With 3 added, the clause is blocked on 2.
CLAUSES = "1 2, -1 3 4, -1 3 -4, -2 -3"
WITHOUT_HIDDEN = {"freeze": [3, 4], "bounds": {"cce-steps": 0}}


def test_a_covered_literal_makes_the_clause_blocked():
    assert leaves_alone("bce", "e 1 2 3 4", CLAUSES, freeze=[3, 4])
    assert left("cce", "e 1 2 3 4", CLAUSES, **WITHOUT_HIDDEN) == []


def test_the_trace_names_the_covering_pivot():
    clauses = "5 1 2, 5 -1 3 4, 5 -1 3 -4, 5 -2 -3, -5 6"
    assert left("cce", "", clauses, freeze=[3, 4, 5, 6], bounds={"cce-steps": 0}) == [[-5, 6]]


def test_a_deeper_literal_is_not_covered():
    # If 1 covered 2, then (1 ∨ 3) would be blocked on 3. Without it the formula is true.
    assert leaves_alone("cce", "e 1, a 2, e 3 4", "1 3, -2 -3, -1 2 4, -4")


def test_a_literal_that_one_partner_lacks_is_not_covered():
    # With 4 added, the first clause would be a hidden tautology.
    assert [1, 2, 6] in left("cce", "", "1 2 6, -1 3, -1 4, 2 4 5, 2 4 -5", freeze=range(2, 7))


def test_a_universal_is_no_pivot():
    assert leaves_alone("cce", "a 1, e 2", "1 2, 1 -2")


def test_a_frozen_variable_is_no_pivot():
    assert leaves_alone("cce", "", "1 2", freeze=[1, 2])


def test_a_universal_is_not_reduced_on_the_way():
    assert leaves_alone("cce", "a 1 2, e 3 4", "1 3, 2 3, -3 4, -3 -4")
