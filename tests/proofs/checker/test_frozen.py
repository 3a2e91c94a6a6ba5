"""A claim about an open formula holds under every assignment of its frozen variables."""

import random
from io import BytesIO

import pytest

import qbfpre
from qbfpre import Formula
from tests.support import random_qbf, run_cli


def test_a_step_on_a_frozen_pivot_is_refused(tmp_path):
    (tmp_path / "in").write_text("p cnf 2 1\ne 1 2 0\n1 2 0\n")
    (tmp_path / "trace").write_text("d 1 2 0\n")
    for flags, code in {"": 0, "--freeze=2": 0, "--freeze=1": 1, "-m": 1}.items():
        assert run_cli("check", "in", "trace", *flags.split(), cwd=tmp_path).returncode == code


def test_a_frozen_universal_is_not_reduced():
    formula = Formula([-1], [[1]])
    assert qbfpre.check(formula, BytesIO(b"u 1 0\n0\n")).verdict is False
    with pytest.raises(qbfpre.ProofError):
        qbfpre.check(formula, BytesIO(b"u 1 0\n0\n"), freeze=[1])


@pytest.mark.parametrize("plus", [False, True])
def test_frozen_runs_are_verified(plus):
    for seed in range(300):
        formula, trace = Formula(*random_qbf(random.Random(seed))), BytesIO()
        kind = {"qratplus" if plus else "qrat": trace}
        result = qbfpre.preprocess(formula, freeze_outermost=True, paranoid=True, **kind)
        trace.seek(0)
        checked = qbfpre.check(formula, trace, result.formula, plus=plus, freeze_outermost=True)
        assert checked.verdict == result.verdict


def test_an_output_with_more_clauses_than_its_header_is_refused():
    output = BytesIO(b"p cnf 2 1\ne 1 2 0\n1 2 0\n-1 -2 0\n")
    with pytest.raises(qbfpre.ProofError, match="promises"):
        qbfpre.check(Formula([1, 2], [[1, 2], [-1, -2]]), BytesIO(), output)


@pytest.mark.parametrize("command", ["check", "verify"])
@pytest.mark.parametrize("flag", ["--freeze=1", "--freeze=2", "-m"])
def test_a_frozen_variable_is_renumbered_only_on_request(tmp_path, command, flag):
    (tmp_path / "in").write_text("c --keep=0\np cnf 2 1\ne 1 2 0\n2 0\n")
    (tmp_path / "out").write_text("p cnf 1 1\ne 1 0\n1 0\n")
    refused = run_cli(command, "in", "-", "out", flag, input="", cwd=tmp_path)
    assert (refused.returncode, refused.stdout) == (1, "s NOT VERIFIED\n")
    assert "--keep=0" in refused.stderr
    asked = run_cli(command, "in", "-", "out", flag, "--keep=0", input="", cwd=tmp_path)
    assert asked.stdout == "s VERIFIED EQUIVALENT\n"


def test_a_frozen_variable_that_is_in_no_clause_stays_frozen():
    """Quantified or not, it can neither become a pivot nor lend its number."""
    quantified = Formula([("e", [1, 2])], [[2]])
    absent = Formula([("e", [2])], [[2]])
    for formula, asked in ((quantified, {"freeze_outermost": True}), (absent, {"freeze": [1]})):
        stronger = Formula([("e", [1, 2])], [[2], [1]])
        assert qbfpre.check(formula, BytesIO(b"1 0\n"), stronger).claim == "EQUIVALENT"
        with pytest.raises(qbfpre.ProofError, match="frozen"):
            qbfpre.check(formula, BytesIO(b"1 0\n"), stronger, **asked)
    formula = Formula([("a", [1]), ("e", [2])], [[2]])
    with pytest.raises(qbfpre.ProofError, match="--keep=0"):
        qbfpre.check(formula, BytesIO(), Formula([1], [[1]]), freeze_outermost=True)
