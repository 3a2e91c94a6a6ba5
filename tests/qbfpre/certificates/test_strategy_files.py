"""Anybody's AIGER file as a strategy, and ours as other tools read them."""

import random
import shutil
import subprocess
import warnings
from collections import Counter
from io import BytesIO

import pytest

import qbfpre
from qbfpre import InputWarning, OptionError, ProofError, Strategy, check, solve
from tests.proofs.strategies.support import GAMES, random_game, satisfies, wins
from tests.proofs.support import qbf
from tests.support import run_cli

AND = qbf("a 1 2|e 3", "-3 1|-3 2|3 -1 -2")
LATER = qbf("e 1|a 2|e 3", "1 2 3|-1 -2 3|-3")


def aiger(text):
    return BytesIO(text.replace("|", "\n").encode("latin-1"))


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


@pytest.mark.parametrize(
    "text",
    [
        "aag 3 2 0 1 1|2|4|6|6 2 4|",  # QBFcert: no symbols, and variable v is literal 2v
        "aag 9 2 0 1 2|2|4|6|6 18 1|18 4 2|",  # gates in any order
        "aag 3 2 0 2 1|4|2|6|1|6 2 4|i0 1|i1 2|o0 3|o1 result|c|by CADET\0",
        "aig 3 2 0 1 1|6|\x02\x02i0 1|i1 2|o0 3|",
        "aig 3 2 0 1 1|6|\x02\x02",  # by position
        "\xef\xbb\xbfaag 3 2 0 1 1 0 0 0 0\r|2\r|4 \r||6\r|6\t2  4",
        "aag 2 2 0 0 0|2|4|",  # the gate is left out
    ],
)
def test_the_forms_that_tools_write(text):
    assert check(AND, aiger(text)).claim == "TRUE"


def test_herbrand_functions_need_no_input_that_they_do_not_read():
    assert check(LATER, aiger("aag 1 1 0 1 0|2|2|i0 1|o0 2|")).claim == "FALSE"


def test_a_model_may_be_gates_alone():
    assert check(qbf("e 1 2", "1 2|-1 -2"), aiger("aag 2 0 0 0 2|2 1 1|4 0 0|")).claim == "TRUE"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("aag 3 2 0 1|", 1, "the header must be"),
        ("aag 3 2 0 x 1|", 1, "'x' is not a number"),
        ("aag 3 2 1 1 0|", 1, "has latches"),
        ("aag 3 2 0 0 1 1|", 1, "has properties"),
        ("aag 3 2 0 1 1|2|4|6|", 4, "promises a gate more"),
        ("aag 3 2 0 1 1|2|4|6 2 4|", 4, "expected an output"),
        ("aag 3 2 0 1 1|2|2|6|6 2 4|", 3, "defined again, after line 2"),
        ("aag 3 2 0 1 1|2|5|6|6 2 4|", 3, "constant or negated"),
        ("aag 3 2 0 1 1|2|4|6|6 2 8|", 5, "8 is no literal"),
        ("aag 4 2 0 1 1|2|4|6|6 2 8|", 5, "8 is neither an input nor a gate"),
        ("aag 4 2 0 1 2|2|4|6|6 2 8|8 6 2|", 6, "depends on itself"),
        ("aag 3 2 0 1 1|2|4|6|6 6 2|", 5, "depends on itself"),
        ("aag 4 2 0 1 1|2|4|6|6 2 4|8 2 2|", 6, "counts too low"),
        ("aag 3 2 0 1 1|2|4|6|6 2 4|o1 3|", 6, "that the header does not count"),
        ("aag 3 2 0 1 1|2|4|6|6 2 4|o0 \x1b[2J|", 6, r"no variable '\\x1b"),
        ("aag 3 2 0 1 1|2|4|6|6 2 4|i0 2|", 3, "a second port"),
        ("aag 3 1 0 2 1|2|6|2|6 2 2|o0 3|o1 2|", 7, "'2' is universal"),
        ("aig 3 2 0 1 1|6|\x02", None, "at byte 17, the gates break off"),
        ("aig 3 2 0 1 1|6|\x07\x00", None, "reads no earlier literals"),
        ("aig 4 2 0 1 1|6|\x02\x02", 1, "M must be the sum"),
        ("aig 99999999999 99999999999 0 0 0|", 1, "more than the formula has"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(text, line, cause):
    with pytest.raises(ProofError, match=cause) as error:
        check(AND, aiger(text))
    assert (error.value.line, error.value.play) == (line, None)


def test_a_function_may_not_read_ahead():
    with pytest.raises(ProofError, match=":5: the function for 1 reads 2, which is to its right"):
        check(qbf("e 1|a 2", "1 -2|-1 2"), aiger("aag 1 1 0 1 0|2|2|i0 2|o0 1|"))


def test_the_command_prints_the_lost_play(tmp_path):
    qbfpre.write(AND, source := tmp_path / "in.qdimacs")
    (file := tmp_path / "s.aag").write_bytes(aiger("aag 3 2 0 1 1|2|4|6|6 2 1|").read())
    done = run_cli("check", source, file)
    assert (done.returncode, done.stdout) == (1, "s NOT VERIFIED\nv 1 -2 3 0\n")
    assert "it falsifies `2 -3 0`" in done.stderr


def test_under_assumptions_it_is_a_strategy_of_the_cofactor():
    for literal in (2, -2):
        assert check(AND, aiger("aag 3 2 0 1 1|2|4|6|6 2 4|"), assume=[literal]).claim == "TRUE"
    assert check(AND, aiger("aag 1 1 0 1 0|2|2|o0 3|"), assume=[2]).claim == "TRUE"


def test_a_search_for_a_missing_function_is_reported():
    formula = qbf("a 1|e 2 3 4", "1 -2|-1 2|2 3 4|2 -3 4|2 3 -4|-2 -3 4|-2 -3 -4|-2 3 -4")
    with pytest.warns(InputWarning, match="no function for 3, which no gate defines"):
        assert check(formula, aiger("aag 1 1 0 1 0|2|2|i0 1|o0 2|")).claim == "TRUE"
    with pytest.raises(ProofError, match="no function for 3, so a default was played"):
        check(formula, aiger("aag 1 1 0 0 0|2|"))


def test_a_strategy_is_checked_alone():
    with pytest.raises(OptionError, match="checked alone"):
        check(AND, aiger("aag 2 2 0 0 0|2|4|"), AND)
    with pytest.raises(ProofError, match="a strategy in AIGER, which `check` reads"):
        qbfpre.translate(AND, aiger("aag 2 2 0 0 0|2|4|"), BytesIO())


def damaged(rng, aag, drops):
    """One input of a gate is negated or replaced; and perhaps an output is left out."""
    rows = [line.split() for line in aag.decode().splitlines()]
    inputs, _, outputs, gates = map(int, rows[0][2:])
    if gates:
        row, side = rows[1 + inputs + outputs + rng.randrange(gates)], rng.choice((1, 2))
        row[side] = str(int(rng.choice([[row[side]], ["0"], *rows[1 : 1 + inputs]])[0]) ^ 1)
    if drops and outputs > 1:
        rows[0][4] = str(outputs - 1)
        del rows[inputs + outputs], rows[-1]
    return "".join(" ".join(row) + "\n" for row in rows).encode()


@pytest.mark.parametrize("kind", ["game", "specification", "partial"])
def test_a_damaged_strategy_is_refused_just_when_it_loses(kind):
    outcomes, partial = Counter(), kind == "partial"
    for seed in range(GAMES):
        rng, file = random.Random(seed), BytesIO()
        formula = random_game(rng, kind != "game")
        strategy = solve(formula, solver="builtin", strategy=True, partial=partial).strategy
        strategy.write(file)
        for _ in range(3):
            drops = kind != "game" and strategy.player == "e" and rng.random() < 0.5
            text, error = damaged(rng, file.getvalue(), drops), None
            try:
                with warnings.catch_warnings(action="ignore", category=InputWarning):
                    check(formula, BytesIO(text), partial=partial)
            except ProofError as refusal:
                error = refusal
            if error is None or error.play is not None:
                assert (error is None) == wins(formula, text, strategy.player, partial), seed
                assert not error or satisfies(formula, error.play) == (strategy.player == "a")
            else:
                assert "to its right" in str(error)
            outcomes[error is None] += 1
    assert min(outcomes[True], outcomes[False]) > GAMES // 5


ODD_NAMES = ["module", "1", "g0", "a//b", "/*c", "`d", 'e"f', "größe", "x[3]", "%25", "h\\"]


@pytest.fixture
def odd_strategy(tmp_path):
    """y is the conjunction of inputs whose names would break a careless writer."""
    names = ",".join(ODD_NAMES)
    text = f"forall({names})\nexists(y,wire)\noutput(ok)\nall=and({names})\nd=xor(y,all)\n"
    formula = qbfpre.read(BytesIO(f"{text}ok=and(-d,wire)\n".encode()))
    strategy = solve(formula, solver="builtin", skolem=tmp_path / "s.v").strategy
    strategy.write(tmp_path / "s.aig")
    assert Strategy.read(formula, tmp_path / "s.aig").inputs == strategy.inputs
    return tmp_path


def test_verilog_escapes_every_name(odd_strategy):
    text = (odd_strategy / "s.v").read_text("ascii")
    for name in ("module", "1", "a%2F%2Fb", "gr%C3%B6%C3%9Fe", "x[3]", "%2525"):
        assert f"input \\{name} ;" in text
    assert "wire g_0;" in text and "assign \\%77ire = 1'b1;" in text


def abc(command, folder):
    return subprocess.run(["berkeley-abc", "-c", command], cwd=folder, capture_output=True).stdout


@needs("berkeley-abc")
def test_abc_reads_the_verilog(odd_strategy):
    assert b"are equivalent" in abc("cec -n s.v s.aig", odd_strategy)


@needs("yosys")
def test_yosys_reads_the_verilog(odd_strategy):
    script = "read_verilog s.v; aigmap; write_aiger -ascii -symbols out.aag"
    subprocess.run(["yosys", "-q", "-p", script], cwd=odd_strategy, check=True)
    rows = (odd_strategy / "out.aag").read_text().splitlines()
    assert rows[0].split()[2:] == [str(len(ODD_NAMES)), "0", "2", str(len(ODD_NAMES) - 1)]
    assert "i0 module" in rows and "o1 %77ire" in rows


@needs("cadet")
@pytest.mark.parametrize(
    ("flags", "name"),
    [("-c", "s.aag"), ("-c", "s.aig"), ("--qbfcert -c", "s.aag"), ("-f", "s.aig")],
)
def test_cadets_files(tmp_path, flags, name):
    partial = flags == "-f"
    formula = qbf("a 1 2|e 3 4", "-3 1|-3 2|3 -1 -2|3 4 1|-4 -1" + "|4 -2" * partial)
    qbfpre.write(formula, tmp_path / "in")
    subprocess.run(["cadet", *flags.split(), name, "in"], cwd=tmp_path, capture_output=True)
    claim = check(formula, tmp_path / name, partial=partial).claim
    assert claim == ("PARTIAL" if partial else "TRUE")
