"""The parsers, each behind a function that takes any bytes, with valid inputs to start from.

A function returns if the bytes give a sound result, and raises `qbfpre.Error` if they are refused.
Anything else is a fault. Where a formula is needed, the first byte picks one.
"""

import bz2
import gzip
import lzma
import re
import warnings
from contextlib import suppress
from io import BytesIO

import qbfpre
from proofs import kernel
from qbfpre import Formula
from qbfpre.certificates.strictness import read_output
from qbfpre.certificates.verifying import verify

PREFIX = [("e", [1]), ("a", [2]), ("e", [3]), ("a", [4]), ("e", [5])]
EXPANDED = [[1, 2, 3, 4, 5], [1, 2, 3, 4, -5], [2, -3], [-4, 5], [-1, -2, 3, -5], [-2, -3]]
#: Each with its truth value.
FORMULAS = [
    (Formula(PREFIX[:3], [[1, 2, 3], [-1, -2, 3], [-3]]), False),
    (Formula([("a", [1]), ("e", [2])], [[1, -2], [-1, 2]]), True),
    (Formula(PREFIX, EXPANDED), False),
    (Formula([("a", [1]), ("e", [2, 3])], [[1, 2], [1, 3], [-2, -3]]), False),
    (Formula(PREFIX, [[6, 1], [-6, -1], [1, 2, 3], [6, -2, -3], [4, 5, 5], [2, -2]]), True),
    (Formula([], [[4], [-4, 3], [1, 2, -3], [1, -2, -3], [-1, 2, -3], [-1, -2, -3]]), False),
    (Formula([], [[4], [-4, 3], [1, 2, -3], [1, -2, -3], [-1, 2, -3]]), True),
]
LONGEST_MESSAGE = 1000


def pick(data):
    return *FORMULAS[sum(data[:1]) % len(FORMULAS)], data[1:]


def qdimacs(data):
    with warnings.catch_warnings(action="ignore", category=qbfpre.InputWarning):
        formula = qbfpre.read(BytesIO(data))
    text = BytesIO()
    qbfpre.write(formula, text)
    assert qbfpre.read(BytesIO(text.getvalue())) == formula


def trace(data):
    formula, truth, text = pick(data)
    for verdict in (True, False):
        with suppress(qbfpre.InputError):
            qbfpre.restore(formula, BytesIO(text), qbfpre.Answer(verdict))
    for output in (formula, None):
        with suppress(qbfpre.InputError, qbfpre.OutputError):
            files = {name: BytesIO() for name in ("trim", "core", "skolem", "herbrand")}
            assert qbfpre.check(formula, BytesIO(text), output, **files).verdict is truth
    assert qbfpre.check(formula, BytesIO(text), plus=True).verdict is truth


def proof(data):
    formula, truth, text = pick(data)
    steps = BytesIO()
    assert qbfpre.translate(formula, BytesIO(text), steps) is truth
    try:
        assert qbfpre.check(formula, BytesIO(steps.getvalue())).verdict is truth
    except qbfpre.Error as error:
        raise AssertionError("the translation does not verify") from error


def any_proof(data):
    """Whatever `check` passes is right, and the kernel confirms it."""
    formula, truth, text = pick(data)
    assert qbfpre.check(formula, BytesIO(text), plus=True).verdict is truth
    try:
        assert verify(formula, BytesIO(text)).verdict is truth
    except qbfpre.Error as error:
        raise AssertionError("the hints do not verify") from error


def strict(data):
    """The kernel and `check` take the same texts as OUT, and read the same formula."""
    theirs = None
    with suppress(kernel.Refused, ValueError):
        theirs = kernel.read_formula(BytesIO(data))
    copy = BytesIO()
    try:
        ours = read_output(BytesIO(data), copy).formula
    except qbfpre.Error:
        assert theirs is None or b"\0" in data[:4] or re.search(rb"\d{31}", data)
        raise
    text = BytesIO()
    qbfpre.write(Formula(ours.prefix, ours.clauses, num_variables=ours.num_variables), text)
    text.seek(0)
    copy.seek(0)
    assert kernel.read_formula(text) == kernel.read_formula(copy)


def answer(data):
    formula, _, text = pick(data)
    steps = b"d 6 1 0\nd -6 -1 0\n" if formula.num_variables == 6 else b""
    qbfpre.restore(formula, BytesIO(steps), BytesIO(text))


def aiger(data):
    formula, truth, text = pick(data)
    with warnings.catch_warnings(action="ignore", category=qbfpre.InputWarning):
        strategy = qbfpre.Strategy.read(formula, BytesIO(text))
    assert (strategy.player == "e") is truth


def is_accepted(target, data):
    """False if the bytes are refused with one short, printable line."""
    try:
        target(data)
    except qbfpre.Error as error:
        assert 0 < len(str(error)) < LONGEST_MESSAGE and str(error).isprintable()
        return False
    return True


def seeds(*texts):
    return [text.replace("|", "\n").encode() for text in texts]


TEXT = b"c note\np cnf 4 3\na 1 2 0\ne 3 0\n1 -3 0\n-1 2 3 4 0\n-4 0\n"
STEPS = "\0p qrp 3 3|e 1 0|a 2 0|e 3 0|1 1 2 3 0 0|2 -1 -2 3 0 0|3 -3 0 0|"
TARGETS = {
    "qdimacs": (
        qdimacs,
        [
            TEXT,
            TEXT.replace(b"\n", b"\r\n") + b"%\n0\n",
            TEXT.decode().encode("utf-16"),
            gzip.compress(TEXT, mtime=0),
            lzma.compress(TEXT, preset=0),
            bz2.compress(TEXT),
        ],
    ),
    "qcir": (
        qdimacs,
        seeds(
            "#QCIR-G14 9|free(1)|forall(2, 3)|output(-9)|4 = and(1, -2)|9 = ite(4, 3, 5)|5 = or()|",
            "exists(x)|output(o) # note|o=xor(q,-r)|q=forall(x,y;g)|r=exists(y;-q)|g=or(x,y)",
        ),
    ),
    "trace": (
        trace,
        seeds(
            "\0c note|1 2 0|u 2 1 0|-1 -2 0 text|u -2 -1 0|0|",
            "\1-3 1 0|3 -1 0|d 3 -1 0|d -3 1 0|d -2 1 0|d 2 -1 0|",
            "\3-2 0|d -2 -3 0|1 0|u 1 0|",
            "\4d 2 -2 0|d 5 4 0|1 0|-3 0|d 6 -2 -3 0|d -6 -1 0|d 6 1 0|d 1 2 3 0|d 1 0|d -3 0|",
        ),
    ),
    "qrp": (
        proof,
        seeds(
            STEPS + "4 1 2 0 1 3 0|5 1 0 4 0|6 -1 0 2 3 0|7 0 5 6 0|r UNSAT|",
            STEPS + "4 2 -2 3 0 1 2 0|5 0 4 3 0|r UNSAT|",
            "\1p qrp 2 2|a 1 0|e 2 0|3 1 2 0 0|4 1 0 3 0|5 -1 0 0|6 0 4 5 0|r sat|",
            "\4p qrp 6 6|1 1 -6 2 -3 0 0|2 1 -6 -2 0 0|3 0 1 2 0|r SAT|",
        ),
    ),
    "ferp": (
        proof,
        seeds(
            "\2x 1 0 1 0 0|x 2 0 3 0 -2 0|x 3 0 5 0 -2 -4 0|x 4 5 0 3 5 0 2 4 0|"
            "1 1 2 3 0 1 0|2 1 2 -3 0 2 0|3 -2 0 3 0|4 5 0 4 0|5 -1 4 -5 0 5 0|6 -4 0 6 0|"
            "7 1 2 0 1 2 0|8 1 0 7 3 0|9 -1 4 0 4 5 0|10 0 8 9 6 0|",
            "\3x 1 2 0 2 3 0 -1 0|1 1 0 0|2 2 0 0|3 -1 -2 0 0|4 0 1 2 3 0|",
        ),
    ),
    "drat": (
        any_proof,
        [b"\5d\x09\6\0a\2\0a\0", b"\5a\xc8\1\2\0d\2\4\0a\3\0", b"\1d\5\2\0d\4\3\0"],
    ),
    "bqrp": (
        proof,
        [
            b"\0p bqrp 3 3\0\0e\1\0\1\2\4\6\0\0\2\3\5\6\0\0\3\7\0\0"
            b"\4\2\0\1\3\0\5\3\0\2\3\0\6\0\4\5\0\0r UNSAT\n",
            b"\1p bqrp 2 2\0\3\2\4\0\0\4\3\5\0\0\x85\1\0\3\4\0\0r SAT\n",
        ],
    ),
    "qute": (
        any_proof,
        seeds(
            "\0e 1 0|a 2 0|e 3 0|1 0 1 2 3 0 0|2 0 -1 -2 3 0 0|3 0 -3 0 0|"
            "4 0 1 0 1 3 0|5 0 0 2 3 4 0",
            "\1a 1 0|e 2 0|1 0 1 -2 0 0|2 1 1 2 0 0|3 1 -1 -2 0 0|4 1 0 2 3 0|SAT|",
        ),
    ),
    "hinted": (
        any_proof,
        seeds(
            "\0p hinted 2 false|a 4 1 2 0 3 0 0 1 0|r 5 4 2 0|a 6 -2 0 5 0 0 2 0|x 7 6 -2|",
            "\1p hinted 1 true|v 3 2|a 3 3 1 0|d 3 0 3|d 1 0 -2|d 2 0 2|",
            "\3p hinted 2 false|u 4 1 1 0|x 5 2 1|d 1|a 6 0 4 5 0 0 3 0|",
            "\5c a remark|p hinted 1 false|a 7 1 0 1 2 0 0 3 4 0|a 8 0 7 0 0 5 6 0|c the end|",
        ),
    ),
    "strict": (strict, [TEXT, TEXT.replace(b"\n", b"\r\n"), b"p cnf 2 2\nc\n\te 1 0\n2\n0 0"]),
    "aiger": (
        aiger,
        seeds(
            "\0aag 3 2 0 1 1|2|6|4|4 2 1|",
            "\1aag 9 1 0 2 2|2|4|1|4 18 1|18 2 2|i0 1|o0 2|o1 result|c|a remark|",
            "\1aig 2 1 0 1 1|4|\2\1i0 1|o0 2|",
            "\3aag 3 2 0 1 0|4|6|0|i0 2|i1 3|o0 1|c|a remark of several words|",
            "\4aag 1 1 0 4 0|2|1|0|1|0|i0 2|o0 1|o1 3|o2 5|o3 6|c|a remark of several words|",
        ),
    ),
    "answer": (
        answer,
        seeds(
            "\4c solved|s cnf 1 6 4|V 1 0|V -6 0|",
            "\4s SATISFIABLE|v -1 6 0|",
            "\3s cnf 0 3 3|V -1|",
            "\0UNKNOWN|",
        ),
    ),
}
