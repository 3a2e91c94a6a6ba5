from tests.techniques.support import leaves_alone, matrix, run


def test_a_gate_moves_to_its_inputs_and_frees_reduction():
    result = run("move", "e 1 2, a 3, e 4", "-4 1, -4 2, 4 -1 -2, 4 3 1, -4 -3 -1")
    assert result.formula.prefix == [("e", [1, 2, 5])]
    assert matrix(result.formula.clauses) == matrix("-5 1, -5 2, 5 -1 -2, 5 1, -5 -1")


def test_a_gate_of_universals_stops_just_after_them():
    clauses = "-5 1 2, -5 -1 -2, 5 -1 2, 5 1 -2, 5 3 4 6, -5 -3 -4 -6"
    result = run("move", "a 1 2, e 3, a 4, e 5 6", clauses)
    assert result.formula.prefix == [("a", [1, 2]), ("e", [3, 7]), ("a", [4]), ("e", [6])]


def test_a_one_sided_definition_moves():
    clauses = "-4 1 2, 4 3 5, -3 -5"
    assert run("move", "e 1 2, a 3, e 4 5", clauses).formula.prefix[0] == ("e", [1, 2, 6])
    assert leaves_alone("move", "e 1 2, a 3, e 4 5", clauses, bounds={"move-one-sided": 0})


def test_a_gate_does_not_pass_its_inputs():
    assert leaves_alone("move", "e 1, a 2, e 3", "-3 1, -3 2, 3 -1 -2")


def test_nothing_moves_into_the_block_of_a_frozen_universal():
    assert leaves_alone("move", "a 1 2, e 3", "1 3, -1 -3, 2 3", freeze=[1])


def test_a_unit_or_a_pure_literal_is_no_definition():
    assert leaves_alone("move", "a 1, e 2", "-1 2, -2")
    assert leaves_alone("move", "a 1, e 2", "-1 2")


def test_nothing_moves_when_the_numbers_run_out():
    last = 2**31 - 1
    assert leaves_alone("move", f"e 1, a 2, e 3 {last}", f"-3 1, 3 2 {last}, -2 -{last}")
