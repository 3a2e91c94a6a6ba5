import pytest

from tests.support import gate_clauses
from tests.techniques.support import certified, leaves_alone, left, matrix, qbf, run, text

NO_SUBSTITUTION = {"gates-size": 0}


@pytest.mark.parametrize("kind", ["and", "and3", "xor", "ite"])
def test_equal_gates_are_merged(kind):
    clauses = [*gate_clauses(kind, 4, 1, 2, 3), *gate_clauses(kind, -5, 1, 2, 3), [4, 6], [5, 7]]
    result = left("gates", "a 1 2 3, e 4 5 6 7", text(clauses), bounds=NO_SUBSTITUTION)
    assert [-4, 7] in result
    assert not any(5 in map(abs, clause) for clause in result)


def test_a_gate_is_substituted_in_an_outer_block():
    clauses = text([*gate_clauses("and", 3, 1, 2, 0), [3, 4, 5], [-3, -4, -5]])
    assert left("gates", "e 1 2 3, a 4, e 5", clauses) == matrix("1 4 5, 2 4 5, -1 -2 -4 -5")


def test_an_if_then_else_is_substituted():
    clauses = text([*gate_clauses("ite", 4, 1, 2, 3), [5, 4], [-5, 6]])
    assert left("gates", "", clauses, freeze=[1, 2, 3, 5, 6]) == matrix("-1 2 5, 1 3 5, -5 6")


def test_a_gate_with_a_deeper_input_is_not_substituted():
    clauses = text([*gate_clauses("and", 1, 3, 4, 0), [2, 3], [-2, -3], [4]])
    assert 1 in run("gates", "e 1, a 2, e 3 4", clauses).formula.prefix[0][1]


def test_an_if_then_else_with_one_deeper_input_is_not_substituted():
    clauses = text([*gate_clauses("ite", 3, 1, 2, 5), [4, 5]])
    assert leaves_alone("gates", "e 1 2 3, a 4, e 5", clauses, freeze=[1, 2])


def test_a_clause_with_the_selector_needs_no_case_split():
    clauses = text([*gate_clauses("ite", 4, 1, 2, 3), [1, 5, 4], [-1, 6, 4]])
    assert left("gates", "", clauses, freeze=[1, 2, 3, 5, 6]) == matrix("1 3 5, -1 2 6")


def test_a_copy_of_a_universal_is_substituted():
    assert left("gates", "a 1, e 2", "1 2, -1 -2") == []


def test_a_further_binary_clause_is_no_part_of_the_gate():
    clauses = text([*gate_clauses("and", 4, 1, 2, 0), [-4, 3]])
    assert left("gates", "", clauses, freeze=[1, 2, 3]) == matrix("-1 -2 3")


@pytest.mark.parametrize("kind", ["and3", "xor", "ite"])
@pytest.mark.parametrize("weakened", range(4))
def test_a_gate_needs_each_of_its_clauses_in_full(kind, weakened):
    clauses = gate_clauses(kind, 4, 1, 2, 3)
    clauses[weakened].append(5)
    assert leaves_alone("gates", "", text(clauses), freeze=[1, 2, 3, 5])


def two_gates(first, second):
    """What merging leaves of (4 ∨ 6) and (5 ∨ 6), where 4 and 5 are these gates."""
    clauses = [*gate_clauses(first[0], 4, *first[1:]), *gate_clauses(second[0], 5, *second[1:])]
    result = left(
        "gates", "a 1 2 3, e 4 5 6", text([*clauses, [4, 6], [5, 6]]), bounds=NO_SUBSTITUTION
    )
    return [clause for clause in result if 6 in clause]


@pytest.mark.parametrize(
    ("first", "second", "merged"),
    [
        (("xor", 1, 2, 0), ("xor", -1, 2, 0), -4),
        (("xor", 1, 2, 0), ("xor", 2, -1, 0), -4),
        (("xor", 1, 2, 0), ("xor", -1, -2, 0), 4),
        (("ite", 1, 2, 3), ("ite", -1, 3, 2), 4),
        (("ite", 1, 2, 3), ("ite", 1, -2, -3), -4),
        (("ite", 1, 2, 3), ("ite", -1, 2, 3), 5),
        (("ite", 1, 2, 3), ("ite", 1, -2, 3), 5),
        (("ite", 1, 2, 3), ("xor", 1, 3, 0), 5),
    ],
)
def test_gates_are_compared_up_to_signs_and_order(first, second, merged):
    assert two_gates(first, second) == matrix([[4, 6], [merged, 6]])


@pytest.mark.parametrize(("outer", "inner"), [(4, 5), (5, 4)])
def test_the_outer_of_two_equal_gates_stays(outer, inner):
    gates = [*gate_clauses("and", 4, 1, 2, 0), *gate_clauses("and", 5, 1, 2, 0)]
    prefix = f"a 1 2, e {outer}, a 3, e {inner} 6"
    result = left("gates", prefix, text([*gates, [3, inner, 6]]), bounds=NO_SUBSTITUTION)
    assert [3, outer, 6] in result


def test_gates_that_only_hash_alike_are_not_merged():
    gates = [*gate_clauses("and3", 701, 1, 2, 700), *gate_clauses("and3", 702, -1, 5, -8)]
    formula = qbf("", text([*gates, range(1, 701), [702, 3]]))
    output = certified(formula, only="gates", freeze=range(1, 702), bounds=NO_SUBSTITUTION).formula
    assert matrix(output.clauses) == matrix(formula.clauses)
