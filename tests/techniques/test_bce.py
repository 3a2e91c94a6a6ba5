from tests.techniques.support import leaves_alone, left, run


def test_a_copy_of_an_outer_universal_is_blocked():
    assert run("bce", "a 1, e 2", "1 2, -1 -2").verdict is True


def test_a_clash_on_a_deeper_variable_does_not_block():
    # Example 2 of Heule, Seidl and Biere, with an inner variable to hold off reduction.
    clauses = "1 2 3, 1 2 -3, -1 -2 3, -1 -2 -3"
    assert leaves_alone("bce", "e 1, a 2, e 3", clauses)
    assert run("bce", "a 2, e 1 3", clauses).verdict is True


def test_a_universal_is_no_pivot():
    assert leaves_alone("bce", "a 1, e 2", "1 2, 1 -2")


def test_blocks_merge_when_the_universals_between_them_are_gone():
    assert left("bce", "e 1, a 2, e 3", "1 3, -1 -3") == []


def test_a_frozen_variable_is_no_pivot():
    assert leaves_alone("bce", "e 1 2", "1 2, -1 -2", freeze=[1, 2])


def test_a_clause_that_another_technique_made_is_tried():
    # The first clause is too long for `bce` until it has lost 3.
    options = {"pipeline": "bce,strengthen,bce", "bounds": {"bce-size": 2}}
    assert left(None, "", "1 2 3, 2 -3", freeze=[2, 3], **options) == [[-3, 2]]
