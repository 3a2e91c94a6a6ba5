"""Trimmed traces, cores, and strategies."""

import io
import itertools
import random
import shutil
import subprocess
from io import BytesIO

import pytest

import qbfpre
from proofs.circuit import FALSE, TRUE, Circuit
from proofs.strategies import aig
from qbfpre.certificates.checking import check
from qbfpre.errors import OutputError
from qbfpre.formats.reading import read
from tests.proofs.support import claim, play, qbf, random_case, stream
from tests.support import assign

TRUE_FORMULA = qbf("a 1|e 2 3", "1 2|-1 3|-2 -3")
SATISFACTION = "-1 -2 0|d 3 -1 0|d -3 -2 0|d -2 -1 0|d 2 1 0"


def trimmed(formula, trace, plus=False):
    trim, core = io.BytesIO(), io.BytesIO()
    check(formula, stream(trace), plus=plus, trim=trim, core=core)
    return trim.getvalue().decode(), read(io.BytesIO(core.getvalue()))


def test_unused_lemmas_and_clauses_are_dropped():
    formula = qbf("a 1|e 2 3 4 5", "1 2|4 5|1 3|-2 -3|-4 5")
    trace, core = trimmed(formula, "5 0|1 0|d 1 2 0|d 4 5 0|u 1 0")
    assert core.clauses == [[1, 2], [1, 3], [-2, -3]]
    assert [line for line in trace.splitlines() if line[0] != "d"] == ["1 0", "u 1 0"]


def test_a_clause_that_had_to_go_stays_in_the_core():
    formula = qbf("a 1|e 2 3", "1 2|-2 3|-2 -3|-1 -2")
    trace, core = trimmed(formula, "d -1 -2 0|u 1 2 0|0")
    assert trace.startswith("d -1 -2 0\n")
    assert claim(core, trace) == claim(formula, trace) == "FALSE"


def test_a_fresh_variable_keeps_its_level_when_its_first_lines_go():
    formula = qbf("e 1|a 2|e 3", "1 2|-1 3|-1 -3")
    # Only the unused first line says that 4 is outermost: in one sign alone it is innermost.
    trace, _ = trimmed(formula, "-4 0|d -4 0|4 1 0|4 2 0|u 2 4 0|d 4 1 0|u 2 1 0|0")
    assert claim(formula, trace) == "FALSE"


def test_a_level_that_keeps_a_qat_resolvent_short_stays_in_the_core():
    formula = qbf("a 1|e 2|a 3|e 4 5", "-4 2|-2 1|4|3 5")
    trace, core = trimmed(formula, "-2 0|0", plus=True)
    assert claim(core, trace, plus=True) == "FALSE"


def test_skolem_functions_of_a_small_proof():
    aag = io.BytesIO()
    check(TRUE_FORMULA, stream(SATISFACTION), skolem=aag)
    assert aag.getvalue() == b"aag 3 1 0 2 2\n2\n4\n6\n4 3 1\n6 2 1\ni0 1\no0 2\no1 3\n"


def assert_wins(formula, aag, winner):
    """By playing it against every assignment, and by changing what it may not read."""
    order = [(quantifier, v) for quantifier, block in formula.prefix for v in block]
    opponents = [v for quantifier, v in order if quantifier != winner]
    seen = {}
    for inputs in itertools.product(*[(v, -v) for v in opponents]):
        outputs = play(aag, inputs)
        assert (assign(formula.clauses, *inputs, *outputs) == []) == (winner == "e")
        for literal in outputs:
            left = sum(q != winner for q, _ in order[: order.index((winner, abs(literal)))])
            assert seen.setdefault((abs(literal), inputs[:left]), literal) == literal


def test_strategies_from_random_traces_win():
    played = {"TRUE": 0, "FALSE": 0}
    for seed in range(1000, 1400):
        formula, steps, output, plus = random_case(random.Random(seed), harmed=False)
        aag = io.BytesIO()
        try:
            found = check(formula, stream(steps), output, plus=plus, skolem=aag, herbrand=aag).claim
        except OutputError:
            continue
        assert_wins(formula, aag.getvalue(), "e" if found == "TRUE" else "a")
        played[found] += 1
        if found == "TRUE":
            check(formula, stream(steps), plus=plus, trim=(trim := io.BytesIO()))
            assert claim(formula, trim.getvalue().decode(), plus=plus) == "TRUE", seed
    assert min(played.values()) > 40


def test_a_function_does_not_read_a_level_that_had_vanished():
    formula, aag = qbf("e 1|a 2|e 3", "1 3|-1 -3"), io.BytesIO()
    check(formula, stream("d 1 3 0|d -1 -3 0|3 -2 0|d 3 -2 0"), skolem=aag)
    assert_wins(formula, aag.getvalue(), "e")


def test_a_deeper_universal_does_not_make_a_reduction_extended():
    formula, aag = qbf("a 1|e 4|a 2", "1 2|-1 4"), io.BytesIO()
    check(formula, stream("u 1 2 0|u 2 0"), herbrand=aag)
    assert_wins(formula, aag.getvalue(), "a")


def test_eur_rules_out_herbrand_functions():
    aag = io.BytesIO()
    formula = qbf("a 1|e 2 3 4 5", "1 2 5|-2 3|-2 -3|-1 4|-5 3|-5 -3")
    trace = "u 1 2 5 0|2 0|0"
    assert claim(formula, trace) == "FALSE"
    with pytest.raises(OutputError, match="line 1 needs extended universal reduction"):
        check(formula, stream(trace), herbrand=aag)
    assert not aag.getvalue()


@pytest.mark.parametrize("option", ["core", "herbrand"])
def test_a_file_that_does_not_fit_the_claim_is_an_error(tmp_path, option):
    with pytest.raises(OutputError, match=f"--{option} needs a refutation"):
        check(TRUE_FORMULA, stream(SATISFACTION), **{option: tmp_path / "file"})
    assert not list(tmp_path.iterdir())


def test_a_circuit_shares_gates_and_folds_constants():
    circuit = Circuit()
    a, b = circuit.leaf(), circuit.leaf()
    assert circuit.and_(a, b) == aig.every(circuit, [b, TRUE, a]) == circuit.or_(a ^ 1, b ^ 1) ^ 1
    assert (circuit.and_(a, a ^ 1), circuit.and_(a, a), aig.some(circuit, [])) == (FALSE, a, FALSE)
    assert len(list(aig.gates(circuit))) == 1


@pytest.mark.skipif(not shutil.which("berkeley-abc"), reason="ABC is not installed")
def test_abc_reads_the_binary_file(tmp_path):
    inputs = range(1, 201)
    clauses = "|".join([f"-201 {v}" for v in inputs] + ["201 " + " ".join(f"-{v}" for v in inputs)])
    formula = qbf(f"a {' '.join(map(str, inputs))}|e 201", clauses)
    check(formula, stream([("d", clause) for clause in formula.clauses]), skolem=tmp_path / "f.aig")
    names = " ".join(map(str, inputs))
    blif = f".model f\n.inputs {names}\n.outputs 201\n.names {names} 201\n{'1' * 200} 1\n.end\n"
    (tmp_path / "f.blif").write_text(blif)
    command = ["berkeley-abc", "-c", "cec f.aig f.blif"]
    assert b"are equivalent" in subprocess.run(command, cwd=tmp_path, capture_output=True).stdout


def test_a_constant_function_is_the_gate_of_that_constant_with_itself():
    formula = qbfpre.Formula([("a", [1]), ("e", [2, 3])], [[1, -2], [-1, -2], [3]])
    circuit = BytesIO()
    qbfpre.solve(formula, solver="builtin", skolem=circuit)
    assert {b"4 0 0", b"6 1 1"} <= set(circuit.getvalue().splitlines())


def test_a_satisfaction_proof_loses_the_lemmas_on_which_nothing_rests():
    trim, unused = io.BytesIO(), "4 1 0|-4 -1 0|" + SATISFACTION + "|d 4 1 0|d -4 -1 0"
    check(TRUE_FORMULA, stream(unused), trim=trim)
    assert b"4" not in trim.getvalue()
    assert claim(TRUE_FORMULA, trim.getvalue().decode()) == "TRUE"


def test_the_two_level_rules_keep_every_function():
    rng, circuit = random.Random(0), Circuit()
    leaves = {circuit.leaf(): column for column in (0xAAAA, 0xCCCC, 0xF0F0, 0xFF00)}
    signals, built = [TRUE, *leaves], []
    for _ in range(3000):
        left, right = (rng.choice(rng.choice((signals[:9], signals[-6:]))) for _ in range(2))
        left, right = left ^ rng.getrandbits(1), right ^ rng.getrandbits(1)
        built.append((aig.conjoin(circuit, left, right), left, right))
        signals.append(built[-1][0])
    values = aig.simulate(circuit, leaves, 0xFFFF)
    assert all(values[gate] == values[left] & values[right] for gate, left, right in built)
