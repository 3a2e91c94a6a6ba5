"""Hostile shapes, deeper than Python's stack: the right value, and work in counted steps."""

import pytest

import qbfpre
from benchmarks import shapes
from qbfpre.core.worklists import LiteralWorklist
from qbfpre.pipeline import pass_manager
from tests.techniques.support import certified, leaves_alone, left, matrix

SIZE = 1200


@pytest.mark.parametrize("preset", ["light", "default", "bloqqer"])
@pytest.mark.parametrize(
    ("shape", "verdict"),
    [
        (shapes.long_clause, False),
        (shapes.wide_gate, True),
        (shapes.chain, True),  # all is true if x is false, and false if it is true
        (shapes.cycle, True),
    ],
)
def test_the_verdict_and_its_proof(shape, verdict, preset):
    assert certified(shape(SIZE), plus=True, preset=preset).verdict is verdict


@pytest.mark.parametrize("shape", [shapes.circuit, *shapes.HOSTILE])
def test_steps_grow_no_faster_than_the_formula(shape):
    def steps(size):
        statistics = certified(shape(size), plus=True, preset="light").statistics
        return sum(each.steps for each in statistics.techniques.values())

    assert steps(4 * SIZE) < 6 * steps(SIZE)


def test_pure_does_not_rewrite_a_long_clause_for_each_universal():
    case = "pure", "a 1 2, e 3 4", "1 2 3 4, 1 -3 -4"
    assert left(*case) == matrix("3 4, -3 -4")
    assert left(*case, bounds={"pure-size": 3}) == matrix("1 2 3 4, -3 -4")


@pytest.mark.parametrize("technique", ["subsume", "strengthen"])
def test_a_short_clause_is_not_compared_with_a_long_older_one(technique):
    case = technique, "", "1 2 3 4, 1 2, -1 3"
    assert not leaves_alone(*case)
    assert leaves_alone(*case, bounds={f"{technique}-size": 3})


def test_a_variable_of_a_huge_clause_is_neither_moved_nor_merged():
    twins = [[-3, 1], [-3, 2], [3, -1, -2], [-4, 1], [-4, 2], [4, -1, -2]]
    for size, changes in [(100, True), (30_000, False)]:
        prefix = [("e", [1, 2]), ("a", [5]), ("e", [3, 4, *range(6, size)])]
        formula = qbfpre.Formula(prefix, [*twins, [3, 4, *range(5, size)]])
        for name in ("move", "gates"):
            result = certified(formula, only=name)
            assert (result.statistics.techniques[name].changes > 0) is changes


def test_a_queue_that_gave_back_its_memory_still_works():
    queue = LiteralWorklist()
    for literal in range(2, 300_000):
        queue.push(literal)
    assert list(iter(queue.pop, 0)) == list(range(2, 300_000))
    queue.push(7)
    assert list(iter(queue.pop, 0)) == [7]


def steps_of(formula, **options):
    techniques = qbfpre.preprocess(formula, **options).statistics.techniques
    return sum(each.steps for each in techniques.values())


def test_merging_two_blocks_revisits_only_their_variables():
    small, large = (shapes.many_blocks(size) for size in (500, 4000))
    for formula in (small, large):
        assert steps_of(formula, pipeline="(pure,bce,ble,ve)*") < 150 * formula.num_literals


def test_on_a_large_formula_a_search_that_does_not_pay_stops_early(monkeypatch):
    formula = qbfpre.generate("random", 3000)
    thorough = steps_of(formula, only="vivify,qrate,cce")
    monkeypatch.setattr(pass_manager, "_LARGE", 1000)
    monkeypatch.setattr(pass_manager, "_FIRST_SLICE", 100_000)
    assert steps_of(formula, only="vivify,qrate,cce") < thorough / 5
