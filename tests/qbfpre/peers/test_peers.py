"""Calls that were written for bloqqer, HQSpre or QRATPre+."""

import random
import shutil
import subprocess
import sys

import pytest
from pysat.examples.genhard import PHP

import qbfpre
from qbfpre.peers import bloqqer, links
from qbfpre.peers.arguments import split
from qbfpre.solvers.outer_assignment import outermost
from tests.support import DATA, assign, random_qbf, run_cli, truth

XOR = "p cnf 2 2\ne 1 2 0\n1 2 0\n-1 -2 0\n"
OPEN = DATA / "quparity-5.qdimacs"


def link(folder, name):
    path = folder / name
    path.write_text(f"#!{sys.executable}\nfrom qbfpre.cli import main\nmain()\n")
    path.chmod(0o755)
    return path


def call(folder, name, *arguments):
    (folder / "xor").write_text(XOR)
    argv = [link(folder, name), *map(str, arguments)]
    return subprocess.run(argv, cwd=folder, capture_output=True, text=True)


def options(line):
    return split(line.split())[0].options


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("--no-bound", ""),
        ("--elimoccs=3 --bound=-1", ""),
        ("--excess=-5", "--ve-excess=0"),
        ("--excess=99999999999", "--ve-excess=2147483647"),
        ("--timeout=-1", ""),
        ("--soft-time-limit=8", "--timeout 8"),
        ("--no-qat --no-qrate --no-eabs --no-qbce", "--no-qrate --no-qup --no-bce"),
        ("--ignore-outermost-vars --permute --seed=4", "-m --seed 4"),
        ("--univ_exp 0 --resolution=false --compress 1 --hse 1", "--no-exp --no-ve --keep=0"),
    ],
)
def test_a_peers_flags_mean_ours(theirs, ours):
    assert options(theirs) == options(ours)


def test_the_timeout_is_only_a_cap():
    assert options("--timeout=900") == qbfpre.Options(timeout=900)
    result = qbfpre.preprocess(qbfpre.Formula([], PHP(14).clauses), only="refine", timeout=900)
    assert result.verdict is None and not result.statistics.stopped_early


def test_bloqqers_verbosity_puts_comments_before_the_formula():
    done = run_cli("--verbose=1", input=XOR)
    *comments, header = done.stdout.splitlines()
    assert header == "p cnf 2 0" and all(line.startswith("c ") for line in comments)
    assert "total time" in comments[-1]
    assert run_cli("--verbose=1", "--verbose=0", input=XOR).stdout == "p cnf 2 0\n"


@pytest.mark.parametrize(
    ("comment", "found"),
    [
        ("--partial-assignment=1", ["--partial-assignment=1"]),
        ("-m", ["--partial-assignment"]),
        (" --no-ve since it is slow", ["--no-ve"]),
        ("--excess=-5", ["--excess=-5"]),
        ("--qrat=stolen", []),
        ("--timeout", []),
        ("-n 20 -k 3", []),
        ("--seed=5", []),
    ],
)
def test_options_in_comments(comment, found):
    assert list(bloqqer.embedded_flags([comment])) == found


def test_comments_apply_where_the_command_line_is_silent(tmp_path):
    assert run_cli(input="c -m\n" + XOR).returncode == 0
    assert run_cli("--partial-assignment=0", input="c -m\n" + XOR).returncode == 10
    assert run_cli(input="c --keep=0\n" + XOR).stdout == "p cnf 0 0\n"
    assert run_cli(input="c --force=1\np cnf 1 2\n1 0\n").returncode == 10
    assert run_cli(input="c --output=0\n" + XOR).stdout == ""
    run_cli("-", tmp_path / "out", input="c --output=0\n" + XOR)
    assert (tmp_path / "out").read_text() == "p cnf 2 0\n"


def test_the_map_follows_the_renumbering(tmp_path):
    text = "p cnf 9 2\na 7 0\ne 3 0\n7 3 0\n-7 -3 0\n"
    done = run_cli("--only=", "--keep=0", "--map", tmp_path / "map", input=text)
    assert done.stdout == run_cli("--only=", "--keep=0", input=text).stdout
    assert "a 2 0\ne 1 0" in done.stdout and (tmp_path / "map").read_text() == "3 1\n7 2\n"
    run_cli("--only=", "--map", tmp_path / "map", input=text)
    assert (tmp_path / "map").read_text() == "3 3\n7 7\n"


@pytest.mark.parametrize(
    ("name", "line", "code", "printed"),
    [
        ("qbfpre", "--timeout 100 --pipe xor", 10, "p cnf 2 0\n"),
        ("qbfpre", "--print-formula xor 100", 10, "p cnf 2 0\n"),
        ("hqspre", "--pipe --bce 0 -i xor", 0, "p cnf 0 0\n"),
        ("hqspre", "-v 0 xor", 10, "SAT\n"),
        ("qratpre+", "--print-formula xor 100", 0, "p cnf 2 0\n"),
        ("qratpre+", "xor 100", 0, ""),
        ("bloqqer", "--timeout=99 --timeout xor", 10, "p cnf 2 0\n"),
        ("bloqqer", "--timeout 100 xor", 10, "p cnf 2 0\n"),
        ("hqspre", "--time 100 --verb=0 --inf xor", 10, "SAT\n"),
        ("hqspre", "--pi --comp 0 -- xor", 0, "p cnf 2 0\n"),
        ("hqspre", "--max 1 xor", 2, ""),
        ("bloqqer", "--only= --quantify-all=0 xor", 0, "p cnf 2 2\n1 2 0\n-1 -2 0\n"),
    ],
)
def test_usual_calls(tmp_path, name, line, code, printed):
    done = call(tmp_path, name, *line.split())
    assert (done.returncode, done.stdout) == (code, printed)
    assert {path.name for path in tmp_path.iterdir()} == {name, "xor"}


@pytest.mark.parametrize("name", ["qbfpre", "hqspre"])
def test_hqspres_output_file(tmp_path, name):
    assert call(tmp_path, name, "xor", "-o", "out").returncode == 10
    assert qbfpre.read(tmp_path / "out").num_clauses == 0
    assert call(tmp_path, name, "xor", "other", "-o", "out").returncode == 2


def test_hqspre_takes_abbreviations(tmp_path):
    assert call(tmp_path, "hqspre", "--time", 100, "--out", "out", "xor").returncode == 10
    assert qbfpre.read(tmp_path / "out").num_clauses == 0


def test_a_bare_timeout_of_bloqqer_is_one_second():
    assert links.adapted("bloqqer", ["--timeout", "in"])[0] == ["--timeout=1", "in"]


@pytest.mark.parametrize("first", ["e 1 0\n", ""])
def test_only_an_outermost_existential_block_is_left_free(first):
    rest = f"a 2 0\ne 3 0\n{'1 ' if first else ''}2 3 0\n"
    done = run_cli("--only=", "--no-quantify-all", input=f"p cnf 3 1\n{first}{rest}")
    assert (done.stdout, done.stderr) == (f"p cnf 3 1\n{rest}", "")


def test_the_link_of_qratpre_has_its_preset(tmp_path):
    done = call(tmp_path, "qratpre+", "--print-formula", OPEN)
    assert done.stdout == run_cli("--preset=qratpre", OPEN).stdout != run_cli(OPEN).stdout


@pytest.mark.parametrize("flags", [[], ["--partial-assignment=1"]])
def test_caqe_is_told_the_values_that_the_output_lacks(tmp_path, flags):
    (tmp_path / "in").write_text("p cnf 3 3\na 1 2 0\ne 3 0\n1 -2 3 0\n1 -2 -3 0\n2 3 0\n")
    done = call(tmp_path, "bloqqer-qdo", *flags, "in")
    assert done.stderr == "s cnf 0 3 3\nV -1 0\nV 2 0\n"


@pytest.mark.skipif(not shutil.which("caqe"), reason="needs CAQE")
@pytest.mark.parametrize("line", ["bloqqer", "bloqqer --qdo", "hqspre"])
def test_real_caqe_calls_the_links(tmp_path, line):
    for name in ("bloqqer", "bloqqer-qdo", "hqspre"):
        link(tmp_path, name)
    for seed in range(20):
        formula = qbfpre.Formula(*random_qbf(random.Random(seed)))
        qbfpre.write(formula, tmp_path / "in")
        argv = ["caqe", "--preprocessor", *line.split(), "in"]
        done = subprocess.run(argv, cwd=tmp_path, capture_output=True, text=True)
        verdict = truth(formula.prefix, formula.clauses)
        assert done.returncode == (10 if verdict else 20), done.stderr
        move = [int(row.split()[1]) for row in done.stdout.splitlines() if row.startswith("V ")]
        goal, block = outermost(formula)
        if goal == verdict:
            own = [literal for literal in move if abs(literal) in block]
            assert truth(formula.prefix, assign(formula.clauses, *own)) == verdict
