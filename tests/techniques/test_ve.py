from tests.techniques.support import leaves_alone, left, matrix, run


def test_the_resolvents_replace_the_clauses():
    result = left("ve", "e 1 2 3 4", "1 4, 2 4, -4 3, -4 -1", freeze=[1, 2, 3])
    assert result == matrix("1 3, 2 3, 2 -1")


def test_one_sign_may_have_deeper_literals():
    result = run("ve", "e 1 2, a 3, e 4", "1 2, -2 3 4, -3 -4, -1 -4", pipeline="ve", freeze=[1])
    assert result.statistics.techniques["ve"].changes > 0


def test_both_signs_may_not():
    # Resolving on 1 would give tautologies only, and a true formula.
    clauses = "1 2 3, 1 2 -3, -1 -2 3, -1 -2 -3"
    assert run("ve", "e 1, a 2, e 3", clauses).verdict is False


def test_the_excess_bound_holds():
    clauses = "1 7, 2 7, 3 7, 4 -7, 5 -7, 6 -7"
    frozen = {"freeze": range(1, 7)}
    assert leaves_alone("ve", "", clauses, bounds={"ve-excess": 2}, **frozen)
    assert len(left("ve", "", clauses, bounds={"ve-excess": 3, "ve-growth": 6}, **frozen)) == 9
