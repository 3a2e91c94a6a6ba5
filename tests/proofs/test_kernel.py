"""The kernel accepts what the hinter writes, and each of its conditions stops some forgery."""

import ast
import random
import shutil
import subprocess
import sys
from io import BytesIO
from pathlib import Path

import pytest

import qbfpre
from proofs import kernel
from tests.support import DATA, random_qbf, run_cli, truth
from tests.techniques.test_properties import random_case

SOURCE = Path(kernel.__file__).read_text()


def parsed(formula):
    text = BytesIO()
    qbfpre.write(formula, text)
    return kernel.read_formula(text.getvalue().splitlines())


def hinted(formula, frozen=False, **options):
    trace, hints = BytesIO(), BytesIO()
    output = qbfpre.preprocess(formula, qratplus=trace, freeze_outermost=frozen, **options).formula
    trace.seek(0)
    asked = {"freeze_outermost": frozen, "keep": options.get("keep", True)}
    checked = qbfpre.check(formula, trace, output, plus=True, hints=hints, **asked)
    return checked.claim, hints.getvalue().splitlines(), output


def test_every_run_has_a_hinted_proof():
    claims = set()
    for seed in range(1500):
        formula, options = random_case(seed)
        if seed % 5 == 0:
            formula = qbfpre.Formula(*random_qbf(random.Random(seed), 30))
        claim, proof, output = hinted(formula, seed % 4 == 0, **options)
        assert kernel.verify(parsed(formula), proof, parsed(output)) == claim, seed
        claims.add(claim)
    assert len(claims) == 3


def test_no_proof_passes_for_a_neighbour_of_the_other_truth_value():
    refused = 0
    for seed in range(500):
        rng = random.Random(seed)
        prefix, clauses = random_qbf(rng, 8)
        claim, proof, _ = hinted(qbfpre.Formula(prefix, clauses))
        for _ in range(10):
            changed = [list(clause) for clause in clauses]
            rng.choice(changed)[0] *= -1
            blocks = [(rng.choice([q, q, q, "a", "e"]), block) for q, block in prefix]
            if truth(blocks, changed) != (claim == "TRUE"):
                with pytest.raises(kernel.Refused):
                    kernel.verify(parsed(qbfpre.Formula(blocks, changed)), proof, None)
                refused += 1
    assert refused > 300


X = "p cnf 2 2|a 1 0|e 2 0|1 2 0|-1 -2 0"  # true
XF = "p cnf 2 2|e 2 0|a 1 0|1 2 0|-1 -2 0"  # false
ONE = "p cnf 1 1|1 0"
NONE = "p cnf 0 0"
#: For each condition, by its message: a formula, a proof and perhaps an output that only it stops.
FORGERIES = {
    "a formula has no QDIMACS header": ("p dnf 0 0", "true"),
    "a formula has a line that is neither a block nor literals": ("p cnf 10 1|0_0", "false"),
    "a formula has a block after a clause": ("p cnf 1 1|1 0|a 1 0", "false|x 2 1 1"),
    "a variable is quantified twice": ("p cnf 1 0|a 1 0|e 1 0", "true"),
    "a formula has a stray carriage return or other space": ("p cnf 1 0|c\r0", "true"),
    "a header has more variables than the limit, 2147483647": ("p cnf 2147483648 0", "true"),
    "a variable is above the header's count": ("p cnf 1 1|2 0", "true|d 1 0 2"),
    "a new variable is out of range": (NONE, "true|v 4294967297 0"),
    "an existential is deeper than the literal": (
        X,
        "false|r 3 1 1 0|r 4 2 -1 0|a 5 0 0 0 3 4 0",
    ),
    "OUT renumbers the frozen variables; if that is meant, pass --keep=0": (
        "p cnf 2 1|e 1 2 0|2 0",
        "equivalent",
        ONE,
        "1",
    ),
    "a header has the wrong count of clauses": ("p cnf 1 1", "true"),
    "a list has no closing 0": ("p cnf 1 0|1", "true"),
    "the variable is not new": ("p cnf 1 1|a 1 0|1 0", "true|v 1 0|d 1 0 1"),
    "a new variable's level is not existential": (NONE, "true|v 1 1"),
    "a frozen variable is not outermost": ("p cnf 2 0|e 1 0|a 2 0", "true 2"),
    "there is no clause of that number": (ONE, "true|d 1 0 0 1 0"),
    "the new clause's number is not free": ("p cnf 1 1|0", "true|v 2 0|a 1 2 0|d 1 0 2"),
    "the reason for a root-level unit is not unit": (
        "p cnf 2 3|1 2 0|-1 0|-2 1 0",
        "false|a 4 0 1 0 0 2 3 1 0",
    ),
    "the root-level unit is known already": (
        "p cnf 2 4|1 0|-1 2 0|-2 1 0|-1 -2 0",
        "true|a 5 1 0|d 5 1 2 3 0 0 0|d 1 0 0 0|d 4 0 0 2 0",
    ),
    "a hint is a tautology": ("p cnf 1 1|a 1 0|1 -1 0", "false|a 2 0 0 0 1 0"),
    "a hint has a universal that cannot be reduced": (X, "false|a 3 0 0 0 1 2 0"),
    "a hint is not unit": ("p cnf 2 3|1 2 0|-1 -2 0|-2 -1 0", "false|a 4 0 0 0 1 2 3 0"),
    "the hints reach no conflict": (ONE, "false|a 2 0 0 0 1 0"),
    "the pivot is not in the clause": (ONE, "false|a 2 0 0 1"),
    "the pivot is universal": ("p cnf 1 1|a 1 0|1 0", "true|d 1 0 1"),
    "the pivot is frozen": (ONE, "true 1|d 1 0 1"),
    "the literal to remove is not universal": (ONE, "false|x 2 1 1"),
    "the literal to remove is frozen": ("p cnf 1 1|a 1 0|1 0", "false 1|x 2 1 1"),
    "the clause has the literal in both signs": (
        "p cnf 1 1|a 1 0|1 -1 0",
        "false|x 2 1 1|x 3 2 -1",
    ),
    "a resolution path leads to the negated literal": (X, "false|x 3 1 1|x 4 2 -1|a 5 0 0 0 3 4 0"),
    "there is no such kind of line": ("p cnf 1 1|a 1 0|1 0", "false|q 2 1 1 0"),
    "OUT's clauses are not those that the proof leaves": (ONE, "equivalent", "p cnf 1 2|1 0|-1 0"),
    "OUT's prefix is not the one that the proof leaves": (X, "equivalent", XF),
    "the proof leaves a clause": (XF, "true"),
    "OUT has a clause": (NONE, "true", XF),
    "the proof leaves no empty clause": (X, "false"),
    "OUT has no empty clause": ("p cnf 0 1|0", "false", X),
    "the proof is about an OUT, which must be given": (NONE, "equivalent"),
    "this is no hinted proof": (NONE, "!p qrp 1 true"),
    "the proof has another version of the format": (NONE, "!p hinted 3 true"),
    "the proof has no claim": (NONE, "valid", NONE),
}


def attempt(formula, proof, output=None, frozen=None, keep=True):
    def lines(text):
        return text.encode().split(b"|")

    proof = proof[1:] if proof.startswith("!") else f"p hinted 2 {proof}"
    final = output and kernel.read_formula(lines(output))
    ranges = kernel.variables(frozen) if frozen else []
    return kernel.verify(kernel.read_formula(lines(formula)), lines(proof), final, ranges, keep)


def test_each_condition_has_a_forgery():
    calls = [node for node in ast.walk(ast.parse(SOURCE)) if isinstance(node, ast.Call)]
    messages = [call.args[1].value for call in calls if getattr(call.func, "id", "") == "require"]
    assert sorted(messages) == sorted([*FORGERIES, "a line is longer than the limit, 256 MiB"])


@pytest.mark.parametrize("message", FORGERIES)
def test_a_forgery_is_stopped_by_its_condition(message):
    with pytest.raises(kernel.Refused) as refusal:
        attempt(*FORGERIES[message])
    assert str(refusal.value).endswith(message)


@pytest.mark.parametrize(
    ("formula", "proof"),
    [
        # A resolution candidate is left out, and its only clash is deeper than the pivot.
        (XF, "true|d 1 0 2|d 2 0 -2"),
        # The same, where the deeper level occurs only in the deleted clause and its partner.
        ("p cnf 3 2|e 1 0|a 2 0|e 3 0|1 2 3 0|-1 -3 0", "equivalent|d 1 0 1"),
        # A root-level unit has lost its reason; and so has the one that it was drawn from.
        ("p cnf 1 2|1 0|-1 0", "true|a 3 1 0|d 3 1 0 0 0|d 1 0 0 0|d 2 0 -1"),
        ("p cnf 2 2|1 0|-1 2 0", "false|a 3 2 0 1 2 0 0 0|d 3|d 1|a 4 -2 0 0 0 0"),
        # A path has opened since the last walk.
        (
            "p cnf 3 2|a 1 0|e 2 3 0|1 2 0|-1 3 0",
            "false|x 3 1 1|d 3|v 4 2|a 4 -2 4 0 0 4|a 5 -4 -3 0 0 -3 2 0|x 6 1 1",
        ),
        # A universal of the clause's own depth is not reduced.
        ("p cnf 3 2|a 1 0|e 2 3 0|1 2 0|-2 -1 0", "false|a 3 -2 0 0 0 2 0"),
        # A universal pivot is not made false, whatever the sign of the case.
        (X, "false|u 3 1 1 0 2 1 0"),
        # A frozen universal is not reduced while propagating.
        ("p cnf 1 1|a 1 0|1 0", "false 1|a 2 0 0 0 1 0"),
        # Reduction takes no existential, no frozen literal, and none of a tautology.
        (ONE, "false|r 2 1 1 0"),
        ("p cnf 2 1|a 1 2 0|1 2 0", "false 2|r 2 1 1 2 0"),
        ("p cnf 2 1|a 1 2 0|1 2 -2 0", "false|r 2 1 1 2 -2 0"),
        ("p cnf 1 1|a 1 0|1 0", "false|r 2 1 1"),
        ("p cnf 1 1|a 1 0|1 0", "!p hinted 1 false|r 2 1 1 0"),
        # A frozen variable that the formula lacks is frozen once it is declared.
        (NONE, "equivalent 7|v 7 0|a 1 7 0 0 7"),
        (ONE, "true|d"),
        (ONE, "true|d one"),
        (ONE, "true|a 2 5 0"),
    ],
)
def test_a_step_is_refused(formula, proof):
    with pytest.raises(kernel.Refused, match="of the proof"):
        attempt(formula, proof)


def test_a_proof_of_format_1_is_read():
    assert attempt(X, "!p hinted 1 true|d 1 0 2|d 2 0 -2") == "TRUE"
    assert attempt(XF, "!p hinted 1 false|x 3 1 1|x 4 2 -1|a 5 0 3 0 0 4 0") == "FALSE"


def test_one_line_reduces_many_universals():
    assert attempt("p cnf 3 1|a 1 2 3 0|1 -2 3 0", "false|r 2 1 3 1 -2 0") == "FALSE"


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 1 1|e 1 0 0|1 0",
        "p cnf 1 1|e 1 1 0|1 0",
        "p cnf 1 1|e 2 0|1 0",
        "p cnf 1 1|e -1 0|1 0",
        "p cnf 01 1|1 0",
        "p cnf 1 1|01 0",
        "p cnf 1 2|1 0 00",
        "p cnf 1 2|1 0 -0",
        "p cnf 1 1|+1 0",
        "p cnf 1 1|1\v0",
        "p cnf 1 1|1\f0",
        "p cnf 1 1|1\r0",
        "p cnf 1 1|1 0\r\r\n",
        "p cnf 1 1|1 0 c note",
    ],
)
def test_a_text_that_readers_differ_over_is_refused(text):
    with pytest.raises(kernel.Refused):
        kernel.read_formula(text.encode().split(b"|"))


def test_tabs_and_both_line_breaks_are_read():
    text = BytesIO(b"c \f\xff\r\n p  cnf\t3 2\r\n\na 2 0\ne 0\n-2\n3 0 0")
    assert kernel.read_formula(text) == ({2: 1, 3: 0}, [{-2, 3}, set()])


def test_a_line_has_a_limit(monkeypatch):
    monkeypatch.setattr(kernel, "MAX_LINE", 4)
    assert list(kernel.lines_in(BytesIO(b"abc\nabcd"))) == [b"abc\n", b"abcd"]
    with pytest.raises(kernel.Refused, match="limit"):
        list(kernel.lines_in(BytesIO(b"abcd\n")))


def test_a_renumbering_may_move_a_frozen_number_only_on_request():
    source, dense = "p cnf 4 1|e 1 2 3 4 0|1 4 0", "p cnf 2 1|1 2 0"
    for frozen in (None, "1", "3", "1,3,5-99999999999999"):
        assert attempt(source, "equivalent", dense, frozen) == "EQUIVALENT"
    for frozen in ("2", "4", "1-99999999999999,1"):
        with pytest.raises(kernel.Refused, match="--keep=0"):
            attempt(source, "equivalent", dense, frozen)
        assert attempt(source, "equivalent", dense, frozen, keep=False) == "EQUIVALENT"


@pytest.mark.parametrize("text", ["2-1", "0", "1-2-3", "-1", "1,,2", "", "1_0", "x"])
def test_a_malformed_range_is_bad_usage(text, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["kernel.py", "in", "proof", f"--freeze={text}"])
    with pytest.raises(SystemExit, match="2"):
        kernel.main()


def test_the_next_level_that_occurs_is_found():
    rng = random.Random(0)
    for innermost in range(20):
        levels, held = kernel.Levels(innermost), []
        for _ in range(60):
            if held and rng.random() < 0.5:
                levels.count(held.pop(rng.randrange(len(held))), -1)
            else:
                held.append(rng.randrange(innermost + 6))
                levels.count(held[-1], 1)
            for start in range(innermost + 5):
                ahead = range(start, start + 40, 2)
                assert levels.first_from(start) == next(
                    k for k in ahead if k in held or k > innermost
                )


def test_the_file_is_short_and_runs_alone(tmp_path):
    assert len(SOURCE.splitlines()) <= 500
    shutil.copy(kernel.__file__, tmp_path)
    source = DATA / "quparity-5.qdimacs"
    run_cli("--preset=light", "-m", "--qrat=trace", source, "out.gz", cwd=tmp_path)
    run_cli("check", source, "trace", "out.gz", "-m", "--hints=proof.xz", cwd=tmp_path)
    files = [source, "proof.xz", "out.gz", "-m"]
    argv = [sys.executable, "-I", "-S", "kernel.py", *files]
    alone = subprocess.run(argv, cwd=tmp_path, capture_output=True, text=True)
    for done in (alone, run_cli("verify", *files, cwd=tmp_path)):
        assert (done.returncode, done.stdout) == (0, "s VERIFIED EQUIVALENT\n")
    refused = run_cli("verify", source, "proof.xz", DATA / "kbkf-5.qdimacs", cwd=tmp_path)
    assert (refused.returncode, refused.stdout) == (1, "s NOT VERIFIED\n")
