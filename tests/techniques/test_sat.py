from itertools import count, product

import pytest
from pysat.examples.genhard import PHP
from pysat.solvers import Glucose4

import qbfpre
from tests.techniques.support import certified, leaves_alone, matrix, run, text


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


WITH_BACKBONE = qbfpre.Formula(
    [("a", [60]), ("e", [*range(1, 13), 50, 61])],
    [[*c, 50] for c in pigeons(3)] + [[60, 61], [-60, -61]],
)


def test_a_backbone_that_needs_lemmas_becomes_a_unit():
    output = certified(WITH_BACKBONE, only="sat").formula
    assert matrix(output.clauses) == matrix([*WITH_BACKBONE.clauses, [50]])


def test_lemmas_that_rest_on_each_other_are_deleted_in_reverse():
    # The solver learns (50 ∨ 51) step by step, which the backbone 52 does not subsume.
    clauses = [[*c, 50, 51] for c in pigeons(4)] + [[52, 53], [52, -53], [-50, -51]]
    clauses += [[-50, 60], [-51, -60]]
    prefix = [("a", [60]), ("e", [*range(1, 21), 50, 51, 52, 53])]
    assert [52] in certified(qbfpre.Formula(prefix, clauses), only="sat").formula.clauses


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


def test_no_trivial_truth_while_variables_are_frozen():
    assert run("sat", "e 1, a 2, e 3", "1 2 3, 1 -3", freeze=[1]).verdict is None


def test_a_backbone_without_its_lemmas_is_not_believed(monkeypatch):
    monkeypatch.setattr(Glucose4, "get_proof", lambda self: [])
    output = certified(WITH_BACKBONE, only="sat").formula
    assert matrix(output.clauses) == matrix(WITH_BACKBONE.clauses)


@pytest.mark.parametrize("technique", ["sat", "refine"])
def test_a_lemma_that_only_has_rat_is_not_believed(monkeypatch, technique):
    monkeypatch.setattr(Glucose4, "get_proof", lambda self: ["1 0", "2 0"])
    assert leaves_alone(technique, "", text(product((1, -1), (2, -2), (3, -3))))


def test_a_lemma_may_rest_on_the_universal_assignment(monkeypatch):
    monkeypatch.setattr(Glucose4, "get_proof", lambda self: ["2 0"])
    assert run("sat", "a 1, e 2 3", "1 2 3, 1 2 -3, 1 -2 3, 1 -2 -3, -1 -2").verdict is False


def test_a_model_that_needs_a_universal_is_not_believed(monkeypatch):
    monkeypatch.setattr(Glucose4, "get_model", lambda self: [-1, -2])
    assert leaves_alone("sat", "a 1, e 2", "-1 2")


def test_the_search_for_backbones_may_be_stopped_at_any_moment():
    outputs = []
    for last in count():
        looks = count()
        result = certified(WITH_BACKBONE, only="sat", stop=lambda k=looks, n=last: next(k) >= n)
        outputs.append(matrix(result.formula.clauses))
        if not result.statistics.stopped_early:
            break
    assert outputs[0] == matrix(WITH_BACKBONE.clauses) != outputs[-1]
    assert all(output in (outputs[0], outputs[-1]) for output in outputs)
