import itertools
import random

import qbfpre
from tests.support import truth
from tests.techniques.support import certified, leaves_alone, matrix, run

AND = "-4 1, -4 3, 4 -1 -3"
XOR = "-4 1 3, -4 -1 -3, 4 -1 3, 4 1 -3"
REST = "4 5 6, -4 -5 -6"
PREFIX = "a 1, e 3 4, a 5, e 6"


def test_a_gate_leaves_a_middle_block():
    result = run("inward", PREFIX, f"{AND}, {REST}")
    assert result.formula.prefix == [("a", [1]), ("e", [3]), ("a", [5]), ("e", [6, 7])]
    assert matrix(result.formula.clauses) == matrix("-7 1, -7 3, 7 -1 -3, 7 5 6, -7 -5 -6")


def test_of_the_outputs_that_a_parity_could_have_only_one_moves():
    result = run("inward", PREFIX, f"{XOR}, {REST}")
    assert result.formula.prefix == [("a", [1]), ("e", [3]), ("a", [5]), ("e", [6, 7])]


def test_a_gate_moves_before_its_inputs_whatever_their_numbers():
    clauses = f"{AND}, -2 4, -2 -3, 2 -4 3, 2 5 6, -2 -5 -6"
    result = run("inward", "a 1, e 2 3 4, a 5, e 6", clauses)
    assert result.formula.prefix[1] == ("e", [3])


def test_a_gate_with_a_deeper_input_stays():
    assert leaves_alone("inward", "a 1, e 4, a 5, e 3 6", f"{AND}, {REST}")


def test_the_outermost_block_keeps_its_gates():
    assert leaves_alone("inward", "e 1 3 4, a 5, e 6", f"{AND}, {REST}")


def test_it_is_off_by_default():
    formula = qbfpre.generate("kbkf", 3)
    assert "inward" not in qbfpre.preprocess(formula).statistics.techniques


def layered_circuit(rng):
    """Three existential blocks, each with a free variable and gates over all that came before."""
    numbers, prefix, clauses, seen = itertools.count(1), [], [], []

    def literals(count):
        return [k * rng.choice((1, -1)) for k in rng.sample(seen, count)]

    for _ in range(3):
        seen += [next(numbers), next(numbers)]
        prefix += [("a", seen[-2:-1]), ("e", block := seen[-1:])]
        for y in itertools.islice(numbers, 2):
            if len(seen) > 2 and rng.random() < 0.5:
                s, t, e = literals(3)
                clauses += [[-y, -s, t], [-y, s, e], [y, -s, -t], [y, s, -e]]
            else:
                a, b = literals(2)
                clauses += [[-y, a], [-y, b], [y, -a, -b]]
            seen.append(y)
            block.append(y)
    return qbfpre.Formula(prefix, clauses + [literals(3) for _ in range(rng.randint(1, 6))])


def test_layered_circuits_keep_their_truth_and_lose_their_middle_gates():
    verdicts, moved = set(), 0
    for seed in range(200):
        formula = layered_circuit(random.Random(seed))
        result = certified(formula, only="inward", paranoid=True, freeze_outermost=seed % 4 == 0)
        verdicts.add(value := truth(formula.prefix, formula.clauses))
        assert truth(result.formula.prefix, result.formula.clauses) == value
        moved += result.statistics.techniques["inward"].changes > 0
    assert verdicts == {True, False} and moved >= 100
