from tests.techniques.support import leaves_alone, left, matrix


def test_a_literal_that_the_others_make_needless_goes():
    assert left("vivify", "", "1 2 3, 1 4, -4 2") == matrix("1 2, 1 4, -4 2")


def test_an_inner_literal_goes_and_takes_a_universal_with_it():
    assert left("vivify", "e 1, a 2, e 3", "1 2 3, 1 -3") == matrix("1, 1 -3")


def test_a_clause_does_not_shorten_itself():
    assert leaves_alone("vivify", "", "1 2 3, -1 -2 -3")


def test_a_universal_is_not_reduced_on_the_way():
    assert leaves_alone("vivify", "a 1, e 2 3 4", "2 3 4, 1 2")
