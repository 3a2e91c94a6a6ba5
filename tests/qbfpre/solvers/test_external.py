"""What another program gets, and what becomes of its files."""

import os
import resource
import shutil
import signal
import subprocess
import sys
from io import BytesIO

import pytest

import qbfpre
from qbfpre import Formula
from qbfpre.pipeline.preprocessing import preprocess_abridged
from qbfpre.solvers import deadline
from tests.qbfpre.bench.mocks import script, wait_until
from tests.support import DATA, run_cli

XOR = Formula([("e", [1, 2])], [[1, 2], [-1, -2]])
KBKF = DATA / "kbkf-5.qdimacs"


@pytest.mark.parametrize("test", ["! grep", "grep"])
def test_a_sat_solver_gets_no_prefix_and_a_qbf_solver_may_insist_on_one(tmp_path, test):
    solver = script(tmp_path, "s", f'{test} -q ^e "$1" || exit 1; echo v 1 -2 0; exit 10')
    assert qbfpre.solve(XOR, only=[], solver=solver, move=True).assignment == (1, -2)


@pytest.mark.skipif(not shutil.which("cadical"), reason="needs CaDiCaL")
def test_real_cadical():
    assert sorted(qbfpre.winning_moves(XOR, only=[], solver="cadical")) == [(-1, 2), (1, -2)]


def test_a_full_disk_is_not_the_solvers_fault(tmp_path):
    solver = script(tmp_path, "s", "trap '' XFSZ; echo p qrp 1 1; yes c filler; exit 20")
    (tmp_path / "tmp").mkdir()
    done = run_cli(
        *("solve", "--only=", "--solver", solver, "--qrat", tmp_path / "proof", KBKF),
        env=os.environ | {"TMPDIR": str(tmp_path / "tmp"), "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000)),
    )
    assert done.returncode == 1 and f"temporary file in {tmp_path}/tmp: File too" in done.stderr
    assert os.listdir(tmp_path / "tmp") == []


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_nothing_stays_in_tmpdir(tmp_path, number):
    solver = script(tmp_path, "s", f'touch "$TMPDIR/litter" {tmp_path}/started; exec sleep 600')
    (tmp_path / "tmp").mkdir()
    argv = [sys.executable, "-m", "qbfpre", "solve", "--only=", "--solver", solver, KBKF]
    with subprocess.Popen(argv, env=os.environ | {"TMPDIR": str(tmp_path / "tmp")}) as run:
        wait_until((tmp_path / "started").exists)
        run.send_signal(number)
    wait_until(lambda: not os.listdir(tmp_path / "tmp"))


def test_a_proof_that_is_not_checked_in_time_is_not_written(tmp_path):
    solution = qbfpre.solve(Formula([], [[]]), qrat=tmp_path / "proof", time_limit=0)
    assert solution.verdict is None and "no certificate" in solution.notes[-1]
    assert os.listdir(tmp_path) == []


def test_the_time_limit_ends_a_translation(tmp_path, monkeypatch):
    def progress(_, phase):
        if phase.startswith("translating"):
            monkeypatch.setattr(deadline, "monotonic", lambda: float("inf"))

    solver = script(tmp_path, "s", "echo p qrp 2 2; exit 10")
    wanted = {"qrat": BytesIO(), "time_limit": 600, "progress": progress}
    solution = qbfpre.solve(XOR, only=[], solver=solver, **wanted)
    assert (solution.verdict, solution.notes) == (None, ("the translation ran out of time",))


def test_qute_writes_a_proof_only_with_its_flag():
    with pytest.raises(qbfpre.SolverError, match=r"writes no proof.*qute --trace"):
        qbfpre.solve(XOR, only=[], solver="qute", qrat=BytesIO())


@pytest.mark.parametrize("first", [[], [("e", [2000])]])
def test_the_trace_for_a_move_is_linear(first):
    universals = list(range(1, 1001))
    formula = Formula([*first, ("a", universals)], [universals + [2000] * len(first)])
    preprocess_abridged(formula, qbfpre.Options(), trace := BytesIO(), None, None)
    assert len(trace.getvalue()) < 10_000
    expected = (2000,) if first else tuple(-v for v in universals)
    assert qbfpre.solve(formula, solver="builtin", move=True).assignment == expected
