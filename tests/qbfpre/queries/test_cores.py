"""Why a formula is false."""

import random
from io import BytesIO
from itertools import count, islice

import pytest

import qbfpre
from qbfpre import Formula, find_core
from tests.qbfpre.queries.support import manner, seeds, signed, some
from tests.support import assign, random_qbf, run_cli, truth

CLASH = "c 2 copy\np cnf 3 5\na 1 0\ne 2 3 0\n2 3 0\n-1 2 0\n1 3 0\n-2 0\n-2 0\n"
DOORS = """#QCIR-G14
forall(fire, night)
exists(open, lamp)
output(all)
escape = or(-fire, open)
secure = or(-night, -open)
lit = or(-night, lamp)
safety = and(escape, lit)
all = and(safety, secure)
"""


def test_an_example():
    core = find_core(BytesIO(CLASH.encode()), minimal=True, groups={"a": [0, 2], "b": [1]})
    assert (core.clauses, core.groups, core.formula.clauses) == ((1, 3), ("b",), [[-1, 2], [-2]])
    assert find_core(BytesIO(CLASH.encode()), assume=[-1]) is None


def false_questions():
    for seed in count():
        rng = random.Random(seed)
        prefix, clauses = random_qbf(rng, 9)
        formula = Formula(prefix, clauses)
        assumed = signed(rng, some(rng, range(1, formula.num_variables + 1), seed % 3))
        if not truth(prefix, assign(clauses, *assumed)):
            yield rng, formula, assumed


@pytest.mark.filterwarnings("ignore::qbfpre.InputWarning")
@pytest.mark.parametrize("minimal", [False, True])
def test_cores_match_brute_force(minimal, monkeypatch):
    for seed, (rng, formula, assumed) in enumerate(islice(false_questions(), len(seeds(18)))):
        clauses, proof = formula.clauses, BytesIO()
        labels = [rng.choice(["a", "b", "c", "d", None]) for _ in clauses]
        groups = {g: [k for k, label in enumerate(labels) if label == g] for g in "abcd"}
        groups = groups if rng.random() < 0.5 else {}

        def is_true(indices, formula=formula, clauses=clauses, assumed=assumed):
            return truth(formula.prefix, assign([clauses[k] for k in indices], *assumed))

        options = manner(seed, monkeypatch)
        core = find_core(
            formula, assume=assumed, minimal=minimal, groups=groups, qrat=proof, **options
        )
        assert core.formula.clauses == assign([clauses[k] for k in core.clauses], *assumed), seed
        assert not is_true(core.clauses) and list(core.clauses) == sorted(set(core.clauses))
        assert qbfpre.check(core.formula, BytesIO(proof.getvalue())).verdict is False
        assert set(core.groups) == {labels[k] for k in core.clauses if groups} - {None}
        if minimal:
            assert all(is_true(set(core.clauses) - {k}) for k in core.clauses), seed
            for gone in core.groups:
                left = {None, *core.groups} - {gone}
                assert is_true(k for k, label in enumerate(labels) if label in left), seed


def test_the_command(tmp_path):
    core, proof = tmp_path / "core.qdimacs", tmp_path / "core.qrat"
    flags = "--minimal", "--keep-comments", "--group", "the\nrule=2-3", "--core-qrat", proof
    done = run_cli("solve", "--core", core, *flags, input=CLASH)
    told = "c clauses 2 4\nc group the\\nrule\n"
    assert (done.returncode, done.stdout) == (20, "s cnf 0 3 5\n" + told)
    assert core.read_text() == told + "c 2 copy\np cnf 3 2\na 1 0\ne 2 3 0\n-1 2 0\n-2 0\n"
    assert qbfpre.check(core, proof).verdict is False


def test_a_file_stays_without_a_core(tmp_path):
    core = tmp_path / "core"
    core.write_text("old")
    done = run_cli("solve", "--core", core, "--assume=-1", input=CLASH)
    assert done.returncode == 10 and "no core" in done.stderr
    for flag in ("--group=a=6", "--group=a=0", "--group=a=1-9999999999", "--group=1", "--all"):
        assert run_cli("solve", "--core", core, flag, input=CLASH).returncode == 2
    assert run_cli("solve", "--minimal", input=CLASH).returncode == 2
    assert core.read_text() == "old"
    core.write_text(CLASH)
    assert run_cli("solve", core, "--core", core).returncode == 2 and core.read_text() == CLASH


@pytest.mark.parametrize("minimal", [False, True])
def test_a_circuit_is_blamed_in_gates(minimal):
    assert set(find_core(BytesIO(DOORS.encode()), minimal=minimal).groups) == {"escape", "secure"}
    only_demands = b"exists(x)\noutput(o)\nh = or(x)\np = and(h)\nq = and(-h)\no = and(p, q)\n"
    assert set(find_core(BytesIO(only_demands), minimal=minimal).groups) == {"o", "p", "q"}


@pytest.mark.parametrize("bad", [[[0]], {"a": [5]}, {"a": 0}, {1: [0]}, {"a": [0], "b": [0]}])
def test_bad_groups(bad):
    with pytest.raises(qbfpre.OptionError, match="group"):
        find_core(BytesIO(CLASH.encode()), groups=bad)
