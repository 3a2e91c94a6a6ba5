"""`qbfpre generate`."""

from qbfpre.families import generate
from qbfpre.formats.reading import read
from tests.support import DATA, run_cli


def test_writes_to_stdout():
    done = run_cli("generate", "bomb", 3)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout == (DATA / "bomb-3.qdimacs").read_text()


def test_writes_a_compressed_file_for_a_seed(tmp_path):
    out = tmp_path / "random.qdimacs.xz"
    done = run_cli("generate", "random", 6, out, "--seed", 4)
    assert (done.returncode, done.stdout) == (0, "")
    assert read(out) == generate("random", 6, seed=4)


def test_a_bad_size_leaves_an_existing_file_alone(tmp_path):
    out = tmp_path / "kept"
    out.write_text("precious")
    done = run_cli("generate", "kbkf", 0, out)
    assert (done.returncode, done.stdout) == (2, "")
    assert "1 or more" in done.stderr
    assert out.read_text() == "precious"
