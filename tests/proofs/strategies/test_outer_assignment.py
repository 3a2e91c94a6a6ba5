"""Answers for the preprocessed formula become answers for the original."""

import io
import random
from collections import Counter

import pytest

from qbfpre import Answer, preprocess, restore
from qbfpre.certificates.checking import ProofError
from qbfpre.formats.reading import read
from qbfpre.formula import Formula
from tests.proofs.support import Walk, blocks_of, depqbf, needs_depqbf, qbf, small_qbf, stream
from tests.support import SHARED, assign, random_qbf, truth

TECHNIQUES = [
    "unit",
    "pure",
    "bce",
    "cce",
    "hbce",
    "ble",
    "eq",
    "ve",
    "exp",
    "qrate",
    "qratu",
    "eur",
]
# The trace removes the definition of 2 as the opposite of 4.
FORMULA = qbf("e 2 4 6|a 7|e 9", "2 4|-2 -4|4 7 9|6 -7 -9|-4 -6")
TRACE = "d 2 4 0|d -2 -4 0"


def restored(answer, **options):
    return restore(FORMULA, stream(TRACE), stream(answer), **options)


@pytest.mark.parametrize(
    "answer",
    [
        "s cnf 1 9 3|V -4 0|V 6 0",
        "c solved|s cnf 1 9 3|c values|V -4|V 6",
        "s cnf 1 9 3|v -4 6 0",
        "s cnf 1 9 3|V 6 0",
        "s cnf 1 4 3|V -1 0|V 2 0",
        "s cnf 1|V 6 0",
        "SAT|v 6",
    ],
)
def test_spellings_partial_and_renumbered_answers(answer):
    assert restored(answer) == Answer(True, (2, -4, 6))


def test_without_counts_renumbering_must_be_stated():
    assert restored("s cnf 1|V 1 0", keep=False) == Answer(True, (-2, 4, -6))
    assert restore(FORMULA, stream(TRACE), Answer(True, (1,)), keep=False).assignment == (-2, 4, -6)


def test_a_loser_gets_no_values():
    assert restored("s cnf 0 9 3") == Answer(False)
    assert restored("s cnf -1 9 3") == Answer(None)


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ("", "no answer"),
        ("V 4 0", "no `s cnf` line"),
        ("s cnf 1 9 5", "is for 5 clauses over 9 variables, but the trace leaves 3"),
        ("s cnf 1 7 3", "is for 3 clauses over 7 variables"),
        ("s cnf 1 9 3|V 10 0", "no variable 10"),
        ("s cnf 1 9 3|V " + "9" * 20, "no variable 99"),
        ("s cnf 1 9 3|V " + "9" * 21, ":2: '9+' is too long for a number"),
        ("s cnf 1 9 3|V +4 0_6", ":2: '0_6' is not a number"),
        ("s cnf 1 4 3|V 5 0", "no variable 5"),
        ("s cnf 1 9 3|v 4 -4 0", "gives 4 both values"),
        ("s cnf 1 9 3|v 4 6 0", "falsify the preprocessed formula's clause"),
        ("s cnf 1 9 3|v 4 0 6", ":2: there are values after"),
        ("s cnf 1 9 3|V four", ":2: 'four' is not a number"),
        ("s cnf 1 9 3|s cnf 0 9 3", ":2: .* two different results"),
        ("s cnf 2 9 3", ":1: expected `s cnf 1"),
        ("p cnf 9 3", ":1: expected `s cnf` or a `V` line, not 'p'"),
    ],
)
def test_an_answer_that_does_not_belong_is_an_error(answer, message):
    with pytest.raises(ProofError, match=message):
        restored(answer)


def test_a_trace_that_does_not_belong_is_an_error():
    with pytest.raises(ProofError, match=r":2: `d 2 6 0`: the clause is not in the formula"):
        restore(FORMULA, stream("d 2 4 0|d 2 6 0"), Answer(True))
    with pytest.raises(ProofError, match="the restored values falsify"):
        restore(qbf("e 1", "1|-1"), stream("d 1 0|d -1 0"))


def test_a_deciding_trace_needs_no_answer_and_allows_no_other():
    formula = qbf("e 1 2", "1|-1 -2")
    assert restore(formula, stream("d -2 -1 0|d 1 0")) == Answer(True, (1, -2))
    with pytest.raises(ProofError, match="shows that the formula is true"):
        restore(formula, stream("d -2 -1 0|d 1 0"), Answer(False))


def some_answer(rng, formula):
    """By brute force, with a winning move chosen at random."""
    verdict, move = truth(formula.prefix, formula.clauses), []
    for quantifier, block in blocks_of(formula)[:1]:
        for variable in block if (quantifier == "e") == verdict and all(formula.clauses) else ():
            k = variable * rng.choice((1, -1))
            move.append(
                k if truth(formula.prefix, assign(formula.clauses, *move, k)) == verdict else -k
            )
    return Answer(verdict, tuple(move))


def assert_right(formula, answer):
    """The move wins, and a true formula's outermost existentials all have a value."""
    assert answer.verdict is truth(formula.prefix, formula.clauses)
    assert answer.verdict is truth(formula.prefix, assign(formula.clauses, *answer.assignment))
    if answer.verdict and formula.prefix and formula.prefix[0][0] == "e":
        assert set(formula.prefix[0][1]) <= set(map(abs, answer.assignment))


def test_moves_restored_through_random_traces_win():
    moves = Counter()
    for seed in range(2700, 3000):
        rng = random.Random(seed)
        walk = Walk(rng, *small_qbf(rng), plus=seed % 2 == 1).run(rng.choice((10, 40)))
        try:
            answer = restore(walk.formula, stream(walk.steps), some_answer(rng, walk.output()))
        except ProofError as error:  # a random lemma can bring back a vanished universal
            assert "values that an answer does not give" in str(error)
            moves[None] += 1
            continue
        assert_right(walk.formula, answer)
        moves[answer.verdict] += bool(answer.assignment)
    assert min(moves[True], moves[False]) > 40 > 4 * moves[None]


def test_an_empty_resolvent_under_plus_hides_the_losing_move():
    formula = qbf("a 8|e 7", "7|-7 -8")
    assert restore(formula, stream("-7 0|0")) == Answer(False)
    assert restore(formula, stream("-8 0|u -8 0")) == Answer(False, (8,))


def test_what_follows_the_empty_clause_is_not_undone():
    assert restore(qbf("a 1", "1"), stream("u 1 0|d 0|5 0")) == Answer(False, (-1,))


def test_no_losing_move_without_the_solvers_values():
    assert restore(qbf("a 1|e 2", "1 2|1 -2"), stream(""), Answer(False)) == Answer(False)


def test_no_losing_move_once_an_existential_stands_left_of_the_block():
    formula = qbf("a 1|e 2", "1 2|1 -2")
    assert restore(formula, stream("3 0|d 3 0|-3 0|1 0|u 1 0")) == Answer(False)


@needs_depqbf
def test_depqbfs_moves_win_on_the_original():
    solved = 0
    for seed in range(250):
        rng, trace = random.Random(seed), io.BytesIO()
        formula = Formula(*random_qbf(rng))
        options = {"only": rng.sample(TECHNIQUES, 2), "keep": seed % 2 == 0}
        result = preprocess(formula, qratplus=trace, **options)
        text = depqbf(result.formula, "--qdo")[1] if result.verdict is None else b""
        assert_right(formula, restore(formula, io.BytesIO(trace.getvalue()), io.BytesIO(text)))
        solved += bool(text)
    assert solved > 60


@pytest.mark.skipif(not (SHARED / "inputs" / "outer").exists(), reason="no shared inputs")
def test_the_shared_cases():
    folder = SHARED / "inputs" / "outer"
    for row in (folder / "expected.tsv").read_text().splitlines()[1:]:
        name, result, expected = row.split("\t")
        formula, trace = read(folder / name), io.BytesIO()
        left = preprocess(formula, qrat=trace).formula
        answer = restore(formula, io.BytesIO(trace.getvalue()), some_answer(random.Random(0), left))
        assert str(answer.verdict).lower() == result
        assert_right(formula, answer)
        move = " ".join(map(str, answer.assignment)) or "none"
        assert move in expected.split(" or ") or expected.startswith("any"), name
