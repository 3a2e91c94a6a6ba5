"""`solve`, against brute force, with the real DepQBF where it is installed and with mocks."""

import csv
import io
import os
import random
import shutil
import subprocess
import tempfile
from itertools import product

import pytest
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from qbfpre import Formula, OptionError, OutputError, preprocess, read
from qbfpre.certificates.checking import check
from qbfpre.families import generate
from qbfpre.pipeline.registry import techniques
from qbfpre.solvers import outer_assignment
from qbfpre.solvers.deadline import Deadline
from qbfpre.solvers.solving import SolverError, solve
from tests.qbfpre.bench.mocks import gone, lines, script, wait_until
from tests.support import DATA, SHARED, assign, random_qbf, truth

needs_depqbf = pytest.mark.skipif(not shutil.which("depqbf"), reason="DepQBF is not installed")
QRAT_TRIM = shutil.which("qrat-trim")

# With few techniques, much is left for the solver; with all, little.
subsets = st.none() | st.lists(st.sampled_from(list(techniques())), max_size=3)
seeds = st.integers(0, 2**32)
examples = settings(
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

TRUE = Formula([("e", [1, 2]), ("a", [3]), ("e", [4])], [[1, 2], [-1, -2], [1, 3, 4], [1, 3, -4]])
RAW = {"only": ["hte"]}  # which leaves the formulas of these tests undecided


def assert_move(prefix, clauses, solution):
    """The verdict is right; the whole outermost block has values if it wins, and else none."""
    assert solution.verdict == truth(prefix, clauses)
    free = {abs(k) for clause in clauses for k in clause} - {v for _, b in prefix for v in b}
    quantifier, block = ("e", []) if not prefix or (free and prefix[0][0] == "a") else prefix[0]
    expected = sorted([*block, *free]) if (quantifier == "e") == solution.verdict else []
    assert [abs(k) for k in solution.assignment] == expected
    assert truth(prefix, assign(clauses, *solution.assignment)) == solution.verdict


def play(aiger, given):
    """The outputs of an ASCII AIGER circuit, as signed variables, for the signed inputs."""
    header, *rest = [line.split() for line in aiger.decode().splitlines()]
    inputs, _, outputs, gates = map(int, header[2:6])
    numbers = [list(map(int, line)) for line in rest[: inputs + outputs + gates]]
    ands = {out: operands for out, *operands in numbers[inputs + outputs :]}
    values = {0: False} | {k: k // 2 in given for (k,) in numbers[:inputs]}

    def value(k):
        if k & ~1 not in values:
            values[k & ~1] = all(map(value, ands[k & ~1]))
        return values[k & ~1] != bool(k & 1)

    return [k // 2 if value(k) else -(k // 2) for (k,) in numbers[inputs : inputs + outputs]]


def assert_strategy(prefix, clauses, verdict, aiger):
    opponent = [v for q, block in prefix if (q == "a") == verdict for v in block]
    bound = {v for _, block in prefix for v in block}
    opponent += [] if verdict else list({abs(k) for c in clauses for k in c} - bound)
    for bits in range(2 ** len(opponent)):
        given = [v if bits >> i & 1 else -v for i, v in enumerate(opponent)]
        left = assign(clauses, *given, *play(aiger, set(given)))
        assert left == [] if verdict else [] in left


@needs_depqbf
@examples
@given(seeds, subsets)
def test_a_move_wins_on_the_original(seed, only):
    prefix, clauses = random_qbf(random.Random(seed))
    solution = solve(Formula(prefix, clauses), solver="depqbf", move=True, only=only)
    assert_move(prefix, clauses, solution)


@needs_depqbf
@examples
@given(seeds, subsets, st.sampled_from(["qrat", "qratplus", "herbrand"]), st.booleans())
def test_every_proof_and_strategy_verifies(seed, only, kind, move):
    prefix, clauses = random_qbf(random.Random(seed), 10)
    formula, trace, strategy = Formula(prefix, clauses), io.BytesIO(), io.BytesIO()
    files = {"herbrand": strategy, "qrat": trace} if kind == "herbrand" else {kind: trace}
    solution = solve(formula, solver="depqbf", move=move, only=only, skolem=strategy, **files)
    assert solution.verdict == truth(prefix, clauses)
    trace.seek(0)
    assert check(formula, trace, plus=kind == "qratplus").verdict == solution.verdict
    if move:
        assert_move(prefix, clauses, solution)
    if solution.verdict or kind == "herbrand":
        assert_strategy(prefix, clauses, solution.verdict, strategy.getvalue())
    else:
        assert strategy.getvalue() == b""


@examples
@given(seeds)
def test_builtin_answers_with_a_move_and_a_proof(seed):
    prefix, clauses = random_qbf(random.Random(seed))
    formula, trace = Formula(prefix, clauses), io.BytesIO()
    solution = solve(formula, solver="builtin", move=True, qratplus=trace)
    assert_move(prefix, clauses, solution)
    trace.seek(0)
    assert check(formula, trace, plus=True).verdict == solution.verdict


@examples
@given(seeds, subsets)
def test_frozen_variables_keep_their_solutions(seed, only):
    rng = random.Random(seed)
    formula = Formula(*random_qbf(rng))
    block = outer_assignment.outermost(formula).variables
    frozen = rng.sample(block, min(len(block), 3))
    left = preprocess(formula, freeze=frozen, only=only).formula
    for values in product(*[(v, -v) for v in frozen]):
        expected = truth(formula.prefix, assign(formula.clauses, *values))
        assert truth(left.prefix, assign(left.clauses, *values)) == expected


@examples
@given(seeds)
def test_a_move_is_found_from_truth_values_alone(seed):
    prefix, clauses = random_qbf(rng := random.Random(seed))
    formula = Formula(prefix, clauses)
    block = outer_assignment.outermost(formula)
    assume(block.goal == truth(prefix, clauses))
    hints = [v * rng.choice((1, -1)) for v in block.variables if rng.random() < 0.5]
    move = outer_assignment.winning(
        formula, hints, lambda rest: truth(rest.prefix, rest.clauses), Deadline(None)
    )
    assert list(map(abs, move)) == block.variables
    assert truth(prefix, assign(clauses, *move)) == block.goal


@needs_depqbf
def test_a_solver_that_prints_no_values_still_gives_a_move(tmp_path):
    quiet = script(tmp_path, "quiet", 'depqbf "$1" > /dev/null')
    assert solve(TRUE, solver=quiet, move=True, **RAW).assignment == (1, -2)


@pytest.mark.skipif(not (SHARED / "inputs/outer").exists(), reason="no shared cases")
@pytest.mark.parametrize("solver", ["builtin", pytest.param("depqbf", marks=needs_depqbf)])
def test_the_shared_cases(solver):
    with open(SHARED / "inputs/outer/expected.tsv") as table:
        cases = list(csv.DictReader(table, delimiter="\t"))
    assert cases
    for case in cases:
        formula = read(SHARED / "inputs/outer" / case["file"])
        solution = solve(formula, solver=solver, move=True)
        assert solution.verdict == (case["result"] == "true")
        assert_move(formula.prefix, formula.clauses, solution)


@needs_depqbf
@pytest.mark.skipif(not QRAT_TRIM, reason="qrat-trim is not installed")
@pytest.mark.parametrize(("family", "mode"), [("bomb", ["-S"]), ("kbkf", [])])
def test_qrat_trim_accepts_a_whole_proof(tmp_path, family, mode):
    source, trace = DATA / f"{family}-{3 if mode else 5}.qdimacs", tmp_path / "trace"
    assert solve(source, solver="depqbf", qrat=trace, only=["unit", "pure"]).verdict == bool(mode)
    printed = subprocess.run([QRAT_TRIM, source, trace, *mode], capture_output=True).stdout
    assert b"s VERIFIED" in printed


@needs_depqbf
def test_kbkf_100_by_long_distance_resolution():
    formula, trace, strategy = generate("kbkf", 100), io.BytesIO(), io.BytesIO()
    solver = "depqbf --long-dist-res"
    solution = solve(formula, solver=solver, only=[], qrat=trace, herbrand=strategy)
    trace.seek(0)
    assert solution.verdict is check(formula, trace).verdict is False
    assert strategy.getvalue().split()[4] == b"100"


@needs_depqbf
def test_long_distance_resolution_without_a_proof():
    assert solve(generate("kbkf", 5), solver="depqbf --long-dist-res", only=[]).verdict is False


def test_herbrand_functions_say_what_they_cost():
    solution = solve(generate("phi-l", 1), solver="builtin", herbrand=io.BytesIO())
    assert "preprocessing goes without expansion, eur" in solution.notes[0]


def test_builtin_is_the_default_with_no_solver_and_may_give_up(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert solve(TRUE).verdict is True
    solution = solve(TRUE, **RAW)
    assert solution.verdict is None
    assert "builtin gave up" in solution.notes[0]


def test_builtin_grows_its_budgets():
    formula = generate("bomb", 3)
    assert preprocess(formula, effort=1e-7).verdict is None
    assert solve(formula, solver="builtin", effort=1e-7).verdict is True


def test_builtin_gives_up_when_the_time_is_over():
    solution = solve(TRUE, solver="builtin", time_limit=0)
    assert (solution.verdict, solution.notes) == (None, ("the solver builtin ran out of time",))


def test_builtin_searches_for_a_universal_move_that_its_trace_does_not_tell():
    formula = Formula([("a", [1, 2]), ("e", [3])], [[-1, 3], [2, -3]])
    assert solve(formula, solver="builtin", move=True, only="exp,unit").assignment == (1, -2)


def test_the_losers_strategy_is_not_written(tmp_path):
    solution = solve(TRUE, solver="builtin", herbrand=tmp_path / "strategy")
    assert solution.notes[-1] == "the formula is true: it has no Herbrand functions"
    assert os.listdir(tmp_path) == []


def test_a_decided_formula_never_reaches_the_solver():
    assert solve(TRUE, solver="no-such-solver", move=True).assignment == (1, -2)


@pytest.mark.parametrize(
    ("name", "version", "wanted", "flags"),
    [
        ("depqbf", "5.01", {}, ""),
        ("depqbf", "5.01", {"move": True}, "--qdo"),
        ("depqbf-6", "6.03", {"move": True}, "--qdo --no-dynamic-nenofex"),
        (
            "depqbf",
            "6.03",
            {"qrat": io.BytesIO()},
            "--trace --dep-man=simple --no-qbce-dynamic --traditional-qcdcl"
            " --no-dynamic-nenofex --no-trivial-falsity --no-trivial-truth",
        ),
        ("caqe", "", {}, ""),
        ("caqe", "", {"move": True}, "--qdo"),
        ("other", "", {"move": True}, ""),
    ],
)
def test_each_solver_gets_its_own_flags(tmp_path, name, version, wanted, flags):
    body = f"""[ "$1" = --version ] && echo DepQBF {version} >&2 && exit
        echo "$@" > '{tmp_path}/arguments'; exit 30"""
    assert solve(TRUE, solver=script(tmp_path, name, body), **wanted, **RAW).verdict is None
    assert (tmp_path / "arguments").read_text().split()[:-1] == flags.split()


def test_values_are_read_among_other_lines(tmp_path):
    body = "echo Welcome; echo version 2; echo 's cnf 1 4 4'; echo v 1 -2 0; exit 10"
    assert solve(TRUE, solver=script(tmp_path, "s", body), move=True, **RAW).assignment == (1, -2)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The folder of temporary files, which must be empty in the end."""
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield folder
    assert os.listdir(folder) == []


@pytest.mark.parametrize(
    ("name", "body", "proves", "message"),
    [
        ("s", "echo 'out of \x1b[2J' >&2; kill -SEGV $$", False, r"signal 11.*out of \\x1b"),
        ("s", "exit 1", False, "exited with 1"),
        ("s", "echo s cnf 0 4 4; exit 10", False, "two different results"),
        ("s", "echo V 1 0; echo V 2 0; exit 10", False, "falsify"),
        ("s", "echo V 1 0; echo V 99 0; exit 10", False, "no variable 99"),
        ("s", "kill $PPID; exec sleep 1000", False, "broke off: stopped from outside"),
        ("s", "exit 20", True, "the proof is empty"),
        ("s", "echo p qrp 4 4; echo 1 0 0; echo r UNSAT; exit 20", True, "bad answer or proof"),
        ("caqe", "exit 10", True, "writes no proof"),
        ("depqbf", "exit 10", True, "does not answer --version"),
    ],
)
def test_a_faulty_solver_gives_no_verdict(tmp_path, scratch, name, body, proves, message):
    proof = tmp_path / "proof"
    proof.write_text("earlier")
    with pytest.raises(SolverError, match=message):
        solver = script(tmp_path, name, body)
        solve(TRUE, solver=solver, move=True, qrat=proof if proves else None, **RAW)
    assert proof.read_text() == "earlier"


@needs_depqbf
def test_a_proof_against_the_exit_code_writes_nothing(tmp_path, scratch):
    flags = "--trace --dep-man=simple --no-qbce-dynamic --traditional-qcdcl"
    liar = script(tmp_path, "liar", f'depqbf {flags} "$1"; exit 20')
    with pytest.raises(SolverError, match="against its exit code"):
        solve(TRUE, solver=liar, qrat=tmp_path / "proof", **RAW)
    assert not (tmp_path / "proof").exists()


def test_a_solver_that_contradicts_itself_gives_no_move(tmp_path):
    fickle = script(tmp_path, "s", '[ -e "$0.ran" ] && exit 20; touch "$0.ran"; exit 10')
    formula = Formula([("e", [1]), ("a", [2]), ("e", [3])], [[1, 2, 3], [-1, -2, -3]])
    with pytest.raises(SolverError, match="contradict each other"):
        solve(formula, solver=fickle, move=True, only=[])


def test_a_missing_solver(scratch):
    with pytest.raises(SolverError, match="cannot find the program 'no-such-solver'"):
        solve(TRUE, solver="no-such-solver --flag", **RAW)


def test_a_solver_that_is_no_program(tmp_path):
    (tmp_path / "s").touch(0o755)
    with pytest.raises(SolverError, match="exited with 127: cannot execute"):
        solve(TRUE, solver=str(tmp_path / "s"), **RAW)
    with pytest.raises(OptionError, match="command is empty"):
        solve(TRUE, solver=" ", **RAW)


def test_a_solver_out_of_time_leaves_no_process_and_no_file(tmp_path, scratch):
    pids = tmp_path / "pids"
    sleeper = script(tmp_path, "s", f"sleep 1000 & echo $! >> '{pids}'; echo $$ >> '{pids}'; wait")
    solution = solve(TRUE, solver=sleeper, qrat=tmp_path / "proof", time_limit=1, **RAW)
    assert (solution.verdict, solution.notes) == (None, ("the solver s ran out of time",))
    wait_until(lambda: all(map(gone, lines(pids))))
    assert not (tmp_path / "proof").exists()


def test_mistakes_are_found_before_the_work(tmp_path):
    with pytest.raises(OutputError, match="cannot write"):
        solve(TRUE, solver="no-such-solver", skolem=tmp_path / "no" / "folder", **RAW)
    with pytest.raises(OptionError, match="not both"):
        solve(TRUE, qrat=tmp_path / "a", qratplus=tmp_path / "b")
    with pytest.raises(OptionError, match="did you mean time_limit"):
        solve(TRUE, timelimit=1)
    assert os.listdir(tmp_path) == []


@needs_depqbf
def test_a_universal_move_that_loses_is_not_passed_on():
    # DepQBF 5.01 answers -1 -2 here, which satisfies the clause that it reduced away.
    formula = Formula([("a", [1, 2]), ("e", [3])], [[-2, 3], [1, 3], [-2, -1]])
    assert solve(formula, solver="depqbf", move=True, only=[]).assignment == (1, 2)
