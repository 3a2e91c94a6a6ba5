"""One SAT call: the right answer from either solver, and an end that leaves nothing behind."""

import os
import signal
import subprocess
import sys
import time
from random import Random

import pytest
from pysat.examples.genhard import PHP

from proofs.sat import deciding
from proofs.sat.deciding import find_model
from tests.support import ROOT, truth

HOPELESS = PHP(20).clauses


@pytest.fixture
def children(monkeypatch):
    started, start = [], subprocess.Popen

    def remember(*arguments, **keywords):
        started.append(start(*arguments, **keywords))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", remember)
    return started


@pytest.mark.parametrize("in_child", [False, True])
def test_answers_agree_with_brute_force(monkeypatch, children, in_child):
    monkeypatch.setattr(deciding, "_SHORT_LITERALS", 0 if in_child else 1000)
    random, verdicts = Random(0), set()
    for _ in range(10):
        clauses = [
            [random.choice((k, -k)) for k in random.sample(range(1, 8), 3)] for _ in range(35)
        ]
        model = find_model(clauses)
        verdicts.add(model is not None)
        assert (model is not None) == truth([], clauses)
        assert model is None or all(set(clause) & set(model) for clause in clauses)
    assert verdicts == {False, True} and bool(children) == in_child


def test_no_clause_is_true_and_an_empty_one_false():
    assert find_model([]) == []
    assert find_model([[1], []]) is None


def test_more_than_a_pipe_holds_goes_both_ways():
    model = [k if k % 3 else -k for k in range(1, 60_000)]
    assert find_model([k] for k in model) == model


def test_a_poll_ends_the_child(children):
    def poll():
        if children:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        find_model(HOPELESS, poll)
    assert children[0].returncode == -signal.SIGKILL


@pytest.mark.parametrize(
    ("number", "error"), [(signal.SIGABRT, MemoryError), (signal.SIGTERM, ChildProcessError)]
)
def test_the_end_of_the_child_is_an_error(children, number, error):
    with pytest.raises(error):
        find_model(HOPELESS, lambda: children and children[0].send_signal(number))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_the_child_ends_with_a_parent_that_is_killed():
    program = """if True:
        import os, signal
        from pysat.examples.genhard import PHP
        from proofs.sat.deciding import find_model

        def poll():
            for pid in open(f"/proc/self/task/{os.getpid()}/children").read().split():
                if int(open(f"/proc/{pid}/stat").read().split()[13]) > 30:  # it is searching
                    print(pid, flush=True)
                    os.kill(os.getpid(), signal.SIGKILL)

        find_model(PHP(20).clauses, poll)"""
    if not os.path.exists(f"/proc/self/task/{os.getpid()}/children"):
        pytest.skip("the kernel does not list children")
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=ROOT)
    pid = int(done.stdout)

    def is_running():
        try:
            with open(f"/proc/{pid}/stat") as status:
                return status.read().split()[2] != "Z"
        except (FileNotFoundError, ProcessLookupError):
            return False

    for _ in range(600):
        if not is_running():
            return
        time.sleep(0.1)
    os.kill(pid, signal.SIGKILL)
    pytest.fail("the solver outlived its parent")
