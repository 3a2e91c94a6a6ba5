from tests.techniques.support import leaves_alone, left

# In (1 ∨ 2), the pivot 1 covers 3. With 3 added, the clause is blocked on 2.
CLAUSES = "1 2, -1 3 4, -1 3 -4, -2 -3"
WITHOUT_HIDDEN = {"freeze": [3, 4], "bounds": {"cce-steps": 0}}


def test_a_covered_literal_makes_the_clause_blocked():
    assert leaves_alone("bce", "e 1 2 3 4", CLAUSES, freeze=[3, 4])
    assert left("cce", "e 1 2 3 4", CLAUSES, **WITHOUT_HIDDEN) == []


def test_a_deeper_literal_is_not_covered():
    clauses = "1 2, -1 3, -2 -3, 4 3, -4 -3"
    assert [1, 2] in left("cce", "e 1 2, a 4, e 3", clauses)
