import threading
from io import BytesIO

import pytest
from pysat.solvers import Glucose4

import qbfpre
from tests.support import gate_clauses
from tests.techniques.support import certified, leaves_alone, matrix, qbf, run


def adder(bits, wrong=False):
    """∀ a, b ∃ s: s + a = b, written as a circuit that checks s."""
    a, b, s = (range(1 + k * bits, 1 + (k + 1) * bits) for k in range(3))
    carry, clauses, top = 3 * bits + 1, [[-(3 * bits + 1)]], 3 * bits + 1
    for i in range(bits):
        half, following = top + 1, top + 2
        clauses += gate_clauses("xor", half, s[i], a[i], 0)
        clauses += gate_clauses("xor", b[i], half, carry, 0)
        clauses += gate_clauses("ite", following, half, carry, a[i])
        carry, top = following, following
    clauses += [[-carry]] if wrong else []
    return qbfpre.Formula([("a", [*a, *b]), ("e", range(s[0], top + 1))], clauses)


def test_two_blocks_true():
    assert run("refine", "a 1 2, e 3 4", "1 3 4, -1 -3, 2 -4 3, -2 -3 -4").verdict is True


def test_gates_make_one_response_cover_exponentially_many_challenges():
    assert certified(adder(40), only="refine").verdict is True
    assert certified(adder(40, wrong=True), only="refine").verdict is False


def test_three_blocks_false_needs_two_expansions():
    assert run("refine", "e 1, a 2, e 3", "1 2 3, 1 2 -3, -1 -2 3, -1 -2 -3").verdict is False


@pytest.mark.parametrize("n", [2, 3])
def test_a_plan_is_found(n):
    assert certified(qbfpre.generate("bomb", n), only="refine", paranoid=True).verdict is True


@pytest.mark.parametrize("family", ["kbkf", "exp-separation"])
def test_many_blocks_false(family):
    assert certified(qbfpre.generate(family, 4), only="refine", paranoid=True).verdict is False


def test_many_blocks_true():
    formula = qbf("e 5, a 1, e 2, a 3, e 4", "5, -5 1 2, -1 -2, 2 3 4, 2 -3 -4, -2 3 -4, -2 -3 4")
    assert certified(formula, only="refine", paranoid=True).verdict is True


def test_two_loops_share_the_ticks_of_a_deep_prefix():
    def counters(percent):
        formula, bounds = qbfpre.generate("kbkf", 100), {"refine-deep": percent, "refine-keep": 0}
        result = qbfpre.preprocess(formula, only="refine", effort=0.2, bounds=bounds)
        return result.statistics.techniques["refine"].counters

    whole, half = counters(100), counters(50)
    assert set(whole) == {"ticks of expansion", "ticks of game solving"}
    assert max(whole.values()) < 1.5 * min(whole.values())
    assert 0.4 < sum(half.values()) / sum(whole.values()) < 0.6


def test_the_formula_is_untouched_when_the_budget_runs_out():
    formula = qbfpre.generate("kbkf", 30)
    output = certified(formula, only="refine", effort=0.05, bounds={"refine-keep": 0}).formula
    assert matrix(output.clauses) == matrix(formula.clauses)


@pytest.mark.parametrize(("prefix", "clauses"), [("e 1", "1"), ("e 1, a 2, e 3", "1 2 3, -3")])
def test_no_verdict_of_truth_while_variables_are_frozen(prefix, clauses):
    assert leaves_alone("refine", prefix, clauses, freeze=[1])


ONE_CASE_HOLDS = qbf(
    "a 1 2, e 3 4 5 6", "3 4 5 6, -3 1, -3 2, -4 1, -4 -2, -5 -1, -5 2, -6 -1, -6 -2"
)
NO_CASE_HOLDS = qbf("e 1 2, a 3, e 4", "1 2 3 4, -1 2 3 4, 1 -2 -3 -4, -1 -2 -3 -4, 3 -4, -3 4")
NEEDING_LEMMAS = pytest.mark.parametrize(
    "formula", [ONE_CASE_HOLDS, NO_CASE_HOLDS], ids=["true", "false"]
)


@NEEDING_LEMMAS
def test_a_solver_that_loses_its_lemmas_is_not_believed(monkeypatch, formula):
    assert certified(formula, only="refine").verdict is not None
    monkeypatch.setattr(Glucose4, "get_proof", lambda self: [])
    assert certified(formula, only="refine").verdict is None


@NEEDING_LEMMAS
def test_nothing_is_claimed_when_the_numbers_run_out(formula):
    crowded = qbfpre.Formula(formula.prefix, formula.clauses, num_variables=2**31 - 1)
    assert certified(crowded, only="refine").verdict is None


def test_after_giving_up_it_keeps_short_clauses():
    crowded = qbfpre.Formula(NO_CASE_HOLDS.prefix, NO_CASE_HOLDS.clauses, num_variables=2**31 - 1)
    assert [1, 2] in matrix(certified(crowded, only="refine", paranoid=True).formula.clauses)
    assert certified(crowded, only="refine", bounds={"refine-keep": 0}).formula.num_clauses == 6


def test_universals_are_reduced_from_the_inside_out_as_qrat_trim_needs():
    trace = BytesIO()
    qbfpre.preprocess(qbfpre.generate("kbkf", 3), only="refine", qrat=trace)
    lines = map(bytes.split, trace.getvalue().splitlines())
    reduced = [abs(int(words[1])) for words in lines if words[0] == b"u"]
    assert list(dict.fromkeys(reduced)) == [9, 6, 3]


@pytest.mark.parametrize("clauses", ["-1 -4, 2 -3 4, -4 -5, -2 3 4", "3 -4, -1 3 4"])
def test_the_proof_joins_several_responses(clauses):
    assert run("refine", "a 1 2, e 3 4 5", clauses).verdict is True


def test_responses_may_be_constant_in_their_free_variables():
    formula = "a 1 2, e 3 4", "1 3 4, -1 -3, 2 -4 3, -2 -3 -4"
    assert run("refine", *formula, bounds={"refine-forcing": 0}).verdict is True


def test_a_variable_with_very_many_clauses_is_answered():
    # y is true if two neighbours are, and false if no x is. z is its negation.
    xs, y, z = range(1, 301), 301, 302
    clauses = [*([-x, -x - 1, y] for x in xs[:-1]), [*xs, -y], [y, z], [-y, -z]]
    assert certified(qbfpre.Formula([("a", xs), ("e", [y, z])], clauses), only="refine").verdict


def test_a_finished_run_leaves_no_thread():
    before = set(threading.enumerate())
    for family in ("kbkf", "bomb", "random"):
        qbfpre.preprocess(qbfpre.generate(family, 6), only="sat,refine")
        assert set(threading.enumerate()) <= before
