"""Input past a limit is refused, and input just within it is not."""

import gzip
import io
import resource

import pytest

from proofs.formats import limits
from qbfpre import Answer, ProofError, check, restore, translate
from tests.proofs.support import claim, qbf, stream
from tests.support import run_cli

FORMULA = qbf("e 1 2", "1 2")
TRACE = "3 1 0|d 3 1 0|d 1 2 0"


@pytest.mark.parametrize(
    ("limit", "needed", "message"),
    [
        ("VARIABLES", 3, "more variables than the limit, 2"),
        ("WORDS", 16, "plus six for each clause, are more than the limit, 15"),
        ("TRACE_BYTES", 22, "longer than the limit, 21 bytes"),
    ],
)
def test_the_limits_of_a_trace(monkeypatch, limit, needed, message):
    monkeypatch.setattr(limits, limit, needed)
    assert claim(FORMULA, TRACE) == "TRUE"
    monkeypatch.setattr(limits, limit, needed - 1)
    for command in (check, restore):
        with pytest.raises(ProofError, match=message):
            command(FORMULA, stream(TRACE))


def test_copies_of_a_clause_count_too(monkeypatch):
    monkeypatch.setattr(limits, "WORDS", 20)
    for formula, trace in [(FORMULA, "1 2 0|" * 20), (qbf("", "|".join(["1 2"] * 5)), "")]:
        with pytest.raises(ProofError, match="more than the limit"):
            check(formula, stream(trace))


def test_deleted_clauses_are_reclaimed_before_they_reach_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "WORDS", 100_000)
    assert claim(FORMULA, "3 1 0|d 3 1 0|" * 20_000 + "d 1 2 0") == "TRUE"


def test_the_size_of_a_solvers_file(monkeypatch):
    monkeypatch.setattr(limits, "ANSWER_BYTES", 1000)
    monkeypatch.setattr(limits, "TRACE_BYTES", 1000)
    packed = gzip.compress(b"c\n" * 501)
    for proof in (packed, b"p bqrp 2 1\0" + b"\1" * 1000):
        with pytest.raises(ProofError, match="longer than the limit, 1000 bytes"):
            translate(FORMULA, io.BytesIO(proof), io.BytesIO())
    with pytest.raises(ProofError, match="longer than the limit, 1000 bytes"):
        restore(FORMULA, stream(""), io.BytesIO(packed))


def test_the_largest_variable_in_an_answer():
    top = 2**31 - 1
    formula = qbf("", f"{top} 1")
    assert restore(formula, stream(""), stream(f"SAT|V {top}")) == Answer(True, (-1, top))
    for number in (top + 1, 2**32 + 1, 2**64 + 1):
        with pytest.raises(ProofError, match=f"no variable {number}"):
            restore(formula, stream(""), stream(f"SAT|V {number}"))


@pytest.mark.parametrize("command", [["check"], ["translate"], ["restore", "/dev/null"]])
def test_an_endless_line_is_refused_within_a_gigabyte(tmp_path, command):
    (tmp_path / "in").write_text("p cnf 2 1\n1 2 0\n")
    (tmp_path / "bomb").write_bytes(gzip.compress(b"1 " * 2**20) * 2048)
    done = run_cli(
        *(command[0], tmp_path / "in", *command[1:], tmp_path / "bomb"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30)),
    )
    assert done.returncode == 1
    assert done.stderr.endswith("bomb: a line is longer than the limit, 268435456 bytes\n")
