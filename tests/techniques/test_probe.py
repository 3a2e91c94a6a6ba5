import pytest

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


@pytest.mark.parametrize("probed", [2, -2])
def test_an_outer_universal_is_not_reduced_beside_a_deeper_one(probed):
    assert leaves_alone("probe", "a 1, e 2, a 3, e 4", f"1 {probed}, 3 4", plus=True)


@pytest.mark.parametrize("probed", [1, -1])
@pytest.mark.parametrize("freeze", [[], [1]])
def test_a_universal_of_the_probed_block_is_not_reduced(probed, freeze):
    formula = "a 1 2, e 3, a 4, e 5", f"{probed} 3, -3 2, 4 5"
    assert leaves_alone("probe", *formula, plus=True, freeze=freeze)


def test_a_failed_universal_makes_the_formula_false():
    assert run("probe", "a 1, e 2", "-1 2, -1 -2").verdict is False


def test_the_probed_variable_gives_way_to_an_older_one():
    assert [1, 6, 7] in left("probe", "", "-5 2, -5 3, -2 -3 1, 5 -1, 5 6 7")


def test_an_outer_literal_is_never_replaced_by_the_probed_one():
    # 4 equals both 1 and 2.
    clauses = "-4 5, -4 6, -5 -6 1, -5 -6 2, 4 -1, 4 -2, 4 3 7"
    assert [1, 3, 7] in left("probe", "e 1 2, a 3, e 4 5 6 7", clauses)


def test_a_clause_of_deeper_universals_alone_is_a_conflict():
    assert [-1] in left("probe", "e 1, a 2 3, e 4", "-1 -4, -2 3 4", plus=True)


def test_reduction_makes_a_clause_unit():
    clauses = "-1 -5, 2 4 5, -1 -2 3, -1 -2 -3"
    assert [-1] in left("probe", "e 1 2 3, a 4, e 5", clauses, plus=True)


@pytest.mark.parametrize(
    ("prefix", "clauses"),
    [
        # In each, the first clause makes the last variable false in the second. What is left
        # of that is no conflict, since 2 is in the probed block,
        ("a 1 2, e 3, a 4, e 5", "-1 -5, 2 4 5"),
        # and no unit, since 2 and 3 are,
        ("a 1 2 3, e 4, a 5, e 6", "-1 -6, 2 3 5 6, -1 -2 4, -1 -2 -4"),
        # or since the universal 2 is outer to the probed 3,
        ("e 1, a 2, e 3 4, a 5, e 6", "-3 -6, 1 2 5 6, -3 -1 4, -3 -1 -4"),
        # or outer to the existential 3,
        ("e 1, a 2, e 3 4 5", "-1 -5, 2 3 5, -1 -3 4, -1 -3 -4"),
        # or since a deeper existential is never reduced.
        ("e 1 2 3, a 4, e 5 6", "-1 -6, 2 4 5 6, -1 -2 3, -1 -2 -3"),
    ],
)
def test_propagation_reduces_no_more_than_it_may(prefix, clauses):
    assert leaves_alone("probe", prefix, clauses, plus=True)


def test_the_first_probes_reduce_nothing():
    assert leaves_alone("probe", "a 1 2, e 3", "1 3, -2 -3")
