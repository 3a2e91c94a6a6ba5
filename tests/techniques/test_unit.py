from tests.techniques.support import certified, leaves_alone, left, matrix, qbf, run


def test_a_chain_of_units_shortens_and_removes_clauses():
    assert left("unit", "e 1 2 3 4", "1, -1 2, -2 3 4, 2 -3") == matrix("3 4")


def test_a_clause_reduced_to_a_universal_is_false():
    assert run("unit", "a 1, e 2", "2, -2 1").verdict is False


def test_a_universal_unit_is_never_made_true():
    assert run("unit", "a 1, e 2", "1, -1 2").verdict is False


def test_an_outer_universal_keeps_a_clause_from_being_unit():
    assert leaves_alone("unit", "a 1, e 2", "1 2, -1 -2")


def test_a_frozen_unit_is_propagated_and_stays():
    assert left("unit", "e 1 2 3", "1, -1 2 3", freeze=[1]) == matrix("1, 2 3")


def test_a_long_clause_is_rewritten_once():
    chain = ", ".join(f"{-v} {v + 1}" for v in range(1, 200))
    long = " ".join(str(-v) for v in range(1, 201)) + " 201 202"
    result = certified(qbf("", f"1, {chain}, {long}"), only="unit")
    assert matrix(result.formula.clauses) == matrix("201 202")
    assert result.statistics.techniques["unit"].steps < 5000


def test_opposite_units_are_false():
    assert run("unit", "", "1, -1").verdict is False


def test_of_two_copies_of_a_frozen_unit_one_stays():
    assert left("unit", "", "1, 1", freeze=[1]) == matrix("1")
