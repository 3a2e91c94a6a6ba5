import lzma

import pytest

from tests.support import DATA, run_cli

FALSE = "p cnf 3 3\na 1 0\ne 2 3 0\n1 2 0\n1 3 0\n-2 -3 0\n"
REFUTATION = "-2 0\nd -2 -3 0\n1 0\nu 1 0\n"


@pytest.fixture
def formula(tmp_path):
    (tmp_path / "in").write_text(FALSE)
    return tmp_path / "in"


def test_a_refutation_on_stdin_with_every_file(formula, tmp_path):
    files = ("--trim", "trim.xz", "--core", "core", "--herbrand", "strategy.aig")
    done = run_cli("check", formula, "-", *files, input=REFUTATION, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "s VERIFIED FALSE\n", "")
    assert (tmp_path / "strategy.aig").read_bytes().startswith(b"aig 2 2 0 1 0\n")
    assert lzma.decompress((tmp_path / "trim.xz").read_bytes()).endswith(b"u 1 0\n")
    assert run_cli("check", "core", "trim.xz", cwd=tmp_path).stdout == "s VERIFIED FALSE\n"


def test_a_renumbered_output_of_a_run(tmp_path):
    source, trace, output = DATA / "kbkf-5.qdimacs", tmp_path / "trace", tmp_path / "out"
    assert run_cli("--only", "bce", "--keep=0", "--qratplus", trace, source, output).returncode == 0
    done = run_cli("check", source, trace, output, "--plus")
    assert (done.returncode, done.stdout) == (0, "s VERIFIED EQUIVALENT\n")


def test_a_rejection_names_the_line_and_exits_1(formula):
    done = run_cli("check", formula, "-", input="c\n-1 0\nu -1 0\n")
    assert (done.returncode, done.stdout) == (1, "s NOT VERIFIED\n")
    assert done.stderr == (
        "qbfpre: error: <stdin>:2: `-1 0`: "
        "the clause is not implied, and its pivot -1 is universal\n"
    )


def test_a_file_on_stdout_moves_the_verdict_to_stderr(formula):
    done = run_cli("check", formula, "-", "--core", "-", input=REFUTATION)
    assert (done.stdout, done.stderr) == (FALSE, "s VERIFIED FALSE\n")


def test_a_missing_file_and_a_file_that_does_not_fit(formula, tmp_path):
    missing = run_cli("check", formula, tmp_path / "none")
    unfit = run_cli("check", formula, "-", "--skolem", tmp_path / "f.aag", input=REFUTATION)
    for done, message in ((missing, "cannot read"), (unfit, "needs a satisfaction proof")):
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
        assert message in done.stderr


def test_force_accepts_a_cut_off_formula(formula):
    formula.write_text(FALSE.replace("3 3", "3 4", 1))
    assert "--force accepts it" in run_cli("check", formula, "-", input=REFUTATION).stderr
    assert run_cli("check", "--force", formula, "-", input=REFUTATION).returncode == 0


def test_it_finds_out_whether_a_trace_needs_plus(formula):
    assert run_cli("check", "--plus", formula, "-", input=REFUTATION).stderr == ""
    formula.write_text("p cnf 3 4\ne 1 3 0\na 2 0\n1 3 2 0\n1 -3 2 0\n-1 3 2 0\n-1 -3 2 0\n")
    plain = run_cli("check", formula, "-", input="1 0\n")
    assert plain.returncode == 1 and "try --plus: the whole trace is valid QRAT+" in plain.stderr
    for command in ("check", "verify"):
        done = run_cli(command, "--plus", formula, "-", input="1 0\n")
        assert done.stdout == "s VERIFIED FALSE\n"
        assert done.stderr.endswith("c the trace needs --plus\n")
