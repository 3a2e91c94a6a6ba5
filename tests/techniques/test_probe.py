from tests.techniques.support import leaves_alone, left, run


def test_a_failed_literal_gives_a_unit():
    assert [-1] in left("probe", "", "-1 2, -1 3, -2 -3 4, -2 -3 -4")


def test_what_both_values_imply_is_a_unit():
    assert [5] in left("probe", "", "-1 2, -1 3, -2 -3 5, 1 4, 1 6, -4 -6 5")


def test_what_they_imply_with_opposite_signs_is_replaced():
    result = left("probe", "", "-1 2, -1 3, -2 -3 5, 1 -5, 5 6 7")
    assert [1, 6, 7] in result


def test_reduction_makes_an_outer_literal_fail_under_qrat_plus_only():
    assert [-1] in left("probe", "e 1, a 2, e 3", "-1 3, -3 2", plus=True)
    assert leaves_alone("probe", "e 1, a 2, e 3", "-1 3, -3 2")


def test_an_outer_universal_is_not_reduced():
    assert leaves_alone("probe", "a 2, e 1 3", "-1 3, -3 2", plus=True)


def test_a_failed_universal_makes_the_formula_false():
    assert run("probe", "a 1, e 2", "-1 2, -1 -2").verdict is False
