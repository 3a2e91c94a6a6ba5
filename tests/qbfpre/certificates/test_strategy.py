"""The Strategy object, and the options that shape one."""

import itertools
import random
from io import BytesIO

import pytest

import qbfpre
from qbfpre import Formula, InputError, OptionError, OutputError, Strategy, check, solve
from qbfpre.certificates.strategy_request import StrategyRequest
from tests.proofs.strategies.support import GAMES, random_game, wins
from tests.proofs.support import qbf, stream

COPIES = qbf("e 1|a 2|e 3|a 4|e 5", "1|2 -3|-2 3|4 5|-4 -5")
DIVIDER = b"forall(a,s)\nexists(b)\noutput(-wrong)\nboth=and(a,b)\nwrong=xor(both,s)\n"
ECHO = b"forall(ask)\nexists(reply,spare)\noutput(-differ)\ndiffer=xor(ask,reply)\n"


def strategy_of(formula, **keywords):
    formula = qbfpre.read(BytesIO(formula)) if isinstance(formula, bytes) else formula
    return solve(formula, solver="builtin", strategy=True, **keywords).strategy


def test_each_move_answers_the_blocks_so_far():
    strategy = strategy_of(COPIES)
    assert (strategy.player, strategy.inputs, strategy.outputs) == ("e", (2, 4), (1, 3, 5))
    assert [strategy.move(values) for values in ([], [2], [-2], [-2, 4])] == [
        (1,),
        (3,),
        (-3,),
        (-5,),
    ]
    assert strategy.move([1, 2, 3, -4]) == (5,)
    assert strategy.move({2: True}) == {3: True}
    assert repr(strategy) == "<Strategy: 3 Skolem functions of 2 inputs, 0 gates>"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([4], "variable 2 has no value"),
        ([2, -2], "2 has both values"),
        ([9], "no variable 9"),
        ([0], "no variable 0"),
        ([-1, 2], "gives 1 the other value"),
        (["x"], "names go in a mapping"),
        ({2: "no"}, "must be True or False"),
        (2, "literals, or a mapping"),
    ],
)
def test_values_that_fit_no_play_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        strategy_of(COPIES).move(values)


def test_a_circuit_plays_by_names():
    strategy = strategy_of(ECHO, outputs=["reply"])
    assert strategy.move({}) == {}
    assert [strategy.move({"ask": v}) for v in (False, True)] == [{"reply": False}, {"reply": True}]


def test_the_universal_player_has_one_too():
    strategy = strategy_of(qbf("e 1|a 2|e 3", "1 2 3|-1 -2 3|-3"))
    assert (strategy.player, strategy.move([1]), strategy.move([-1])) == ("a", (2,), (-2,))
    assert strategy.move([1, 3]) == ()


def test_it_comes_from_a_proof_or_a_file_as_well(tmp_path):
    source, trace, file = tmp_path / "in.qdimacs", tmp_path / "t.qrat", tmp_path / "s.aig.gz"
    qbfpre.write(COPIES, source)
    qbfpre.preprocess(COPIES, qrat=trace)
    check(source, trace, strategy=True).strategy.write(file)
    for strategy in (Strategy.read(source, file), check(COPIES, file).strategy):
        assert strategy.move([2, 4]) == (-5,)
    with pytest.raises(OptionError, match="would overwrite"):
        Strategy.read(source, file, confirm=False).write(source)


def test_an_undecided_trace_has_none():
    with pytest.raises(OutputError, match="a proof that decides"):
        check(COPIES, stream(""), COPIES, strategy=True)


def test_outputs_keeps_only_those_functions():
    formula = qbf("a 1 2|e 3 4", "-3 1|-3 2|3 -1 -2|4 1|-4 -1")
    whole, part = strategy_of(formula), strategy_of(formula, outputs=[4])
    assert (whole.num_gates, part.num_gates, part.outputs) == (1, 0, (4,))
    part.write(file := BytesIO())
    assert check(formula, BytesIO(file.getvalue())).claim == "TRUE"


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"outputs": [3]}, "belongs to --skolem"),
        ({"outputs": [2], "skolem": BytesIO()}, "2, which is universal"),
        ({"outputs": range(5, 2**31), "strategy": True}, "names 6, but"),
        ({"outputs": [], "strategy": True}, "names no variable"),
        ({"outputs": "3", "strategy": True}, "takes a list"),
        ({"partial": True}, "goes with --skolem"),
        ({"partial": True, "strategy": True}, "needs the prefix ∀∃, but the formula has ∃∀∃∀∃"),
    ],
)
def test_options_that_do_not_fit_are_refused(keywords, message):
    with pytest.raises(OptionError, match=message):
        solve(COPIES, solver="builtin", **keywords)


def test_free_variables_are_no_part_of_a_specification():
    with pytest.raises(OptionError, match="∃∀∃, since free variables are outermost"):
        strategy_of(qbf("a 1|e 2", "1 2 3"), partial=True)


def test_partial_functions_are_right_wherever_any_are():
    formula, file = qbfpre.read(BytesIO(DIVIDER)), BytesIO()
    solution = solve(formula, solver="builtin", skolem=file, partial=True)
    assert solution.verdict is False and solution.strategy.partial
    for s in (False, True):
        assert solution.strategy.move({"a": True, "s": s}) == {"b": s}
    checked = check(formula, BytesIO(file.getvalue()), partial=True)
    assert (checked.claim, checked.verdict) == ("PARTIAL", None)
    with pytest.raises(qbfpre.ProofError) as error:
        check(formula, BytesIO(file.getvalue()))
    assert error.value.play[:2] == (-1, 2)


def test_partial_subtraction_takes_a_few_gates_a_bit():
    """x + y = z with no overflow, which has no y for x > z."""
    bits = range(24)
    lines = [f"forall({','.join(f'x{k},z{k}' for k in bits)})", "output(ok)", "c0=or()"]
    lines.insert(1, f"exists({','.join(f'y{k}' for k in bits)})")
    for k in bits:
        lines += [f"h{k}=xor(x{k},y{k})", f"s{k}=xor(h{k},c{k})", f"d{k}=xor(s{k},z{k})"]
        lines += [f"c{k + 1}=ite(h{k},c{k},x{k})"]
    lines += [f"ok=and(-c{len(bits)},{','.join(f'-d{k}' for k in bits)})"]
    strategy = strategy_of("\n".join(lines).encode(), partial=True)
    values = {
        f"{v}{k}": bool(n >> k & 1) for v, n in (("x", 1234567), ("z", 9876543)) for k in bits
    }
    assert sum(strategy.move(values)[f"y{k}"] << k for k in bits) == 9876543 - 1234567
    assert strategy.num_gates < 40 * len(bits)


@pytest.mark.parametrize("partial", [False, True])
def test_random_games_agree_with_brute_force(partial):
    verdicts = set()
    for seed in range(GAMES):
        rng = random.Random(seed)
        formula, file = random_game(rng, partial), BytesIO()
        only = rng.choice([None, None, "unit,refine", "ve,exp,unit,refine", "bdd,unit,refine"])
        solution = solve(
            formula, solver="builtin", only=only, strategy=True, partial=partial, move=True
        )
        strategy = solution.strategy
        strategy.write(file)
        assert strategy.player == ("e" if partial or solution.verdict else "a")
        assert strategy.partial == (partial and not solution.verdict)
        assert wins(formula, file.getvalue(), strategy.player, strategy.partial), seed
        verdicts.add(solution.verdict)
    assert verdicts == {True, False}


def test_a_strategy_that_is_too_large_for_a_sat_call_rests_on_its_proof(monkeypatch):
    monkeypatch.setattr("qbfpre.certificates.strategy_request._MOST_TRIED_GATES", -1)
    for seed in range(GAMES // 3):
        formula, file = random_game(random.Random(seed), False), BytesIO()
        solution = solve(formula, solver="builtin", skolem=file)
        if solution.verdict:
            assert "rests on its checked proof" in solution.notes[0]
            assert wins(formula, file.getvalue(), "e")


@pytest.mark.parametrize("most_gates", [-1, 100])
def test_wrongly_derived_functions_are_never_written(monkeypatch, most_gates):
    def negated(request, formula, derived, poll):
        wrong = derived._replace(outputs={v: k ^ 1 for v, k in derived.outputs.items()})
        return from_proof(request, formula, wrong, poll)

    from_proof, file = StrategyRequest.from_proof, BytesIO()
    monkeypatch.setattr(StrategyRequest, "from_proof", negated)
    monkeypatch.setattr("qbfpre.certificates.strategy_request._MOST_TRIED_GATES", most_gates)
    for formula in (COPIES, qbf("e 1|a 2|e 3", "1 2 3|-1 -2 3|-3")):
        with pytest.raises(qbfpre.ProofError, match="the functions lose"):
            solve(formula, solver="builtin", skolem=file, herbrand=file)
    assert not file.getvalue()


def test_aigverse_shrinks_what_the_matrix_spells_badly(monkeypatch):
    pytest.importorskip("aigverse")
    rows = itertools.product(*[(v, -v) for v in range(1, 6)])
    clauses = [[*row, 6 if row[0] < 0 and row[4] < 0 else -6] for row in rows]
    formula = Formula([("a", range(1, 6)), ("e", [6])], clauses)
    small = strategy_of(formula, only="bce")
    monkeypatch.setattr("proofs.strategies.shrinking.find_spec", lambda name: None)
    assert small.num_gates < 16 <= strategy_of(formula, only="bce").num_gates
    assert small.move([1, 2, -3, 4, 5]) == (6,)


def test_herbrand_functions_come_from_the_negation_where_expansion_is_needed():
    """Either some row of a square is all true, or each column has a false cell."""
    n, numbers = 2, itertools.count(1)
    cells = [[next(numbers) for _ in range(n)] for _ in range(n)]
    z, rows, columns = next(numbers), *([next(numbers) for _ in range(n)] for _ in range(2))
    clauses = [[-k for k in rows], [-k for k in columns]]
    for i, j in itertools.product(range(n), repeat=2):
        clauses += [[cells[i][j], z, rows[i]], [-cells[i][j], -z, columns[j]]]
    formula = Formula([("e", range(1, z)), ("a", [z]), ("e", rows + columns)], clauses)
    solution = solve(formula, solver="false", only="exp,unit,pure,sat", herbrand=BytesIO())
    assert solution.verdict is False
    assert solution.strategy.move([k if k <= n else -k for k in range(1, z)]) == (z,)
