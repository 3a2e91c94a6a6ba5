"""Random traces, half of them damaged, against brute force and the reference checker."""

import io
import random
from collections import Counter

import pytest

from proofs.formats import limits, lines
from qbfpre.certificates.checking import check
from qbfpre.certificates.verifying import verify
from qbfpre.formats.qdimacs.writer import write
from qbfpre.formats.reading import read
from tests.proofs.support import claim, random_case, reference_checker, stream
from tests.support import truth

REFERENCE = reference_checker()


@pytest.fixture(scope="module")
def cases():
    return [random_case(random.Random(seed), harmed=seed % 2 == 1) for seed in range(800)]


def test_a_verified_claim_is_true(cases):
    seen = Counter()
    for formula, steps, output, plus in cases:
        found = claim(formula, steps, output, plus=plus)
        seen[found] += 1
        value = truth(formula.prefix, formula.clauses)
        if found == "EQUIVALENT":
            assert truth(output.prefix, output.clauses) == value, (formula.clauses, steps)
        elif found:
            assert (found == "TRUE") == value, (formula.clauses, steps)
    assert min(seen[found] for found in ("TRUE", "FALSE", "EQUIVALENT", None)) > 50


def test_a_trace_needs_plus_just_if_it_fails_without(cases):
    for formula, steps, output, _ in cases:
        if claim(formula, steps, output, plus=True) and not claim(formula, steps, output):
            assert check(formula, stream(steps), output, plus=True).needs_plus
        elif claim(formula, steps, output) == "EQUIVALENT":
            assert not check(formula, stream(steps), output, plus=True).needs_plus


def test_undamaged_traces_pass(cases):
    for formula, steps, output, plus in cases[::2]:
        assert claim(formula, steps, output, plus=plus), (formula.clauses, steps)


@pytest.mark.skipif(REFERENCE is None, reason="no reference checker")
def test_agrees_with_the_reference(cases, tmp_path):
    source, trace, result = (tmp_path / name for name in ("in", "trace", "out"))
    spared = Counter()
    for formula, steps, output, plus in cases:
        write(formula, source)
        write(output or formula, result)
        trace.write_bytes(stream(steps).read())
        try:
            expected = REFERENCE.check(source, trace, output and result, plus)
        except REFERENCE.Rejected:
            expected = None
        found = claim(formula, steps, output, plus=plus)
        # A bad lemma that the conflict does not use is never looked at.
        # And lemmas that a satisfaction proof leaves behind are deleted for it.
        is_spared = expected is None and found in ("FALSE", "TRUE")
        assert found == expected or is_spared, (formula.clauses, steps)
        spared[found] += found != expected
    assert spared["TRUE"] < len(cases) // 20


@pytest.mark.parametrize("is_tight", [False, True])
def test_the_kernel_confirms_every_claim(cases, monkeypatch, is_tight):
    """When tight, each line is a batch, and garbage is collected between any two."""
    monkeypatch.setenv("PATH", "")
    if is_tight:
        monkeypatch.setattr(lines, "_BYTES_A_PIECE", 1)
        monkeypatch.setattr(limits, "WORDS", 400)
    for formula, steps, output, _ in cases:
        if found := claim(formula, steps, output, plus=True):
            assert verify(formula, stream(steps), output).claim == found


def test_a_trimmed_trace_refutes_both_the_core_and_the_input(cases):
    for formula, steps, output, plus in cases:
        if claim(formula, steps, output, plus=plus) == "FALSE":
            trim, core = io.BytesIO(), io.BytesIO()
            check(formula, stream(steps), output, plus=plus, trim=trim, core=core)
            smaller = read(io.BytesIO(core.getvalue()))
            assert all(clause in formula.clauses for clause in smaller.clauses)
            for refuted in (formula, smaller):
                assert claim(refuted, trim.getvalue().decode(), plus=plus) == "FALSE"
