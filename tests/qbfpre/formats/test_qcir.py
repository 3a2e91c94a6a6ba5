import csv
import gzip
import os
import pickle
import random
import warnings
from io import BytesIO
from itertools import takewhile

import pytest

import qbfpre
from tests.qbfpre.formats.circuits import RandomCircuit
from tests.support import DATA, SHARED, run_cli

EXAMPLE = DATA / "majority.qcir"


def parse(text):
    return qbfpre.read(BytesIO(text.replace("|", "\n").encode()))


@pytest.mark.parametrize("quantifier_gates", [False, True])
@pytest.mark.filterwarnings("ignore:.*neither declared nor defined")
def test_random_circuits_agree_with_direct_evaluation(quantifier_gates):
    for seed in range(int(os.environ.get("QBFPRE_FORMULAS", 200))):
        circuit, proof = RandomCircuit(random.Random(seed), quantifier_gates), BytesIO()
        formula = qbfpre.read(BytesIO(circuit.text))
        solution = qbfpre.solve(formula, solver="builtin", move=True, qrat=proof)
        assert solution.verdict == circuit.truth({}), seed
        assert qbfpre.check(formula, BytesIO(proof.getvalue())).verdict == solution.verdict
        move = {formula.names[abs(k)]: k > 0 for k in solution.assignment}
        winner = "exists" if solution.verdict else "forall"
        block = takewhile(lambda each, winner=winner: each[0] == winner, circuit.order())
        assert set(move) == {variable for _, variable in block}, seed
        assert circuit.truth(move) == solution.verdict, seed


def test_encoding_1_never_changes():
    text = "exists(b)|forall(a)|output(-o)|o=xor(q,i)|q=forall(b;g)|g=or(a,b,a)|i=ite(a,u,-b)"
    assert run_cli("convert", input=text.replace("|", "\n")).stdout.replace("\n", "|") == (
        "c QCIR, in qbfpre's encoding 1|c 1 b|c 2 a|c 5 u|c 3 b#2|c 8 b#3|p cnf 11 20|e 1 5 0|"
        "a 2 8 0|e 3 4 6 7 9 10 11 0|4 -2 0|4 -3 0|-4 2 3 0|-6 -2 5 0|-6 2 -1 0|6 -2 -5 0|6 2 "
        "1 0|-7 4 0|-7 -6 0|7 -4 6 0|9 -2 0|9 -8 0|-9 2 8 0|-10 -9 0|-10 6 0|10 9 -6 0|11 -7 0"
        "|11 -10 0|-11 7 10 0|-11 0|"
    )


def test_numerals_keep_their_numbers():
    formula = parse("forall(7)|exists(3)|output(1)|1 = and(7, -3, 7)|2 = or(9)")
    assert formula.prefix == [("a", [7]), ("e", [3, 10])]
    assert formula.clauses == [[-10, 7], [-10, -3], [10, -7, 3], [10]]
    assert pickle.loads(pickle.dumps(formula)).names == {7: "7", 3: "3"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "# note|#QCIR-14G 99| EXISTS ( x , x )|exists()|Output(g) # done|g = And ( - x )|",
        "exists(x)\rg = and(-x)\r\ng = and(-x)\routput(g)",
        "free(x)|output(g)|g=and(-x,-x)|dead=or(y)",
    ],
)
def test_dialects(text):
    assert parse(text) == parse("exists(x)|output(g)|g=and(-x)")


@pytest.mark.parametrize(
    ("text", "message", "verdict"),
    [
        ("output(g)|g=and()|g=or()", "line 3 defines gate 'g' again", False),
        ("exists(g)|output(g)|g=or()", "the gate holds", False),
        ("forall(x)|output(g)", "may be cut off", True),
    ],
)
def test_warnings(text, message, verdict):
    with pytest.warns(qbfpre.InputWarning, match=message):
        assert qbfpre.preprocess(parse(text)).verdict is verdict


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("#QCIR-G14|exists(1)|", ":2: the circuit has no `output"),
        ("output(a)|output(b)", ":2: a circuit has one output"),
        ("output(a)|b=and(c)|c=or(-b)", ":3: gate 'b' depends on itself"),
        ("exists(x)|forall(x)|output(x)", ":2: variable 'x' is in two"),
        ("exists(-x)", ":1: expected a name"),
        ("output(g)|g=and(a b)", ":2: expected `,` or"),
        ("output(g)|g=and(a,", ":2: expected a name, found the end"),
        ("output(g)|g=and(a)w2", ":2: expected the end of the line, found 'w2'"),
        ("output(g)|g=nand(a)", ":2: expected and, or"),
        ("output(g)|g=xor(a)", ":2: `xor` takes two"),
        ("output(g)|g=and(~a)", ":2: expected a name"),
        ("output(g)|g=and(\N{MINUS SIGN}a)", ":2: .* cannot name a variable"),
        ("output(g)|g=and(a\x9b2J)", r":2: 'a\\x9b2J' cannot name"),
        ("output(g)|g=exists(a)", ":2: expected `,` or `;`"),
    ],
)
def test_errors_name_the_line_and_the_cause(text, message):
    with pytest.raises(qbfpre.InputError, match=message):
        parse(text)


def test_depth_needs_no_recursion():
    depth = 20_000
    gates = (f"q{k}=forall(x{k};-g{k})|g{k}=and(x{k},q{k + 1})" for k in range(depth))
    formula = parse(f"output(q0)|q{depth}=and()|" + "|".join(gates))
    assert len(formula.prefix) == depth and formula.num_clauses == 3 * depth + 2


def test_a_large_circuit_goes_to_refinement_first():
    gates = "|".join(f"g{k}=xor(g{k + 1},x{k % 9})" for k in range(6000))
    text = f"forall({','.join(f'x{k}' for k in range(9))})|exists(g6000)|output(o)|o=or(g0,-g0)|"
    result = qbfpre.preprocess(parse(text + gates))
    assert result.verdict is True
    assert [name for name, each in result.statistics.techniques.items() if each.turns] == ["refine"]


def test_a_prenexing_that_would_blow_up_is_refused():
    gates = (f"q{k}=exists(x{k};g{k})|g{k}=xor(x{k},q{k + 1})" for k in range(60))
    with pytest.raises(qbfpre.InputError, match=r":\d+: prenexing would"):
        parse("output(q0)|" + "|".join(gates))


def test_answers_come_in_the_files_names(tmp_path):
    flags = ["--only=bce", "--freeze=offset", "--qrat=trace", "--map=map", "--keep=0"]
    packed = gzip.compress(EXAMPLE.read_bytes())
    run_cli(*flags, "-", "out", input=packed, text=False, cwd=tmp_path)
    assert (tmp_path / "map").read_text() == "invert 1\noffset 2\na 3\nb 4\nc 5\n"
    checked = run_cli("check", EXAMPLE, "trace", "out", "--freeze=offset", cwd=tmp_path)
    assert checked.stdout == "s VERIFIED EQUIVALENT\n"
    answer = run_cli("solve", "--qdo", "out", cwd=tmp_path).stdout
    restored = run_cli("restore", EXAMPLE, "trace", input=answer, cwd=tmp_path)
    assert restored.stdout.splitlines()[1:] == ["V invert 0", "V -offset 0"]
    assert "'a': it is not in the outermost" in run_cli("--freeze=a", EXAMPLE).stderr


def test_a_numeral_on_the_command_line_is_a_name():
    text = "exists(0, 2)\nforall(1)\noutput(g)\ng = or(0, 1, 2)"
    assert run_cli("--freeze=0,2", input=text).returncode == 0
    assert run_cli("--freeze=1", input=text).returncode == 2


@pytest.mark.parametrize("name", ["s.aag", "s.aig"])
def test_a_strategy_has_the_variables_and_no_gates(tmp_path, name):
    formula = parse("forall(x)|output(o)|o=and(q,e)|q=exists(x;x)|e=exists(y;-d)|d=xor(x,y)")
    qbfpre.solve(formula, solver="builtin", skolem=tmp_path / name)
    assert (tmp_path / name).read_bytes().endswith(b"i0 x\no0 x#2\no1 y\n")


@pytest.mark.skipif(not (SHARED / "qcir").exists(), reason="needs the real files")
def test_real_files():
    with open(SHARED / "qcir/index.tsv") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    for row in rows:
        path = SHARED / "qcir" / f"{row['file']}.xz"
        if row["file"].startswith("malformed"):
            with (
                warnings.catch_warnings(action="error"),
                pytest.raises((qbfpre.InputError, Warning)),
            ):
                qbfpre.read(path)
        elif row["truth"] and int(row["bytes"]) < 5000:
            with warnings.catch_warnings(action="ignore"):
                assert str(qbfpre.solve(path).verdict).lower() == row["truth"], row["file"]


def test_an_undeclared_input_is_named_with_its_line():
    text = b"forall(a)\noutput(top)\ngate = and(a)\ntop = or(gaet, -a)\n"
    with pytest.warns(qbfpre.InputWarning, match="line 4 uses 'gaet', which is neither"):
        assert qbfpre.solve(BytesIO(text), solver="builtin").verdict is True


def test_dependencies_are_named_as_dqbf():
    with pytest.raises(qbfpre.InputError, match=r":2: .*DQBF"):
        qbfpre.read(BytesIO(b"forall(a, b)\ndepend(y, a)\noutput(y)\n"))
