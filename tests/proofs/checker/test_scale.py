"""On hostile shapes, checking and restoring take work in proportion to the trace.

The work is counted in lines of the checker's source, so no clock is involved. Nothing can recurse
on these shapes either, as they are deeper than the recursion limit that is set here.
"""

import inspect
import io
import sys
from functools import partial
from importlib import import_module
from importlib.machinery import FileFinder, SourceFileLoader
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from qbfpre import Formula, preprocess
from qbfpre.formula import flat
from tests.proofs.support import stream
from tests.support import ROOT

SMALL, LARGE = 100, 400


def chain(n):
    return [[-k, k + 1] for k in range(1, n)]


def star(n):
    return [[(n + 1) * (-1) ** k, *clause] for k, clause in enumerate([*chain(n), [-n, 1]])]


def blocks(n):
    return [("ea"[k % 2], [k]) for k in range(1, n + 1)]


def parities(n):
    signs = [(a, b, -a * b) for a in (1, -1) for b in (1, -1)]
    return [[a * k, b * (k + 1), c * (k + 2)] for k in range(2, n - 1, 2) for a, b, c in signs]


def copies(n):
    return [[s * k, -s * (k + 1)] for k in range(1, n, 2) for s in (1, -1)]


SHAPES = {
    "long clause": lambda n: ([], [range(1, n + 1), *([-k] for k in range(1, n))]),
    "long clause falsified in order": lambda n: ([], [range(-n, 0), [1], *chain(n)]),
    "crowded variable": lambda n: ([], star(n)),
    "crowded unit": lambda n: ([], [[n + 1], *star(n)]),
    "crowded universal": lambda n: ([("a", [n + 1]), ("e", range(1, n + 1))], star(n)),
    "blocks of copies": lambda n: (blocks(n), copies(n)[::-1]),
    "blocks of parities": lambda n: (blocks(n), parities(n)),
    "chain": lambda n: ([], chain(n)),
    "true chain": lambda n: ([], [[1], *chain(n)]),
    "false chain": lambda n: ([], [[1], *chain(n), [-n]]),
    "chain to a universal": lambda n: ([("a", [n])], [[1], *chain(n)]),
    "chain between universals": lambda n: ([("a", [1, n]), ("e", range(2, n))], chain(n)),
    "cycle": lambda n: ([("a", [1]), ("e", range(2, n + 1))], [*chain(n), [-n, 1]]),
}


@pytest.fixture(scope="module")
def source():
    """The checker's modules, interpreted even where they are compiled."""
    folders = {str(path.parent) for path in (ROOT / "proofs").rglob("*.py")}
    finders = {folder: FileFinder(folder, (SourceFileLoader, [".py"])) for folder in folders}
    with patch.dict(sys.modules), patch.dict(sys.path_importer_cache, finders):
        for name in [name for name in sys.modules if name.partition(".")[0] == "proofs"]:
            del sys.modules[name]
        paths = ["checker.claims", "checker.checking.trace", "checker.checking.trimming"]
        paths += ["checker.checking.replay"]
        paths += ["strategies.outer_assignment", "strategies.marking"]
        modules = {path.split(".")[-1]: import_module(f"proofs.{path}") for path in paths}
        return SimpleNamespace(**modules)


def lines_run(function, *arguments):
    count = 0

    def tracer(frame, event, argument):
        nonlocal count
        count += 1
        return tracer

    old_tracer, old_limit = sys.gettrace(), sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + SMALL)
    sys.settrace(tracer)
    try:
        function(*arguments)
    finally:
        sys.settrace(old_tracer)
        sys.setrecursionlimit(old_limit)
    return count


def check(source, trace, verdict):
    source.claims.verify(trace, plus=True, observers=[source.trimming.Trimmer(trace)])
    if verdict:
        source.marking.Marking(trace, True, None).skolem_functions()


def restore(source, trace, verdict):
    restoration = source.outer_assignment.Reconstruction(trace, source.replay.replay(trace))
    assert restoration.verdict is verdict
    restoration.reconstruct()


def preprocessed(shape, size):
    formula, steps = Formula(*SHAPES[shape](size)), io.BytesIO()
    verdict = preprocess(formula, preset="light", qratplus=steps).verdict
    return formula, io.BytesIO(steps.getvalue()), verdict


def wide_gate(size):
    """The output's short clauses go first, each blocked by another literal of the long one."""
    inputs, output = range(1, size + 1), size + 1
    clauses = [*([output, -k] for k in inputs), [-output, *inputs]]
    formula = Formula([("a", inputs), ("e", [output])], clauses)
    return formula, stream([("d", clause) for clause in clauses]), True


def assert_linear(source, command, make):
    work = []
    for size in (SMALL, LARGE):
        formula, steps, verdict = make(size)
        with source.trace.read_trace(flat(formula), steps) as trace:
            work.append(lines_run(command, source, trace, verdict))
    assert work[1] < 1.15 * work[0] * LARGE / SMALL


@pytest.mark.parametrize("command", [check, restore])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_trace_of_preprocessing(source, command, shape):
    assert_linear(source, command, partial(preprocessed, shape))


@pytest.mark.parametrize("command", [check, restore])
def test_a_wide_gate(source, command):
    assert_linear(source, command, wide_gate)


@pytest.mark.parametrize("number", [10**4, 10**6, 2**31 - 1])
def test_a_large_number_costs_no_more_than_a_small_one(source, number):
    def read():
        with source.trace.read_trace(flat(Formula([], [[number - 1]])), stream(f"{number} 0")):
            pass

    assert lines_run(read) < 2000
