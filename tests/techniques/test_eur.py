from tests.techniques.support import leaves_alone, left, matrix


def test_a_universal_with_no_path_to_its_negation_goes():
    assert left("eur", "a 1, e 2 3", "1 2, -1 3") == matrix("2, 3")


def test_a_path_keeps_it():
    assert leaves_alone("eur", "a 1, e 2 3", "1 2, -2 3, -3 -1", plus=True)


def test_a_path_needs_opposite_signs_except_for_qrat_trim():
    assert left("eur", "a 1, e 2", "1 2, -1 2", plus=True) == matrix("2, 2")
    assert leaves_alone("eur", "a 1, e 2", "1 2, -1 2")


def test_a_path_does_not_leave_by_the_variable_it_came_in_on():
    assert left("eur", "a 1, e 2 3", "1 2, -2 3, -1 2", plus=True) == matrix("2, -2 3, 2")


def test_a_path_does_not_run_over_outer_variables():
    assert left("eur", "e 4, a 1, e 2 3", "1 2 4, -1 3 -4") == matrix("2 4, 3 -4")


def test_a_path_runs_over_deeper_universals_only_for_qrat_trim():
    formula = "a 1, e 2, a 3, e 4 5", "1 3 4, -3 -4, -1 -3 5, 3 -5"
    assert left("eur", *formula, plus=True) == matrix("3 4, -3 -4, -3 5, 3 -5")
    assert leaves_alone("eur", *formula)


def test_a_clause_that_two_paths_enter_may_be_left_by_either_variable():
    # (1 ∨ ¬2) enters (2 ∨ ¬3) by 2, and (1 ∨ 3) goes on through it by 2.
    result = left("eur", "a 1, e 2 3", "1 -2, 1 3, 2 -3, -1 -2", plus=True)
    assert result == matrix("-2, 1 3, 2 -3, -1 -2")
