"""`qbfpre solve`."""

import os
import shutil
import signal
import subprocess
import sys

import pytest

from tests.qbfpre.bench.mocks import gone, lines, script, wait_until
from tests.support import DATA, run_cli

BOMB, KBKF = DATA / "bomb-3.qdimacs", DATA / "kbkf-5.qdimacs"


def test_a_plan_with_its_proof_and_strategy(tmp_path):
    proof, skolem, herbrand = tmp_path / "proof.gz", tmp_path / "s.aig", tmp_path / "h.aag"
    done = run_cli(
        "solve", BOMB, "--qdo", "--qrat", proof, "--skolem", skolem, "--herbrand", herbrand
    )
    result, *values = done.stdout.splitlines()
    assert (done.returncode, result) == (10, "s cnf 1 66 96")
    assert [abs(int(line.split()[1])) for line in values] == list(range(1, 21))
    assert sum("-" not in line for line in values) == 5
    assert skolem.read_bytes().startswith(b"aig ")
    assert "it has no Herbrand functions" in done.stderr and not herbrand.exists()
    assert run_cli("check", BOMB, proof).stdout == "s VERIFIED TRUE\n"


def test_the_loser_gets_no_values():
    done = run_cli("solve", "-", "--qdo", "--solver=builtin", input=KBKF.read_text())
    assert (done.returncode, done.stdout, done.stderr) == (20, "s cnf 0 20 21\n", "")


@pytest.mark.parametrize(
    ("solver", "code", "stdout", "message"),
    [("false", 1, "", "exited with 1"), ("true", 0, "s cnf -1 20 21\n", "gave no verdict")],
)
def test_no_verdict(solver, code, stdout, message):
    done = run_cli("solve", KBKF, "--only=unit", "--solver", solver)
    assert (done.returncode, done.stdout) == (code, stdout)
    (line,) = done.stderr.splitlines()
    assert message in line


def test_no_file_serves_twice(tmp_path):
    source = shutil.copy(KBKF, tmp_path)
    assert run_cli("solve", source, "--herbrand", source).returncode == 2
    assert run_cli("solve", source, "--qrat", "-").returncode == 2
    assert (tmp_path / KBKF.name).read_text() == KBKF.read_text()


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_takes_the_solver_along(tmp_path, number):
    pids, scratch = tmp_path / "pids", tmp_path / "scratch"
    scratch.mkdir()
    solver = script(tmp_path, "solver", f"sleep 1000 & echo $! $$ > '{pids}'; wait")
    with subprocess.Popen(
        [sys.executable, "-m", "qbfpre", "solve", KBKF, "--only=unit", "--solver", solver],
        stdout=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            wait_until(lambda: lines(pids))
            process.send_signal(number)
            assert process.communicate(timeout=60)[0] == b""
        finally:
            process.kill()
    wait_until(lambda: all(map(gone, pids.read_text().split())))
    if number != signal.SIGKILL:
        assert (process.returncode, os.listdir(scratch)) == (130, [])


@pytest.mark.parametrize(("formula", "code", "claim"), [(BOMB, 10, "TRUE"), (KBKF, 20, "FALSE")])
def test_one_name_serves_the_strategy_of_whoever_wins(tmp_path, formula, code, claim):
    file = tmp_path / "winner.aag"
    assert run_cli("solve", formula, "--skolem", file, "--herbrand", file).returncode == code
    assert run_cli("check", formula, file).stdout == f"s VERIFIED {claim}\n"
