import pytest

from tests.support import run_cli


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").write_text(
        "p cnf 5 4\ne 1 3 0\na 4 0\ne 5 0\n1 3 0\n-1 -3 0\n3 4 5 0\n-4 -5 0\n"
    )
    (tmp_path / "trace").write_text("d 1 3 0\nd -1 -3 0\n")
    return tmp_path


def test_an_answer_piped_in(folder):
    done = run_cli("restore", "in", "trace", input="s cnf 1 5 2\nV -3 0\n", cwd=folder)
    assert (done.returncode, done.stdout) == (0, "s cnf 1 5 4\nV 1 0\nV -3 0\n")


def test_a_renumbered_answer_in_a_file(folder):
    (folder / "answer").write_text("SAT\nv 1 0\n")
    done = run_cli("restore", "in", "trace", "answer", "--keep=0", cwd=folder)
    assert done.stdout == "s cnf 1 5 4\nV -1 0\nV 3 0\n"


def test_a_deciding_trace_needs_no_answer(folder):
    trace = "d 1 3 0\nd -1 -3 0\nd 3 4 5 0\nd -5 -4 0\n"
    done = run_cli("restore", "in", "-", input=trace, cwd=folder)
    assert done.stdout == "s cnf 1 5 4\nV -1 0\nV 3 0\n"


def test_a_missing_answer_is_an_error(folder):
    done = run_cli("restore", "in", "trace", cwd=folder)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith("there is no answer, and the trace does not decide the formula\n")


def test_force_accepts_a_cut_off_formula(folder):
    (folder / "in").write_text((folder / "in").read_text().replace("5 4", "5 9", 1))
    done = run_cli("restore", "-f", "in", "trace", input="SAT\nv -3 0\n", cwd=folder)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "s cnf 1 5 4")
