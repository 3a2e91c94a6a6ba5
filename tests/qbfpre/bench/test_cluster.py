"""A real scheduler and two workers, all on loopback."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import psutil

from qbfpre import bench
from tests.qbfpre.bench.mocks import formulas, gone, lines, script, wait_until

LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]


def test_a_worker_is_killed_midway(tmp_path):
    started, gate = tmp_path / "started", tmp_path / "gate"
    # The first two runs end at once. The others wait for the gate to open.
    body = f"""echo $$ >> '{started}'
        head -n 2 '{started}' | grep -qx $$ || until [ -e '{gate}' ]; do sleep 0.05; done
        exit 10"""
    solver = script(tmp_path, "solver", body)
    contact, out = tmp_path / "scheduler.json", tmp_path / "out"

    with ExitStack() as stack:

        def start(*arguments):
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK],
                stderr=subprocess.DEVNULL,
                env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)},
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port=0", f"--scheduler-file={contact}")
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        workers = [start("worker", address, "--nthreads=1", "--no-nanny") for _ in range(2)]

        pool = stack.enter_context(ThreadPoolExecutor())
        stack.callback(gate.touch)
        folder = formulas(tmp_path / "in", 8)
        experiment = pool.submit(
            bench.run, folder, {"raw": "none"}, out=out, solver=solver, scheduler=address
        )
        victim = psutil.Process(workers[0].pid)

        wait_until(lambda: len(lines(started)) == 4 and len(lines(out / "results.jsonl")) == 2)
        orphans = [child.pid for child in victim.children(recursive=True)]
        assert orphans
        victim.kill()
        wait_until(lambda: all(map(gone, orphans)))
        gate.touch()
        summary = experiment.result()

    assert summary.problems == []
    assert [row.status for row in summary.rows] == ["solved"] * 8
    assert sorted(row.formula for row in bench.load(out)) == [row.formula for row in summary.rows]
    assert len(lines(started)) == 9, "only the run that the worker was busy with is repeated"
