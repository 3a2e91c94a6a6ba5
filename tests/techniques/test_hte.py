from tests.techniques.support import leaves_alone, left, matrix


def test_a_clause_that_others_imply_goes():
    assert left("hte", "e 1 2 3", "-1 3, -1 2, -2 3") == matrix("-1 2, -2 3")


def test_of_two_copies_one_stays():
    assert left("hte", "e 1 2", "1 2, 1 2") == matrix("1 2")


def test_a_unit_does_not_imply_itself():
    assert left("hte", "e 1 2 3", "1, -1 2, 2 3") == matrix("1, -1 2")


def test_a_universal_is_not_reduced_on_the_way():
    assert leaves_alone("hte", "a 1 2, e 3", "1 3, 2 3")


def test_a_clause_that_units_rest_on_stays_if_there_is_no_time_to_do_without_it():
    assert leaves_alone("hte", "", "1, -1 2", bounds={"hte-steps": 0})
