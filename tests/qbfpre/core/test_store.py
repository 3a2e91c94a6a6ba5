"""What the store does for every technique: clean clauses, reduction, and merging blocks."""

import pytest

from tests.techniques.support import leaves_alone, left, matrix, run

NO_TECHNIQUE = ""
# The first two clauses are blocked on 1, once 3 is in its block. Nothing else ever is.
BLOCKED_IF_MERGED = "1 3, -1 -3, 3 -4, -3 4, -3 -4"
MERGED = matrix("3 4, 3 -4, -3 4, -3 -4")


def test_tautologies_and_repeats_go():
    assert left(NO_TECHNIQUE, "", "1 2 -1, 1 2 1") == matrix("1 2")


def test_only_universals_deeper_than_every_existential_are_reduced():
    assert left(NO_TECHNIQUE, "a 1, e 2, a 3, e 4", "3 2 1, 4 3") == matrix("1 2, 3 4")


def test_a_frozen_universal_is_not_reduced():
    assert left(NO_TECHNIQUE, "a 1 2", "1 2", freeze=[1]) == matrix("1")


@pytest.mark.parametrize("prefix", ["a 1, e 3", "a 1 2, e 3"])
def test_a_frozen_universal_keeps_its_place_in_the_output(prefix):
    result = run("subsume", prefix, "1 3, -1 -3", freeze=[1])
    assert result.formula.prefix == [("a", [1]), ("e", [3])]


def test_a_unit_is_not_added_twice():
    assert left("strengthen", "", "1, 1 2, 1 -2").count([1]) == 1


def test_a_universal_in_no_clause_separates_no_blocks():
    assert left("bce", "e 1, a 2, e 3 4", f"{BLOCKED_IF_MERGED}, 3 4") == MERGED


@pytest.mark.parametrize("universal", [2, -2])
def test_blocks_merge_only_when_the_last_universal_between_them_goes(universal):
    formula = "e 1, a 2, e 3 4", f"{BLOCKED_IF_MERGED}, {universal} 3 4"
    assert leaves_alone("bce", *formula)
    assert left(None, *formula, pipeline="bce,pure,bce") == MERGED
