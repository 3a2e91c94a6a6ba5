"""Small programs that stand in for preprocessors and solvers, and formulas to give them."""

import shlex
import time

import psutil

OPEN = "p cnf 2 2\na 1 0\ne 2 0\n1 2 0\n-1 -2 0\n"


def script(folder, name, body):
    """Write a shell script, and return the command that runs it."""
    path = folder / name
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return shlex.quote(str(path))


def formulas(folder, count):
    """A folder of true formulas, no two with the same bytes."""
    folder.mkdir(exist_ok=True)
    for i in range(count):
        (folder / f"f{i:02}.qdimacs").write_text(f"c {i}\n{OPEN}")
    return folder


def wait_until(condition):
    """Poll for something that must happen. The deadline only keeps a failure from hanging."""
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def lines(path):
    return path.read_text().splitlines() if path.exists() else []


def gone(pid):
    try:
        return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
