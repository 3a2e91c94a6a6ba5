import pytest

from tests.support import gate_clauses
from tests.techniques.support import left, matrix, run


def text(clauses):
    return ", ".join(" ".join(map(str, clause)) for clause in clauses)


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
    clauses = text([*gate_clauses("ite", 4, 1, 2, 3), [4, 5]])
    assert left("gates", "", clauses, freeze=[1, 2, 3, 5]) == matrix("-1 2 5, 1 3 5")


def test_a_gate_with_a_deeper_input_is_not_substituted():
    clauses = text([*gate_clauses("and", 1, 3, 4, 0), [2, 3], [-2, -3], [4]])
    assert 1 in run("gates", "e 1, a 2, e 3 4", clauses).formula.prefix[0][1]
