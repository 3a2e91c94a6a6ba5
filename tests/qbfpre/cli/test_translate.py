import pytest

from tests.support import run_cli

PROOF = "p qrp 2 2\ne 1 0\na 2 0\n1 1 2 0 0\n2 -1 0 0\n3 0 1 2 0\nr UNSAT\n"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "in").write_text("p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 0\n")
    return tmp_path


def test_from_stdin_to_stdout(folder):
    done = run_cli("translate", "in", "-", input=PROOF, cwd=folder)
    assert (done.returncode, done.stdout, done.stderr) == (0, "1 2 0\nu 2 1 0\n0\n", "")


def test_a_cut_off_proof_leaves_no_file(folder):
    (folder / "proof").write_text(PROOF[:-10])
    done = run_cli("translate", "in", "proof", "trace", cwd=folder)
    assert done.returncode == 1
    assert done.stderr.startswith("qbfpre: error: proof:6: the proof is cut off")
    assert sorted(path.name for path in folder.iterdir()) == ["in", "proof"]


def test_force_accepts_a_cut_off_formula(folder):
    (folder / "in").write_text("p cnf 2 3\ne 1 0\na 2 0\n1 2 0\n-1 0\n")
    assert run_cli("translate", "--force", "in", "-", input=PROOF, cwd=folder).returncode == 0
