"""`qbfpre run` and `qbfpre techniques`, in processes of their own."""

import csv
import gzip
import json
import os
import pty
import re
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest

import qbfpre
from qbfpre.peers.arguments import split
from qbfpre.pipeline.registry import techniques
from tests.support import DATA, SHARED, run_cli

EXAMPLE = DATA / "example.qdimacs"
OPEN = "p cnf 9 3\na 4 0\ne 7 9 0\n4 7 0\n-4 -7 0\n7 9 0\n"
FALSE = "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 -2 0\n"
CASES = SHARED / "inputs" / "expected.tsv"


def outcome(*arguments, **keywords):
    done = run_cli(*arguments, **keywords)
    return done.returncode, done.stdout


def test_the_three_results():
    assert outcome(EXAMPLE) == (10, "p cnf 8 0\n")
    assert outcome(input=FALSE) == (20, "p cnf 2 1\n0\n")
    undecided = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"
    assert outcome("run", "--only=pure", "--keep=0", "-", "-", input=OPEN) == (0, undecided)


def test_files_trace_and_statistics(tmp_path):
    out, trace, stats = tmp_path / "out.gz", tmp_path / "trace.xz", tmp_path / "stats"
    done = run_cli("--only", "eq", "--qrat", trace, "--stats-json", stats, EXAMPLE, out)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert gzip.decompress(out.read_bytes()).startswith(b"p cnf 8 12\n")
    assert qbfpre.check(EXAMPLE, trace, out).claim == "EQUIVALENT"
    statistics = json.loads(stats.read_text())
    assert (statistics["format"], statistics["verdict"]) == (2, None)
    assert statistics["techniques"]["eq"]["clauses_removed"] == 4


def test_verbose_goes_to_stderr_and_n_writes_no_formula():
    done = run_cli("-v", "-n", "--pipeline", "eq,bce", EXAMPLE)
    assert (done.returncode, done.stdout) == (10, "")
    assert re.search(r"s  eq +12 clauses.*\nbce +1 +12 +36 .*c true after", done.stderr, re.S)


def test_version_help_and_techniques():
    assert re.fullmatch(r"qbfpre [\d.]+ \((compiled|interpreted)\)\n", run_cli("--version").stdout)
    assert max(map(len, run_cli("-h").stdout.splitlines())) <= 80
    listing = run_cli("techniques", "--preset=qratpre", "--bce-size=7").stdout
    assert re.findall(r"^(\w+) +on", listing, re.M) == ["bce", "ble", "qrate", "qratu"]
    assert "--bce-size=7 " in listing
    assert re.findall(r"^\w+", listing, re.M) == list(techniques())


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--no-subsum"], 2, "did you mean --no-subsume"),
        (["--only=vee"], 2, "did you mean ve"),
        (["--ve=maybe"], 2, "takes an integer"),
        (["--freeze=3-1"], 2, "variables and ranges"),
        (["--effort=much"], 2, "takes a number"),
        (["--seed=-1"], 2, "takes an integer"),
        (["--time-limit"], 2, "needs a value"),
        (["a", "b", "c"], 2, "unexpected extra"),
        (["--qrat", EXAMPLE, EXAMPLE], 2, "would overwrite the input"),
        (["--qrat", "-", EXAMPLE], 2, "would both write"),
        (["no\x1b[2Jsuch"], 1, r"no\x1b[2Jsuch: cannot read"),
        ([EXAMPLE, "/no/such/folder/out"], 1, "cannot write"),
        ([EXAMPLE, "/dev/full"], 1, "No space left"),
    ],
)
def test_an_error_is_one_line(arguments, code, message):
    done = run_cli(*arguments)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (code, "", 1)
    assert message in done.stderr


def test_every_option_of_bloqqer_is_accepted():
    limits = (
        "excess axcess bound fwmaxoccs fwmax1size fwmax2size bwmaxoccs bwmax1size bwmax2size "
        "blkmax1occs blkmax2occs blkmax1size blkmax2size elimoccs elimsize htesteps hteoccs "
        "htesize timeout bce ble eq ve exp hte cce hbce keep output force ignore"
    )
    noted = ["--hble", "--guess=2", "--no-exp-mini", "-s", "--split=512"]
    done = run_cli(*(f"--{name}=64" for name in limits.split()), *noted, "-k", "-f", "-i", EXAMPLE)
    assert (done.returncode, done.stdout) == (10, "p cnf 8 0\n")
    assert done.stderr.count("has no effect") == done.stderr.count("\n") == len(noted)
    assert outcome("--output=0", "--verbose=0", "--timeout=0", EXAMPLE) == (10, "")
    assert "c --ve=0\n" in run_cli("--no-ve", "-e").stdout
    assert "\nve 1 0 1\n" in run_cli("-r").stdout


def test_the_spellings_of_a_flag():
    arguments = "--no-ve --bce=0 --sat --excess=3 --no-htesteps -m --freeze 1-3,7 -v -- --eq"
    (options, *_), rest = split(arguments.split())
    assert options.techniques == {"ve": False, "bce": False, "sat": True}
    assert options.bounds == {"ve-excess": 3, "hte-steps": 0, "hbce-steps": 0, "cce-steps": 0}
    assert (list(options.freeze), options.freeze_outermost) == ([1, 2, 3, 7], True)
    assert rest == ["-v", "--", "--eq"]


def test_options_in_comments_apply_unless_ignored_and_never_name_a_file(tmp_path):
    text = "c --bce=0\nc --qrat=1\n" + OPEN
    assert run_cli("--preset=qratpre", "--no-qrate", input=text, cwd=tmp_path).returncode == 0
    assert run_cli("--preset=qratpre", "--no-qrate", "-i", input=text).returncode == 10
    assert not list(tmp_path.iterdir())


def test_a_formula_from_the_terminal_comes_with_a_hint():
    terminal, device = pty.openpty()
    os.write(terminal, FALSE.encode() + b"\x04")
    done = run_cli(stdin=device)
    os.close(terminal)
    os.close(device)
    assert done.returncode == 20
    assert "reading the formula from the terminal" in done.stderr


def test_a_terminal_gets_the_techniques_in_80_columns():
    terminal, device = pty.openpty()
    with subprocess.Popen([sys.executable, "-m", "qbfpre", "techniques"], stdout=device):
        os.close(device)
        shown = b""
        with suppress(OSError):  # how a terminal ends
            while data := os.read(terminal, 1000):
                shown += data
    os.close(terminal)
    assert shown.decode().split() == run_cli("techniques").stdout.split()
    assert max(map(len, shown.splitlines())) < 80


def test_a_terminal_gets_a_progress_bar(hard):
    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "qbfpre", *hard]
    with subprocess.Popen(command, stderr=device, env=os.environ | {"TERM": "xterm"}) as child:
        os.close(device)
        shown = b""
        while b"refine: " not in shown:
            shown += os.read(terminal, 1000)
        child.terminate()
    os.close(terminal)
    assert b"preprocessing" in shown


@pytest.mark.skipif(not CASES.exists(), reason="needs the shared inputs")
def test_the_shared_inputs():
    for case in csv.DictReader(CASES.read_text().splitlines(), delimiter="\t"):
        done = run_cli(CASES.parent / case["file"])
        assert done.returncode == {"true": 10, "false": 20, "error": 1}[case["result"]], case
        complains = case["result"] == "error" or "warning" in case["note"]
        assert done.stderr.count("\n") == complains, case
        if line := re.search(r"line (\d+)", case["note"]):
            assert f":{line[1]}: " in done.stderr
        if other := re.search(r"names (\w+)", case["note"]):
            assert other[1] in done.stderr


@pytest.mark.skipif(not shutil.which("depqbf"), reason="needs DepQBF")
@pytest.mark.parametrize(("family", "code"), [("kbkf", 20), ("bomb", 10)])
def test_depqbf_solves_the_output(tmp_path, family, code):
    qbfpre.write(qbfpre.generate(family, 4), tmp_path / "in")
    assert run_cli("--pipeline=eq,exp", tmp_path / "in", tmp_path / "out").returncode == 0
    assert subprocess.run(["depqbf", tmp_path / "out"], capture_output=True).returncode == code


@pytest.mark.parametrize(
    ("line", "clause", "move"),
    [
        ("-m", "2 3", "2 of IN is 1"),
        ("--freeze=1", "2 3", "2 of IN is 1"),
        ("--freeze=1", "1 3", ""),
    ],
)
def test_a_run_that_moves_a_frozen_variable_says_so(line, clause, move):
    done = run_cli("--only=", line, input=f"c --keep=0\np cnf 3 1\ne 1 2 3 0\n{clause} 0\n")
    assert done.stdout == "p cnf 2 1\ne 1 2 0\n1 2 0\n"
    assert move in done.stderr and ("renumbers frozen" in done.stderr) == bool(move)
