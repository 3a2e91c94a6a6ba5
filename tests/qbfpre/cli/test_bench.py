"""`qbfpre bench`."""

import os
import signal
import socket
import subprocess
import sys

import pytest

from qbfpre import bench
from tests.qbfpre.bench.mocks import formulas, gone, lines, script, wait_until
from tests.support import run_cli


def test_verdicts_that_disagree_fail_the_command(tmp_path):
    solver = script(tmp_path, "solver", "exit 10")
    liar = script(tmp_path, "liar", "echo p cnf 0 1; echo 0")
    configs = ["--config", "raw=none", "--config", f"liar={liar}"]
    folder = formulas(tmp_path / "in", 1)
    done = run_cli("bench", folder, *configs, "--solver", solver, "--out", tmp_path / "out")
    assert done.returncode == 1
    message = "VERDICTS DISAGREE on f00.qdimacs: true under raw; false under liar"
    assert message in done.stderr
    assert message in (tmp_path / "out" / "report.html").read_text()
    assert done.stdout.splitlines()[-1].split()[:5] == ["liar", "1", "1", "0", "0"]


def test_crashes_are_counted(tmp_path):
    folder = formulas(tmp_path / "in", 1)
    flags = ["--config=broken=false", "--solver=none", "--jobs=1", "--out", tmp_path / "out"]
    assert "had unreadable input: 1" in run_cli("bench", folder, *flags).stderr


def test_a_repeated_name_is_bad_usage(tmp_path):
    done = run_cli("bench", ".", "--config=a=", "--config=a=none", cwd=tmp_path)
    assert done.returncode == 2
    assert "two configurations are named 'a'" in done.stderr


def test_ctrl_c_loses_no_row_and_repeats_none(tmp_path):
    started, gate = tmp_path / "started", tmp_path / "gate"
    body = f"""echo $$ >> '{started}'
        [ -e '{gate}' ] || [ $(wc -l < '{started}') -le 2 ] || exec sleep 1000
        exit 10"""
    scratch, out = tmp_path / "scratch", tmp_path / "out"
    scratch.mkdir()
    arguments = ["bench", formulas(tmp_path / "in", 5), "--config=raw=none", "--jobs=1"]
    arguments += ["--solver", script(tmp_path, "solver", body), "--out", out]
    with subprocess.Popen(
        [sys.executable, "-m", "qbfpre", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"TMPDIR": str(scratch)},
        process_group=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            wait_until(lambda: len(lines(started)) == 3 and len(lines(out / "results.jsonl")) == 2)
            os.killpg(process.pid, signal.SIGINT)
            _, message = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 130
    assert message == "Interrupted. Finished runs are saved; the same command resumes.\n"
    assert all(map(gone, lines(started)))
    assert list(scratch.iterdir()) == []
    before = bench.load(out)

    gate.touch()
    assert run_cli(*arguments).returncode == 0
    after = bench.load(out)
    assert len(before) == 2 and after[:2] == before
    assert sorted(row.formula for row in after) == [f"f0{i}.qdimacs" for i in range(5)]
    assert len(lines(started)) == 6


@pytest.mark.parametrize("scheme", ["tcp", "nonsense"])
def test_a_scheduler_that_is_not_there(tmp_path, scheme):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        done = run_cli(
            *("bench", formulas(tmp_path / "in", 1), "--solver=none", "--out", tmp_path / "out"),
            f"--scheduler={scheme}://127.0.0.1:{deaf.getsockname()[1]}",
            env=os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.2s"},
        )
    assert done.returncode == 1
    (message,) = done.stderr.splitlines()
    assert "cannot reach the scheduler" in message
