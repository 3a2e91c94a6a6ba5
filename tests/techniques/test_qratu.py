import pytest

import qbfpre
from tests.techniques.support import certified, leaves_alone, matrix


def first_block(formula):
    return set(formula.prefix[0][1])


def variables(formula):
    return {abs(k) for clause in formula.clauses for k in clause}


@pytest.mark.parametrize("n", [1, 2, 10])
def test_phi_l_loses_its_first_block_with_reduction_and_nothing_without(n):
    formula = qbfpre.generate("phi-l", n)
    output = certified(formula, plus=True, only="qratu").formula
    assert variables(output) == variables(formula) - first_block(formula)
    plain = certified(formula, plus=True, only="qratu", qup=False)
    assert matrix(plain.formula.clauses) == matrix(formula.clauses)


@pytest.mark.parametrize("n", [2, 3, 12])
def test_quparity_becomes_lqparity(n):
    quparity, lqparity = qbfpre.generate("quparity", n), qbfpre.generate("lqparity", n)
    # With tautological resolvents alone, as in the paper's proof, the rule stops there.
    blocked = certified(quparity, only="qratu", keep=False, bounds={"qratu-steps": 0}).formula
    assert (blocked.prefix, matrix(blocked.clauses)) == (lqparity.prefix, matrix(lqparity.clauses))
    # With propagation it goes on: the last gate's clauses, which hold t_n, may also lose z.
    # Which of them do depends on the order.
    output = certified(quparity, only="qratu", keep=False).formula
    assert output.prefix == lqparity.prefix
    z, last = n + 1, 2 * n

    def without_z_at_the_end(formula):
        return matrix(
            [k for k in clause if abs(k) != z or last not in map(abs, clause)]
            for clause in formula.clauses
        )

    assert without_z_at_the_end(output) == without_z_at_the_end(lqparity)
    assert all(any({*c} <= {*d} for d in lqparity.clauses) for c in output.clauses)


def test_the_pivot_is_not_assumed_false():
    # Example 4 of Heule, Seidl and Biere: without 1 in the last clause, the formula is false.
    assert leaves_alone("qratu", "a 1, e 2 3", "-1 -2, -1 -3, 1 2, 1 2 3")


def test_example_4_of_lonsing_and_egly_is_left_alone():
    assert leaves_alone("qratu", "a 1, e 2", "1 -2, -1 2", plus=True)


def test_an_outer_resolvent_takes_no_deeper_literal():
    assert leaves_alone("qratu", "a 1, e 2 3", "2 3, -1 -2, 1 -3, -1 -3")


def test_an_outer_resolvent_does_not_take_the_negated_pivot():
    assert leaves_alone("qratu", "a 1, e 2 3", "1 -3, -2 3, -1 2, -1 -2")
