"""A run ends on time wherever it is, with a valid formula and its whole trace."""

import itertools
import os
import resource
import subprocess
import sys
import tempfile
import threading
from io import BytesIO

import pytest
from pysat.examples.genhard import PHP
from pysat.solvers import Glucose4

import qbfpre
from benchmarks import shapes
from proofs.sat.threads import THREADS
from qbfpre.pipeline.registry import techniques
from tests.support import ROOT, run_cli
from tests.techniques.support import certified, matrix

PIGEONS = qbfpre.Formula([], PHP(4).clauses)
CIRCUIT = shapes.circuit(60_000)
# The budget looks at the clock every 262,144 steps.
PROMPT = 600_000

solver_users = pytest.mark.parametrize("technique", ["sat", "refine"])


@pytest.mark.parametrize("technique", list(techniques()))
def test_every_technique_stops_within_its_turn(technique):
    looks = itertools.count()
    # The first look comes before the turn.
    result = certified(CIRCUIT, plus=True, pipeline=technique, stop=lambda: next(looks) > 0)
    assert result.statistics.techniques[technique].turns == 1
    assert result.statistics.techniques[technique].steps < PROMPT + 4 * CIRCUIT.num_literals


@solver_users
@pytest.mark.parametrize("method", ["solve_limited", "get_proof"])
def test_a_solver_that_never_returns_is_left_behind(monkeypatch, technique, method):
    entered, released = threading.Event(), threading.Event()

    def hang(*_, **__):
        entered.set()
        released.wait()

    monkeypatch.setattr(Glucose4, method, hang)
    monkeypatch.setattr(THREADS, "grace_seconds", 0.01)
    try:
        result = certified(PIGEONS, only=technique, stop=entered.is_set)
    finally:
        released.set()
    assert result.statistics.stopped_early
    assert matrix(result.formula.clauses) == matrix(PIGEONS.clauses)


def test_the_program_exits_while_the_solver_still_runs(tmp_path):
    program = """if True:
        from pysat.solvers import Glucose4
        from qbfpre.cli import main
        Glucose4.conf_budget = Glucose4.prop_budget = Glucose4.interrupt = lambda *_: None
        main()"""
    files = source, trace, output = [tmp_path / name for name in ("in", "trace", "out")]
    qbfpre.write(qbfpre.Formula([], PHP(20).clauses), source)
    flags = ["--only=refine", "--time-limit=1", "--qrat", trace, source, output]
    done = subprocess.run([sys.executable, "-c", program, *flags], capture_output=True, timeout=120)
    assert (done.returncode, done.stdout) == (0, b"")
    assert qbfpre.check(*files).claim == "EQUIVALENT"


@solver_users
@pytest.mark.parametrize(
    ("owner", "name", "error", "cause"),
    [
        (Glucose4, "solve_limited", MemoryError, "out of memory"),
        (tempfile, "TemporaryFile", OSError, "the disk does not take"),
        (threading.Thread, "start", RuntimeError, "out of memory"),
    ],
)
def test_want_of_memory_or_disk_costs_only_the_search(
    monkeypatch, technique, owner, name, error, cause
):
    def fail(*_, **__):
        raise error

    formula = qbfpre.Formula([], [*PIGEONS.clauses, [99]])
    monkeypatch.setattr(owner, name, fail)
    with pytest.warns(RuntimeWarning, match=f"{technique} gave up: .*{cause}"):
        result = qbfpre.preprocess(formula, pipeline=f"{technique},unit")
    assert matrix(result.formula.clauses) == matrix(PIGEONS.clauses)


@solver_users
def test_a_proof_that_the_disk_cuts_short_is_reported(tmp_path, technique):
    qbfpre.write(qbfpre.Formula([], PHP(6).clauses), tmp_path / "in")
    done = run_cli(
        f"--only={technique}",
        tmp_path / "in",
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert done.returncode == 0
    assert f"the disk does not take a temporary file in {tmp_path}: File too large" in done.stderr
    assert qbfpre.read(BytesIO(done.stdout.encode())).num_clauses == len(PHP(6).clauses)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(("clauses", "spare_mib"), [(150_000, 200), (1000, 3)])
def test_under_a_limit_of_memory_the_solver_gives_up_before_it_would_abort(clauses, spare_mib):
    program = f"""if True:
        import resource, pysat.solvers, qbfpre
        from benchmarks import shapes
        formula = shapes.circuit({clauses})
        qbfpre.preprocess(formula, only="unit")
        pages = int(open("/proc/self/statm").read().split()[0])
        limit = pages * resource.getpagesize() + ({spare_mib} << 20)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
        result = qbfpre.preprocess(formula, pipeline="refine", time_limit=100)
        print(result.formula.num_clauses > {clauses // 2}, result.statistics.stopped_early)"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=ROOT)
    assert done.stdout == "True False\n", done.stderr


@pytest.fixture
def new_threads(monkeypatch):
    monkeypatch.setattr(THREADS, "grace_seconds", 600)
    before = set(threading.enumerate())
    return lambda: set(threading.enumerate()) - before


@solver_users
def test_no_thread_outlives_a_run(new_threads, technique):
    assert qbfpre.preprocess(PIGEONS, only=technique).verdict is False
    assert not new_threads()


@solver_users
def test_no_thread_outlives_a_run_that_is_stopped_in_the_solver(
    monkeypatch, new_threads, technique
):
    entered, interrupted = threading.Event(), threading.Event()
    monkeypatch.setattr(Glucose4, "interrupt", lambda _: interrupted.set())

    def search(*_, **__):
        entered.set()
        interrupted.wait()

    monkeypatch.setattr(Glucose4, "solve_limited", search)
    assert qbfpre.preprocess(PIGEONS, only=technique, stop=entered.is_set).verdict is None
    assert not new_threads()


def test_no_thread_outlives_a_run_whose_exception_is_kept(new_threads):
    def fail(_):
        if new_threads():
            raise LookupError

    with pytest.raises(LookupError) as kept:
        qbfpre.preprocess(qbfpre.Formula([], PHP(12).clauses), only="sat", progress=fail)
    assert kept.tb and not new_threads()
