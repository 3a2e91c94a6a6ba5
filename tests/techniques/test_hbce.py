from tests.techniques.support import leaves_alone, left, matrix, run

# Making (1 ∨ 2) false makes 3 true, and so the only partner on 1 clashes.
CLAUSES = "1 2, 2 3, -1 3 4"


def test_a_hidden_literal_makes_the_clash():
    assert leaves_alone("bce", "e 1 2 3 4", CLAUSES, freeze=[2, 3, 4])
    assert left("hbce", "e 1 2 3 4", CLAUSES, freeze=[2, 3, 4]) == matrix("2 3")


def test_the_hidden_literal_must_be_no_deeper_than_the_pivot():
    guard = "5 -3 6, 5 -3 -6, 5 -2 6, 5 -2 -6"
    result = run("hbce", "e 1 4, a 5, e 2 3 6", f"1 2, 2 3, -1 3 4, {guard}", freeze=[4])
    assert [1, 2] in matrix(result.formula.clauses)


def test_the_trace_names_the_blocking_literal():
    assert left("hbce", "a 1, e 2", "1 2, -1 -2") == []


def test_a_universal_is_not_reduced_on_the_way():
    assert leaves_alone("hbce", "a 1 2, e 3 4", "1 3, 2 3, -3 4, -3 -4")
