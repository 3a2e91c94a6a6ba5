"""The incremental solver."""

import random
import threading
import warnings
from io import BytesIO
from itertools import count

import pytest

import qbfpre
from qbfpre import Formula, Solver
from qbfpre.queries import backend
from qbfpre.solvers.outer_assignment import outermost
from tests.qbfpre.queries.support import manner, seeds, signed, some, value
from tests.support import DATA, random_qbf

COPY = Formula([("e", [1, 2]), ("a", [3]), ("e", [4])], [[1, 3, -4], [-3, 4], [2, 3, 4]])


def test_an_example():
    with Solver(COPY) as solver:
        assert solver.solve([-1]) and solver.get_model() == [-1, 2] and solver.get_core() is None
        assert solver.solve([-1, -2]) is False and solver.get_core() == [-1, -2]
        assert solver.solve([-1, -2, 3]) and solver.get_model() == [-1, -2, 3, 4]
        solver.push()
        solver.add_block("a", [5], at=0, names={5: "fault"})
        solver.add_clause(["-fault", -1])
        solver.add_clause([-2])
        assert solver.solve() is False and solver.get_move() == [5]
        assert solver.solve(["-fault"]) is True
        solver.pop()
        assert solver.solve() is True and (solver.nof_vars(), solver.nof_clauses()) == (5, 3)


class Mirror:
    """The same calls on plain lists."""

    def __init__(self, rng, options):
        self.rng = rng
        prefix, clauses = random_qbf(rng, 8)
        start = Formula(prefix, clauses[: rng.randint(len(clauses) // 3, len(clauses))])
        self.blocks, self.clauses, self.marks = start.prefix, start.clauses, []
        freeze = some(rng, range(1, start.num_variables + 1), 3) if rng.random() < 0.3 else ()
        self.solver = Solver(start, freeze=freeze, **options)
        self.largest, self.first, self.deep = start.num_variables, start.num_variables, []

    def formula(self):
        return Formula(self.blocks, self.clauses, num_variables=self.largest)

    def add_clause(self):
        rng, everything = self.rng, range(1, self.largest + 1 + (self.largest < 13))
        near = {*outermost(self.formula()).variables, *everything[self.first :]}
        pool = sorted(near) if near and rng.random() < 0.7 else everything
        clause = signed(rng, rng.choices(pool, k=rng.choices(range(5), [1, 10, 40, 40, 9])[0]))
        self.solver.add_clause(clause)
        self.clauses.append(clause)
        self.largest = max([self.largest, *map(abs, clause)])

    def add_block(self):
        rng, bound = self.rng, {v for _, block in self.blocks for v in block}
        pool = set(range(1, min(self.largest + 2, 13) + 1)) - bound
        block, at = (rng.choice("aee"), some(rng, pool, 2)), rng.randint(0, len(self.blocks))
        self.solver.add_block(*block, at=at)
        self.blocks = Formula([*self.blocks[:at], block, *self.blocks[at:]]).prefix
        self.largest = max([self.largest, *block[1]])

    def push(self):
        self.solver.push()
        self.marks.append(len(self.clauses))

    def pop(self):
        if not self.marks:
            with pytest.raises(qbfpre.OptionError):
                self.solver.pop()
            return
        self.solver.pop()
        del self.clauses[self.marks.pop() :]

    def stopped(self):
        polls = iter(range(self.rng.randint(0, 12), -(10**9), -1))
        verdict = self.solver.solve(stop=lambda: next(polls) <= 0)
        assert verdict in (None, value(self.formula()))

    def solve(self):
        rng, solver, formula = self.rng, self.solver, self.formula()
        if rng.random() < 0.2:
            self.deep = some(rng, range(1, self.largest + 1), 2) if rng.random() < 0.7 else []
        assumed = signed(rng, {*some(rng, outermost(formula).variables, 3), *self.deep})
        verdict = solver.solve(assumed)
        assert verdict == value(formula, *assumed)
        if rng.random() < 0.2:  # the answer outlasts a change
            rng.choice((self.add_clause, self.pop, self.add_block))()
        goal, block = outermost(formula.assume(assumed))
        if rng.random() < 0.6:
            move = solver.get_move()
            assert move is None if goal != verdict else list(map(abs, move)) == block
            assert value(formula, *assumed, *(move or ())) == verdict
            assert solver.get_model() == (
                sorted(assumed + (move or []), key=abs) if verdict else None
            )
        if not verdict:
            self.check_core(formula, assumed, rng.random() < 0.15)
        if rng.random() < 0.04:
            proof = BytesIO()
            assert solver.certify(qrat=proof).clauses == formula.assume(assumed).clauses
            assert (
                qbfpre.check(formula, BytesIO(proof.getvalue()), assume=assumed).verdict == verdict
            )

    def check_core(self, formula, assumed, minimal):
        core = self.solver.get_core(minimal=minimal)
        assert set(core) <= set(assumed) and value(formula, *core) is False
        universals = {v for q, block in formula.prefix if q == "a" for v in block}
        for literal in core if minimal else ():
            assert abs(literal) in universals or value(formula, *(set(core) - {literal}))


@pytest.mark.filterwarnings("ignore::qbfpre.InputWarning")
def test_call_sequences_match_brute_force(monkeypatch):
    calls = {"solve": 10, "add_clause": 4, "push": 2, "pop": 2, "add_block": 1, "stopped": 0.5}
    for seed in seeds(60):
        rng = random.Random(seed)
        mirror = Mirror(rng, manner(seed, monkeypatch))
        with mirror.solver:
            for call in rng.choices(list(calls), list(calls.values()), k=16):
                try:
                    getattr(mirror, call)()
                except BaseException as error:
                    error.add_note(f"seed {seed}")
                    raise


def test_it_preprocesses_again_only_when_it_must(monkeypatch):
    runs, real = [], backend.Backend.preprocess
    monkeypatch.setattr(
        backend.Backend, "preprocess", lambda *given: runs.append(1) or real(*given)
    )
    solver = Solver(COPY)
    solver.push()
    solver.add_clause([1, 2])
    assert solver.solve([1])
    once = len(runs)
    solver.pop()
    solver.add_block("e", [5])
    solver.append_formula([[-1, 5], [-5, -2, -6]])
    assert [solver.solve(each) for each in ([1, 2], [1, 2, 6], [3], [-1])] == [
        True,
        False,
        True,
        True,
    ]
    assert len(runs) == once
    solver.add_clause([4, -2])
    assert solver.solve([-1]) is False and len(runs) > once


def test_a_defeat_answers_every_question(monkeypatch):
    clock = count()
    monkeypatch.setattr("qbfpre.queries.game._TICKS", 0)
    monkeypatch.setattr("qbfpre.queries.game._TICKS_PER_LITERAL", 0)
    monkeypatch.setattr("qbfpre.queries.game.monotonic", lambda: 600 * next(clock))
    with Solver(COPY, only=[], bootstrap_with=[[-4, -3]], solver="builtin") as solver:
        cores = [solver.solve([literal]) or solver.get_core() for literal in (1, 2, -1)]
    assert cores == [[1], [], []]


def test_bad_input_leaves_it_as_it_was():
    solver = Solver(COPY)
    assert solver.solve([-1])
    calls = (
        lambda: solver.solve([5]),
        lambda: solver.solve([1, -1]),
        lambda: solver.solve("1"),
        lambda: solver.solve(progress=3),
        solver.pop,
        lambda: solver.add_clause([7, 0]),
        lambda: solver.add_clause(7),
        lambda: solver.add_clause("12"),
        lambda: solver.add_clause(["x"]),
        lambda: solver.append_formula([[-2], [2**31]]),
        lambda: solver.append_formula(None),
        lambda: solver.add_block("e", [7, 3]),
        lambda: solver.add_block("x", [7]),
        lambda: solver.add_block("a", [-7]),
        lambda: solver.add_block("a", [7], at=4),
        lambda: solver.add_block("a", [7], names={7: "-x"}),
        solver.certify,
    )
    for call in calls:
        with pytest.raises((qbfpre.InputError, qbfpre.OptionError)):
            call()
        assert solver.formula == COPY and solver.nof_vars() == 4 and solver.get_model() == [-1, 2]
    with (
        warnings.catch_warnings(action="error"),
        pytest.raises(qbfpre.InputWarning, match="assume"),
    ):
        solver.add_clause([3])
    assert solver.formula == COPY


def test_an_exception_at_any_poll_leaves_it_usable():
    for last in range(40):
        solver, polls = Solver(COPY, only=[]), iter(range(last))
        with pytest.raises(StopIteration):
            for literal in [1, -1, 2, -2] * 20:
                solver.solve([literal], progress=lambda _, polls=polls: next(polls))
                solver.add_clause([1, 2, 9 + last + solver.nof_clauses()])
        assert [solver.solve([-1, -2]), solver.solve([-1])] == [False, True]


def test_each_answer_has_its_strategy():
    solver, skolem, herbrand = Solver(COPY), BytesIO(), BytesIO()
    for assumed, file in (([-1], skolem), ([-1, -2], herbrand)):
        verdict = solver.solve(assumed)
        formula = solver.certify(skolem=skolem, herbrand=herbrand)
        assert qbfpre.check(formula, BytesIO(file.getvalue())).verdict is verdict


def test_a_circuit_goes_by_its_names():
    with Solver(DATA / "majority.qcir") as solver:
        assert solver.solve(["-invert"]) is False and solver.solve(["invert"]) is True
        assert solver.get_model() == [1, -2]


def test_delete_ends_its_threads():
    before = threading.active_count()
    with Solver(COPY, only=[]) as solver:
        assert solver.solve([1]) and threading.active_count() > before
    assert threading.active_count() == before
    with pytest.raises(qbfpre.OptionError, match="deleted"):
        solver.solve()
