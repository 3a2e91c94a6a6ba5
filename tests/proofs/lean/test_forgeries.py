"""The verified checker refuses the kernel's forgeries, and for the same reasons."""

import pytest

from tests.proofs import test_kernel
from tests.proofs.lean.support import REFUSED, files, needs_program, verified
from tests.proofs.test_kernel import FORGERIES, XF, X

pytestmark = needs_program


def cases_of(test):
    [mark] = test.pytestmark
    return mark.args[1]


@pytest.fixture
def attempt(tmp_path):
    def run(formula, proof, output=None, frozen=None, keep=True):
        proof = proof[1:] if proof.startswith("!") else f"p hinted 2 {proof}"
        flags = [f"--freeze={frozen}"] * (frozen is not None) + ["--keep=0"] * (not keep)
        return verified(*files(tmp_path, formula, proof, output), *flags)

    return run


@pytest.mark.parametrize("message", FORGERIES)
def test_a_forgery_is_stopped_by_its_condition(attempt, message):
    code, out, errors = attempt(*FORGERIES[message])
    assert (code, out) == REFUSED
    assert errors.endswith(f"{message}\n")


@pytest.mark.parametrize("case", cases_of(test_kernel.test_a_step_is_refused))
def test_a_step_is_refused(attempt, case):
    code, out, errors = attempt(*case)
    assert (code, out) == REFUSED
    assert "of the proof" in errors


@pytest.mark.parametrize(
    "text", [*cases_of(test_kernel.test_a_text_that_readers_differ_over_is_refused), "p cnf 0 0\r"]
)
def test_a_text_that_readers_differ_over_is_refused(attempt, text):
    for code, out, errors in (attempt(text, "true"), attempt("p cnf 0 0", "true", text)):
        assert (code, out) == REFUSED
        assert "proof" not in errors
        assert "OUT" not in errors


@pytest.mark.parametrize("text", cases_of(test_kernel.test_a_malformed_range_is_bad_usage))
def test_a_malformed_range_is_bad_usage(attempt, text):
    assert attempt(X, "true|d 1 0 2|d 2 0 -2", frozen=text)[:2] == (2, "")


@pytest.mark.parametrize(
    ("formula", "proof", "claim"),
    [
        (X, "!p hinted 1 true|d 1 0 2|d 2 0 -2", "TRUE"),
        (XF, "!p hinted 1 false|x 3 1 1|x 4 2 -1|a 5 0 3 0 0 4 0", "FALSE"),
        ("p cnf 1 1|a 1 0|1 0", "false|u 2 1 1 0", "FALSE"),
        ("p cnf 3 1|a 1 2 3 0|1 -2 3 0", "false|r 2 1 3 1 -2 0", "FALSE"),
        (b"c \f\xff\r\n p  cnf\t3 2\r\n\na 2 0\ne 0\n-2\n3 0 0", "false\r|\tc note\r||", "FALSE"),
    ],
)
def test_an_honest_proof_is_verified(attempt, formula, proof, claim):
    assert attempt(formula, proof) == (0, f"s VERIFIED {claim}\n", "")


def test_a_renumbering_may_move_a_frozen_number_only_on_request(attempt):
    texts = "p cnf 4 1|e 1 2 3 4 0|1 4 0", "equivalent", "p cnf 2 1|1 2 0"
    for frozen in (None, "1", "3", "1,3,5-99999999999999"):
        assert attempt(*texts, frozen)[0] == 0
    for frozen in ("2", "4", "1-99999999999999,1"):
        assert "--keep=0" in attempt(*texts, frozen)[2]
        assert attempt(*texts, frozen, keep=False)[0] == 0
