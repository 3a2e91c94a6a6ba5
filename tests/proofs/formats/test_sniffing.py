"""`check` tells a proof's format by its content, and names those that it does not read."""

import gzip
import random
import shutil
import subprocess
from io import BytesIO

import pytest

import qbfpre
from proofs.formats import binary_drat, limits
from qbfpre import Formula, ProofError, check
from tests.proofs.support import qbf
from tests.support import random_qbf, truth

SQUARE = qbf("", "100 2|100 -2|-100 2|-100 -2")
FALSE = qbf("e 1|a 2|e 3", "1 2 3|-1 -2 3|-3")
STEPS = "1 1 2 3 0 0|2 -1 -2 3 0 0|3 -3 0 0|4 1 0 1 3 0|5 -1 0 2 3 0|6 0 4 5 0|"
QUTE = "e 1 0 |a 2 0 |e 3 0 |1 0 1 2 3 0 0|2 0 -1 -2 3 0 0|3 0 -3 0 0|4 1 1 0 0|"


def text(lines):
    return lines.replace("|", "\n").encode()


PROOFS = {
    "QRAT": (FALSE, text("1 2 0|u 2 1 0|-2 0|u -2 0|")),
    "binary DRAT": (SQUARE, b"a\xc8\x01\0d\xc8\x01\x04\0a\0"),
    "binary DRAT that opens like text": (SQUARE, b"d \x0a\0a\xc9\x01\0"),
    "QRP": (FALSE, text(f"c {'.' * 200_000}|p qrp 3 3|e 1 0|{STEPS}r UNSAT|")),
    "binary QRP": (qbf("e 1", "1|-1"), b"p bqrp 1 2\0\1\2\0\0\2\3\0\0\3\0\1\2\0\0r UNSAT\n"),
    "Qute": (FALSE, text(QUTE + "5 0 1 0 1 3 0|6 0 0 2 3 5 0|UNSAT|")),
    "FERP": (qbf("a 1|e 2", "1 2|-2"), text("x 1 0 2 0 -1 0|1 1 0 1 0|2 -1 0 2 0|3 0 1 2 0|")),
    "hinted": (qbf("e 1", "1|-1"), text("c note|p hinted 1 false|a 3 0 0 0 1 2 0|")),
}


@pytest.mark.parametrize("name", PROOFS)
def test_each_format_is_told_and_checked(name):
    formula, proof = PROOFS[name]
    assert check(formula, BytesIO(proof)).claim == "FALSE"
    assert check(formula, BytesIO(gzip.compress(proof))).claim == "FALSE"
    with pytest.raises(ProofError):
        check(Formula(formula.prefix, formula.clauses[:-1]), BytesIO(proof))


@pytest.mark.parametrize(
    ("name", "proof"),
    [
        ("LRAT", text("4 d 0|5 100 0 1 2 0|6 0 5 3 4 0|")),
        ("LRAT", text("5 100 0 1 2 0|5 d 1 2 0|6 0 5 3 4 0|")),
        ("TraceCheck", text("1 100 2 0 0|2 100 -2 0 0|5 100 0 1 2 0|")),
        ("binary LRAT", b"a\x0a\xc8\x01\0\2\4\0d\2\4\0a\x0c\0\x0a\6\x08\0"),
        ("FRAT", text("o 1 100 2 0|o 2 100 -2 0|a 5 100 0 l 1 2 0|")),
        ("FRAT", b"o\1\xc8\x01\4\0o\2\xc8\x01\5\0"),
        ("VeriPB", text("pseudo-Boolean proof version 2.0|f 4|")),
        ("a formula", text("c note|p cnf 1 1|1 0|")),
        ("answer", text("s cnf 0 2 4|")),
    ],
)
def test_a_foreign_format_is_named(name, proof):
    with pytest.raises(ProofError, match=name):
        check(SQUARE, BytesIO(proof))
    with pytest.raises(ProofError, match=name):
        qbfpre.translate(SQUARE, BytesIO(proof), BytesIO())


@pytest.mark.parametrize(
    ("proof", "message"),
    [
        (b"a\xc8\x01\0a\4", ":2: .*cut off"),
        (b"a\1\0", "no literal"),
        (b"a\x82\0", "no literal"),
        (b"a\xff\xff\xff\xff\x1f\0", "no literal"),
        (b"a\xff\xff\xff\xff\xff\x01\0", "no literal"),
    ],
)
def test_damaged_binary_drat(proof, message):
    with pytest.raises(ProofError, match=message):
        check(SQUARE, BytesIO(proof))


def test_binary_drat_is_cut_into_whole_lines(monkeypatch):
    proof = (b"a" + b"\xff\xff\xff\xff\x0f" * 3 + b"\0d\2\0") * 5000
    pieces = list(binary_drat.text_pieces(BytesIO(proof)))
    assert len(pieces) > 1 and all(piece.endswith(b"\n") for piece in pieces)
    assert b"".join(pieces) == (b"-2147483647 " * 3 + b"0\nd 1 0\n") * 5000
    monkeypatch.setattr(limits, "LINE_BYTES", 100)
    with pytest.raises(ProofError, match="longer than the limit"):
        check(SQUARE, BytesIO(b"a\0a" + b"\2" * 200))


def test_a_cut_off_trace_of_qutes_is_named():
    with pytest.raises(ProofError, match="Qute's trace is cut off"):
        check(FALSE, BytesIO(text(QUTE)))


@pytest.mark.skipif(not shutil.which("qute"), reason="Qute is not installed")
def test_qutes_own_traces(tmp_path):
    for seed in range(60):
        prefix, clauses = random_qbf(random.Random(seed))
        formula = qbfpre.preprocess(Formula(prefix, clauses), only=[]).formula
        if formula.num_literals:
            qbfpre.write(formula, tmp_path / "in")
            proof = subprocess.run(["qute", "--trace", tmp_path / "in"], capture_output=True).stdout
            assert check(formula, BytesIO(proof)).verdict == truth(prefix, clauses), seed
