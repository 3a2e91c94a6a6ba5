import pytest
from pysat.examples.genhard import PHP
from pysat.solvers import Glucose4

import qbfpre
from tests.techniques.support import certified, leaves_alone, matrix, run


def pigeons(holes):
    return PHP(holes).clauses


def test_a_formula_with_no_universal_is_solved():
    assert certified(qbfpre.Formula([], pigeons(4)), only="sat").verdict is False
    assert certified(qbfpre.Formula([], pigeons(4)[1:]), only="sat").verdict is True


def test_trivial_truth():
    assert run("sat", "a 1, e 2 3", "1 2, -1 2 3, -2 3").verdict is True


def test_a_model_that_needs_the_universals_is_no_verdict():
    assert leaves_alone("sat", "a 1, e 2", "1 2, -1 -2")


def test_trivial_falsity_under_a_chosen_assignment():
    formula = qbfpre.Formula([("a", [99]), ("e", range(1, 21))], [[*c, 99] for c in pigeons(4)])
    assert certified(formula, only="sat", paranoid=True).verdict is False


def test_a_backbone_that_needs_lemmas_becomes_a_unit():
    clauses = [[*c, 50] for c in pigeons(3)] + [[60, 61], [-60, -61]]
    formula = qbfpre.Formula([("a", [60]), ("e", [*range(1, 13), 50, 61])], clauses)
    output = certified(formula, only="sat").formula
    assert matrix(output.clauses) == matrix([*clauses, [50]])


def test_no_verdict_of_truth_while_variables_are_frozen():
    assert leaves_alone("sat", "", "1 2", freeze=[1])


def test_with_no_effort_nothing_is_claimed():
    assert certified(qbfpre.Formula([], pigeons(9)), only="sat", effort=0.01).verdict is None


@pytest.mark.parametrize("technique", ["sat", "refine"])
def test_a_solver_that_loses_its_lemmas_is_not_believed(monkeypatch, technique):
    monkeypatch.setattr(Glucose4, "get_proof", lambda self: [])
    formula = qbfpre.Formula([], pigeons(4))
    assert matrix(certified(formula, only=technique).formula.clauses) == matrix(formula.clauses)


@pytest.mark.parametrize("technique", ["sat", "refine"])
def test_a_huge_clause_is_kept_from_the_solver(technique):
    for size, verdict in [(500, True), (50_001, None)]:
        formula = qbfpre.Formula([], [range(1, size + 1)])
        assert qbfpre.preprocess(formula, only=technique).verdict is verdict
