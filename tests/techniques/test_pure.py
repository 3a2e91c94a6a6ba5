from tests.techniques.support import leaves_alone, left, matrix, run


def test_an_existential_takes_its_clauses_with_it():
    assert left("pure", "e 1 2 3", "1 2, 2 3, -2 -3") == matrix("2 3, -2 -3")


def test_a_universal_leaves_its_clauses():
    assert left("pure", "a 1, e 2 3", "1 2 3, -2 -3") == matrix("2 3, -2 -3")


def test_a_pure_universal_does_not_satisfy_its_clauses():
    assert run("pure", "a 1, e 2", "1 2, 1 -2").formula.clauses != []


def test_a_frozen_variable_is_not_pure():
    assert leaves_alone("pure", "e 1 2 3", "1 2, 2 3, -2 -3", freeze=[1])


def test_the_trace_names_the_pure_literal():
    assert left("pure", "", "1 3 2, -1 2", freeze=[1, 2]) == matrix("-1 2")
