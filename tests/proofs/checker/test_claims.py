"""Telling the claim, comparing the output, and reading what other tools write."""

import gzip
import io
import shutil
import subprocess

import pytest

import proofs.checker.checking.trace
from proofs.formats import limits
from qbfpre import restore
from qbfpre.certificates.checking import ProofError, check
from qbfpre.errors import InputError, OptionError, OutputError
from qbfpre.families import generate
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formula import Formula
from tests.proofs.support import claim, qbf, stream

FALSE = qbf("a 1|e 2 3", "1 2|1 3|-2 -3")
REFUTATION = b"-2 0\nd -2 -3 0\n1 0\nu 1 0\n"
OPEN = qbf("e 2|a 4|e 6 8", "2 4 6|-2 -4 -6|8 6")


def test_the_result_names_the_claim_and_the_verdict():
    assert check(FALSE, io.BytesIO(REFUTATION)).verdict is False
    assert check(qbf("e 1", "1"), stream("d 1 0")).verdict is True
    assert check(OPEN, stream(""), OPEN).verdict is None


@pytest.mark.parametrize(
    ("prefix", "clauses"),
    [
        ("e 2|a 4|e 6", "-6 -4 -2|2 4 6"),
        ("a 1|e 2|a 4|e 5|a 7|e 6", "2 4 6|-2 -4 -6"),
        ("a 4|e 6", "2 4 6|-2 -4 -6|2 4 6 6"),
        ("e 1|a 2|e 3", "1 2 3|-1 -2 -3"),
    ],
)
def test_the_output_may_be_reordered_or_renumbered(prefix, clauses):
    assert claim(OPEN, "d 8 6 0", qbf(prefix, clauses)) == "EQUIVALENT"


@pytest.mark.parametrize(
    ("prefix", "clauses", "message"),
    [
        ("a 4|e 2 6", "2 4 6|-2 -4 -6", "prefix"),
        ("e 2 6|a 4", "2 4 6|-2 -4 -6", "prefix"),
        ("e 2 4 6", "2 4 6|-2 -4 -6", "prefix"),
        ("e 3|a 2|e 1", "1 2 3|-1 -2 -3", "prefix"),
        ("e 2|a 4|e 6", "2 4 6", "which the output lacks"),
        ("e 2|a 4|e 6 8", "2 4 6|-2 -4 -6|8 6", "`8 6 0`, which the trace does not leave"),
        ("e 2|a 4|e 7", "2 4 7|-2 -4 -7", "which the trace does not leave"),
        ("e 2|a 4|e 6", "2 4 6 9|-2 -4 -6", "which the trace does not leave"),
        ("a 2|e 4|a 6", "2 4 6|-2 -4 -6", "prefix"),
        ("", "", "which the output lacks"),
        ("e 2", "2|", "the output is false"),
    ],
)
def test_any_other_output_is_rejected(prefix, clauses, message):
    with pytest.raises(ProofError, match=message):
        check(OPEN, stream("d 8 6 0"), qbf(prefix, clauses))


def test_an_undecided_trace_needs_its_output():
    with pytest.raises(ProofError, match="must be given too"):
        check(OPEN, stream("d 8 6 0"))


def test_an_output_must_match_a_verdict():
    assert claim(FALSE, REFUTATION.decode(), Formula([], [[]])) == "FALSE"
    assert claim(FALSE, REFUTATION.decode(), Formula()) is None
    assert claim(qbf("e 1", "1"), "d 1 0", Formula([], [[]])) is None


def test_trivial_formulas_need_no_steps():
    assert claim(Formula(), "") == "TRUE"
    assert claim(Formula([], [[1], []]), "") == "FALSE"


def test_a_bad_lemma_matters_only_if_it_is_used():
    formula = qbf("a 1 4|e 2 3", "1 2|1 3|-2 -3")
    assert claim(formula, "4 -1 0|-2 0|1 0|d 4 -1 0|u 1 0") == "FALSE"
    assert claim(qbf("a 4|e 2", "4 2"), "4 0|u 4 0") is None


@pytest.mark.parametrize(
    ("clauses", "trace"),
    [
        ("-2", "1 0|1 2 0|d 1 0"),
        ("-2", "1 2 0"),
        ("-2", "1 2 0|u 1 2 0"),
        ("1 2|-1 -2", "u 1 2 0|u -1 -2 0"),
        ("2", "-2 1 0|u 1 -2 0"),
        ("2", "-2 0|0"),
        ("2", "-2 0|d -2 0"),
        ("", "1 0|u 1 0"),
    ],
)
def test_whatever_a_conflict_rests_on_is_checked(clauses, trace):
    assert claim(qbf("a 1|e 2", clauses), trace) is None


def test_a_trace_ends_at_the_first_empty_clause():
    assert claim(FALSE, REFUTATION.decode() + "d 0|d 7 0|5 0") == "FALSE"


def test_equivalence_needs_every_step_and_truth_only_the_deletions():
    formula = qbf("a 1|e 2 3", "1 2|-1 -2|3")
    assert claim(formula, "2 0", qbf("a 1|e 2 3", "1 2|-1 -2|3|2")) is None
    assert claim(formula, "u 1 2 0", qbf("a 1|e 2 3", "2|-1 -2|3")) is None
    assert claim(qbf("e 1", "1|-1"), "d 1 0", qbf("e 1", "-1")) is None
    assert claim(qbf("e 1 2", "1 2"), "-1 0|d 2 1 0|d -1 0") == "TRUE"
    assert claim(qbf("e 1 2", "1 2"), "d 1 2 0|1 0", qbf("e 1", "1")) == "EQUIVALENT"


def test_qrat_plus_must_be_asked_for():
    formula, trace = qbf("e 1 3|a 2", "1 3 2|1 -3 2|-1 3 2|-1 -3 2"), "1 0"
    assert (claim(formula, trace), claim(formula, trace, plus=True)) == (None, "FALSE")
    output = qbf("e 1 3|a 2", "1 3 2|1 -3 2|-1 3 2|-1 -3 2|1")
    assert claim(formula, trace, output) is None
    assert claim(formula, trace, output, plus=True) == "EQUIVALENT"
    with pytest.raises(OutputError, match="gives no Herbrand functions: line 1"):
        check(formula, stream(trace), plus=True, herbrand=io.BytesIO())


def test_compaction_keeps_what_is_known_of_a_clause(monkeypatch):
    """A low limit makes it happen between any two batches, and a long comment parts batches."""
    monkeypatch.setattr(limits, "WORDS", 200)
    garbage = "7 -7 0|d 7 -7 0|" * 12 + "c " + "." * 2**17 + "|"
    assert claim(qbf("a 1", "1 -1"), garbage + "8 9 0") is None
    assert claim(qbf("e 1", "1"), "-1 0|" + garbage) is None
    assert claim(qbf("e 1", "1"), garbage + "d 1 0") == "TRUE"
    trace = stream(garbage + "d 1 0|" + garbage + garbage)
    assert restore(qbf("e 1", "1"), trace).assignment == (1,)


@pytest.mark.parametrize(
    "text",
    [
        REFUTATION.replace(b"\n", b"\r\n"),
        REFUTATION.replace(b"\n", b"\r"),
        REFUTATION.replace(b" 0", b"\t0 asymmetric tautology 7"),
        b"\xef\xbb\xbfc \xff a comment\n\n  " + REFUTATION.rstrip(),
        gzip.compress(REFUTATION),
        b"-2 0\n1 0\n",
        b"-2 0\nd -2 -3 0\nd 1 3 0\nd -2 0\n",
    ],
    ids=["crlf", "cr", "remarks", "comments", "gzip", "no empty clause", "deleted unit"],
)
def test_other_spellings(text):
    assert check(FALSE, io.BytesIO(text)).claim == "FALSE"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"u 1", "no closing 0"),
        (b"d", "no closing 0"),
        (b"u 0", "names no literal"),
        (b"1 x 0", "'x' is not a literal"),
        (b"1 - 0", "'-' is not a literal"),
        (b"1 -0", "'-0' is not a literal"),
        (b"1 2-3 0", "'2-3' is not a literal"),
        (b"2147483648 0", "'2147483648' is not a literal"),
        (b"9" * 100 + b" 0", "is not a literal"),
        (b"\x1b[2J 0", r"'\\x1b\[2J' is not a literal"),
        (b"d 1 2 3 0", "not in the formula"),
    ],
)
def test_a_malformed_line_is_named(line, message):
    with pytest.raises(ProofError, match=f":3: .*{message}"):
        check(FALSE, io.BytesIO(b"c\n-2 0\n" + line))


def test_no_cut_of_a_satisfaction_proof_passes():
    formula, text = (
        qbf("a 1|e 2 3", "1 2|-1 3|-2 -3"),
        "-1 -2 0|d 3 -1 0|d -3 -2 0|d -2 -1 0|d 2 1 0",
    )
    assert [cut for cut in range(len(text) + 1) if claim(formula, text[:cut])] == [len(text)]


def test_damaged_compression_and_a_second_stdin_are_errors():
    with pytest.raises(InputError, match="damaged gzip"):
        check(FALSE, io.BytesIO(gzip.compress(REFUTATION)[:-6]))
    with pytest.raises(OptionError, match="stdin"):
        check("-", "-")
    with pytest.raises(OptionError, match="stdout"):
        check(FALSE, io.BytesIO(REFUTATION), trim="-", core="-")


def test_huge_variable_numbers():
    top = 2**31 - 1
    formula = Formula([("a", [top - 1])], [[top - 1, 5]])
    assert claim(formula, f"{top} 5 0|d {top} 5 0|d 5 {top - 1} 0") == "TRUE"


def test_a_variable_stays_the_same_when_its_neighbours_appear():
    others = " ".join(map(str, range(501, 600)))
    assert claim(qbf("", "500"), f"{others} 0|d {others} 0|d 500 0") == "TRUE"


@pytest.mark.parametrize("refuted", [False, True])
def test_a_long_trace_spills_and_is_compacted(monkeypatch, refuted):
    """A unit moves along a chain of implications; long detours make garbage."""
    monkeypatch.setattr(proofs.checker.checking.trace, "RESIDENT_WORDS", 1000)
    length = 400
    clauses = [[1]] + [[-k, k + 1] for k in range(1, length)] + [[-length, length + 1]]
    formula = Formula([("ea"[refuted], [length + 1])], clauses)
    lines = []
    for k in range(1, length):
        detour = f"{k} {' '.join(map(str, range(-100, 0)))} 0|"
        lines += [(detour + "d " + detour) * 10, f"{k + 1} 0|d {k + 1} {-k} 0|d {k} 0|"]
    ending = (
        f"{length + 1} 0|u {length + 1} 0"
        if refuted
        else f"d {length + 1} {-length} 0|d {length} 0"
    )
    shares = []
    assert (
        claim(formula, "".join(lines) + ending, progress=shares.append) == str(not refuted).upper()
    )
    assert len(shares) > 10 and shares == sorted(shares) and shares[-1] < 1


@pytest.mark.skipif(not shutil.which("bloqqer"), reason="bloqqer is not installed")
@pytest.mark.parametrize("family", ["kbkf", "quparity"])
def test_bloqqers_traces(tmp_path, family):
    write(generate(family, 5), tmp_path / "in")
    done = subprocess.run(["bloqqer", "-n", f"--qrat={tmp_path}/trace", tmp_path / "in"])
    assert done.returncode == 20
    assert check(tmp_path / "in", tmp_path / "trace").claim == "FALSE"
