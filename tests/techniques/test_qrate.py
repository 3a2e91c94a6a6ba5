import pytest

import qbfpre
from tests.techniques.support import certified, leaves_alone, left, matrix, run


@pytest.mark.parametrize("n", [1, 2, 10])
def test_phi_c_is_emptied_with_reduction_and_untouched_without(n):
    formula = qbfpre.generate("phi-c", n)
    assert certified(formula, plus=True, only="qrate").verdict is True
    plain = certified(formula, plus=True, only="qrate", qup=False)
    assert matrix(plain.formula.clauses) == matrix(formula.clauses)


def test_example_4_of_lonsing_and_egly_is_left_alone():
    # Without the abstraction, (2) would seem implied, and its removal would make this true.
    result = run("qrate,qratu", "a 1, e 2", "1 -2, -1 2, 2", plus=True)
    assert [2] in result.formula.clauses or result.verdict is False


def test_example_3_of_heule_seidl_and_biere():
    clauses = "1 3, 1 2, -1 3, 2 -3"
    assert run("qrate", "a 1, e 2 3", clauses).verdict is True


def test_a_clause_is_tried_again_when_its_obstacle_is_gone():
    assert left("qrate", "", "1 2, -2 3, -3 4", freeze=[1]) == []


@pytest.mark.parametrize("seed", range(1, 6))
def test_any_clause_order_empties_phi_c(seed):
    assert certified(qbfpre.generate("phi-c", 3), plus=True, only="qrate", seed=seed).verdict


def test_only_universals_deeper_than_the_clause_are_reduced():
    # Making (1 ∨ 3) false leaves (2), which is no conflict, since 2 is outer to 3.
    assert leaves_alone("qrate", "a 1 2, e 3 4", "1 3, 2 3, -3 4, -3 -4", plus=True)


def test_nothing_is_reduced_in_what_the_units_imply():
    assert leaves_alone("qrate", "a 1, e 2", "2, 1 -2")


def test_an_outer_resolvent_takes_the_literals_of_the_pivots_block():
    rest = "2 5, 3 6, -5 -6 4, -5 -6 -4"  # which implies the resolvent (2 ∨ 3)
    assert left("qrate", "", f"1 2, -1 3, {rest}", freeze=range(2, 7)) == matrix(rest)


def test_a_frozen_variable_is_no_pivot():
    assert leaves_alone("qrate", "", "1 2", freeze=[1, 2])
